import { relative } from "node:path";
import { describe, expect, test } from "vitest";
import { locateOptions, SourceLocator } from "../../src/build/locate.js";
import { compilationOf } from "../../src/build/source-names.js";
import { readNotes } from "../../src/gcno/read.js";
import { scratch } from "../support/cli.js";
import { notesOf, sourceOf } from "./support.js";

const PROJECT = { "p/src/main.c": sourceOf("main"), "p/include/Util.h": sourceOf("util") };
const FOUND = Object.keys(PROJECT);

/** Locates the sources of `p/build/main.gcno` in a tree of `files`. `$TOP` stands for the top of that tree. */
function locate(files, functions, { cwd = "$TOP/p/build", options = {} } = {}) {
  const top = scratch({ "p/build/main.o": "", ...files });
  const filled = (value) => JSON.parse(JSON.stringify(value).replaceAll("$TOP", top));
  const notesPath = `${top}/p/build/main.gcno`;
  const notes = readNotes(Buffer.from(notesOf(filled(functions), { cwd: filled(cwd) })), notesPath);
  const problems = [];
  const { paths, isSystem } = new SourceLocator(locateOptions(filled(options)), problems).locate(
    compilationOf(notes, notesPath),
    notesPath,
  );
  const short = (path) => (path.startsWith(top) ? relative(top, path) : path);
  return { paths: paths.map(short), system: paths.filter(isSystem).map(short), problems };
}

test.each([
  ["relative names", "$TOP/p/build", "../src/main.c", "../include/Util.h"],
  ["a tree that has moved", "/old/p/build", "/old/p/src/main.c", "/old/p/include/Util.h"],
  ["a tree that was renamed", "/old/q/out", "../src/main.c", "../include/Util.h"],
  ["no working directory", "", "src/main.c", "include/Util.h"],
  ["Bazel's working directory", "/proc/self/cwd", "src/main.c", "/proc/self/cwd/include/Util.h"],
  ["another letter case", "$TOP/p/build", "../SRC/Main.c", "../Include/util.h"],
  ["a backslash in an #include", "$TOP/p/build", "../src/main.c", "../include\\Util.h"],
  ["Windows paths", "C:\\w\\p\\build", "..\\src\\main.c", "C:/w/p/include/Util.h"],
  ["Windows paths in mixed case", "c:\\W\\P\\build", "C:\\w\\p\\Src\\main.c", "c:\\W\\p\\INCLUDE\\util.h"],
  ["a network share", "\\\\host\\share\\p\\build", "..\\src\\main.c", "..\\include\\Util.h"],
])("sources are found from %s", (_, cwd, main, header) => {
  expect(locate(PROJECT, { [main]: "main", [header]: "util" }, { cwd }).paths).toEqual(FOUND);
});

test("a file in another letter case is not taken when its text does not fit", () => {
  const { paths } = locate(PROJECT, { "../src/main.c": "main", "../include/util.h": "other" });
  expect(paths).toEqual(["p/src/main.c", "p/include/util.h"]);
});

test("a deleted source is not replaced by its namesake", () => {
  const files = { "p/src/other.c": "", "p/main.c": sourceOf("other") };
  expect(locate(files, { "$TOP/p/src/main.c": "main" }).paths).toEqual(["p/src/main.c"]);
});

describe("with two checkouts beside the build", () => {
  const functions = { "/old/x/src/main.c": "main" };
  const checkouts = (second) => ({ "one/src/main.c": sourceOf("main"), "two/src/main.c": second });

  test("the one whose text fits is taken", () => {
    expect(locate(checkouts(sourceOf("other")), functions).paths).toEqual(["one/src/main.c"]);
  });

  test("a tie is a problem, and neither is taken", () => {
    expect(locate(checkouts(sourceOf("main")), functions)).toMatchObject({
      paths: ["/old/x/src/main.c"],
      problems: [{ kind: "ambiguous-source" }],
    });
  });

  test.each([{ root: "$TOP/two" }, { pathMap: [{ from: "/old/x/", to: "$TOP/two" }] }])(
    "%j settles a tie",
    (options) => {
      expect(locate(checkouts(sourceOf("main")), functions, { options })).toMatchObject({
        paths: ["two/src/main.c"],
        problems: [],
      });
    },
  );
});

