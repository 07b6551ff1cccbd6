import { relative } from "node:path";
import { expect, test } from "vitest";
import { findInputs } from "../../src/build/find.js";
import { scratch, sh } from "../support/cli.js";
import { emptyFiles } from "./support.js";

function found(top, ...paths) {
  const { notes, counts, reports } = findInputs(paths.map((path) => `${top}/${path}`));
  const names = (files) => files.map(({ path }) => relative(top, path));
  return { notes: names(notes), counts: names(counts), reports: names(reports) };
}

test("a folder gives its notes and counts in order, and no reports", () => {
  const top = scratch(emptyFiles("b/z.gcno", "b/a/y.gcno", "b/a/y.gcda", "b/lcov.info", "b/.git/x.gcno"));
  expect(found(top, "b")).toEqual({ notes: ["b/a/y.gcno", "b/z.gcno"], counts: ["b/a/y.gcda"], reports: [] });
});

test("a file that is named brings its partner, and any other is a report", () => {
  const top = scratch(emptyFiles("a.gcno", "a.gcda", "b.gcno", "b.gcda", "c.gcno", "lcov.info"));
  expect(found(top, "a.gcno", "b.gcda", "lcov.info")).toEqual({
    notes: ["a.gcno", "b.gcno"],
    counts: ["a.gcda", "b.gcda"],
    reports: ["lcov.info"],
  });
});

test("a file that is reached by several paths or links is listed once", () => {
  const top = scratch(emptyFiles("b/a.gcno", "b/a.gcda"));
  sh("ln -s b link; ln -s a.gcda b/other.gcda; ln -s .. b/up", top);
  expect(found(top, "link", "b", "b/a.gcno")).toMatchObject({ notes: ["b/a.gcno"], counts: ["b/a.gcda"] });
});

test("counts in upper case are found, also as the partner of notes", () => {
  const top = scratch(emptyFiles("b/main.gcno", "b/MAIN.GCDA"));
  expect(found(top, "b").counts).toEqual(["b/MAIN.GCDA"]);
  expect(found(top, "b/main.gcno").counts).toEqual(["b/MAIN.GCDA"]);
});

test("the probes of CMake, Meson and autoconf are passed over", () => {
  const probes = ["CMakeFiles/3.25.1/CompilerIdC/a.gcno", "meson-private/sanity.gcno", "a-conftest.gcno"];
  const top = scratch(emptyFiles(...probes, "CMakeFiles/app.dir/main.c.gcno"));
  expect(found(top, ".").notes).toEqual(["CMakeFiles/app.dir/main.c.gcno"]);
});

test.each(["CMakeFiles/2.1_lights.dir/main.c.gcno", "parse-conftest.gcno"])(
  "%s is only named like a probe",
  (path) => {
    expect(found(scratch(emptyFiles(path)), ".").notes).toEqual([path]);
  },
);

test("a path that does not exist is an error that names it", () => {
  expect(() => found(scratch(), "bild")).toThrow(/bild: no such file or folder/);
});
