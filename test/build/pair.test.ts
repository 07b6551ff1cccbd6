import { mkdirSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { expect, test } from "vitest";
import { findObjects } from "../../src/build/pair.js";
import { scratch } from "../support/cli.js";
import { countsOf, notesOf } from "./support.js";

const notes = (options = {}, name = "f") => notesOf({ "util.c": name }, options);

/** The counts of each notes file, and the kind of each problem. */
function pairs(top, folder = ".") {
  const { objects, problems } = findObjects([`${top}/${folder}`]);
  const short = (path) => relative(top, path);
  return Object.fromEntries([
    ...objects.map((object) => [short(object.notes.path), object.counts.map(short)]),
    ...problems.map(({ file, kind }) => [short(file), kind]),
  ]);
}

test("counts go to the notes beside them, and notes may have none", () => {
  const top = scratch({ "a.gcno": notes(), "a.gcda": countsOf({ stamp: 9 }), "b.gcno": notes() });
  expect(pairs(top)).toEqual({ "a.gcno": ["a.gcda"], "b.gcno": [] });
});

test.each([
  ["stamp", { stamp: 2 }],
  ["checksums", { checksum: 2 }],
])("counts elsewhere go to the namesake with their %s", (_, other) => {
  const top = scratch({
    "a/util.gcno": notes(),
    "b/util.gcno": notes(other),
    "run/util.gcda": countsOf(other),
  });
  expect(pairs(top)).toEqual({ "a/util.gcno": [], "b/util.gcno": ["run/util.gcda"] });
});

test("between notes that fit equally, the end of the path decides, also as -fprofile-dir writes it", () => {
  const top = scratch({
    "a/util.gcno": notes(),
    "b/util.gcno": notes({}, "g"),
    "run/a/util.gcda": countsOf(),
    "run/#old#b#util.gcda": countsOf(),
  });
  expect(pairs(top)).toEqual({ "a/util.gcno": ["run/a/util.gcda"], "b/util.gcno": ["run/#old#b#util.gcda"] });
});

test("counts that fit two different notes, or none, are problems", () => {
  const top = scratch({
    "a/util.gcno": notes(),
    "b/util.gcno": notes({}, "g"),
    "run/util.gcda": countsOf(),
    "run/other.gcda": countsOf({ stamp: 7 }),
  });
  expect(pairs(top)).toMatchObject({ "run/util.gcda": "ambiguous-notes", "run/other.gcda": "no-notes" });
});

test("counts under GCOV_PREFIX lead to notes in a folder that was not named", () => {
  const top = scratch({ "build/util.gcno": notes() });
  mkdirSync(`${top}/run${top}/build`, { recursive: true });
  writeFileSync(`${top}/run${top}/build/util.gcda`, countsOf());
  expect(pairs(top, "run")).toEqual({ "build/util.gcno": [`run${top}/build/util.gcda`] });
});