describe("a name from #line", () => {
  const generated = `#line 1 "scan.y"\n${sourceOf("action")}`;

  test.each([
    ["beside the generated file", "p/src/scan.y", "scan.y"],
    ["elsewhere in the project", "p/grammar/scan.y", "scan.y"],
    ["after clang has put its working directory before it", "p/grammar/scan.y", "$TOP/p/build/scan.y"],
  ])("is found %s", (_, grammar, name) => {
    const files = { "p/src/scan.c": generated, [grammar]: "" };
    expect(locate(files, { "../src/scan.c": "main", [name]: "action" }).paths).toEqual([
      "p/src/scan.c",
      grammar,
    ]);
  });

  test.each(["scan.y", "$TOP/p/build/scan.y"])("is found when %s is all that the notes name", (name) => {
    const files = { "p/src/scan.tab.c": generated, "p/src/scan.y": "", "p/other/scan.y": "" };
    expect(locate(files, { [name]: "action" }).paths).toEqual(["p/src/scan.y"]);
  });

  test.each([
    ["is", "action", "p/src/scan.y"],
    ["is not", "other", "p/build/scan.y"],
  ])("in an included file %s found beside the main source, by its text", (_, defined, path) => {
    const files = { ...PROJECT, "p/src/scan.y": sourceOf(defined) };
    expect(locate(files, { "../src/main.c": "main", "scan.y": "action" }).paths[1]).toBe(path);
  });
});

test("a header is the system's only when it lies away from the project", () => {
  const own = ["tiny-elf/include/a.h", "lib/gcc/b.h", "sysroot/usr/include/c.h"].map(
    (path) => `$TOP/p/${path}`,
  );
  const system = ["/usr/include/c++/12/vector", "/opt/gcc/arm-none-eabi/include/stdio.h"];
  const functions = Object.fromEntries(["../src/main.c", ...own, ...system].map((path) => [path, "main"]));
  expect(locate(PROJECT, functions).system).toEqual(system);
});

describe("a source that the project has lost", () => {
  const LOST = "src/old/gone.c";

  test.each([
    ["beside it, by its repository", "base", ".git"],
    ["beside it, by its build file", "base", "Makefile"],
    ["beside it, by its other sources", "base", "src/main.c"],
    ["around it", ".", ".git"],
  ])("is not taken from a second checkout %s", (_, other, mark) => {
    const files = { [`p/${mark}`]: "", [`${other}/${mark}`]: "", [`${other}/${LOST}`]: sourceOf("gone") };
    for (const [cwd, name] of [
      ["$TOP/p/build", `$TOP/p/${LOST}`],
      ["$TOP/p", LOST],
      ["", LOST],
    ])
      expect(locate(files, { [name]: "gone" }, { cwd }).paths[0]).toMatch(/^p\//);
  });

  test("is not taken from the tree that the project is a copy of", () => {
    const files = { "p/Makefile": "", "first/Makefile": "", [`first/${LOST}`]: sourceOf("gone") };
    const { paths } = locate(files, { [`$TOP/first/${LOST}`]: "gone" }, { cwd: "$TOP/first/build" });
    expect(paths).toEqual([`p/${LOST}`]);
  });
});

test("notes that were copied within the project keep its source, and not a twin above it", () => {
  const files = { "p/main.c": sourceOf("main"), "main.c": sourceOf("main"), "p/first/main.o": "" };
  expect(locate(files, { "../main.c": "main" }, { cwd: "$TOP/p/first" }).paths).toEqual(["p/main.c"]);
});

test("a depfile shows where a source is whose folder a prefix map took away", () => {
  const files = { "p/deep/z/src/main.c": "", "p/build/main.d": "main.o: ../deep/z/src/main.c\n" };
  expect(locate(files, { "src/main.c": "main" }).paths).toEqual(["p/deep/z/src/main.c"]);
});

test("the main source of a Rust crate is not one of its libraries", () => {
  const functions = { "/checkout/src/liballoc/vec.rs": "grow", "src/lib.rs": "run" };
  const notes = readNotes(Buffer.from(notesOf(functions)), "demo.gcno");
  expect(compilationOf(notes, "/p/demo.gcno").main).toBe(1);
});
