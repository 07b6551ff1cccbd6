import { relative, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { chooseReportsRoot, chooseRoot } from "../../src/build/root.js";
import { scratch } from "../support/cli.js";
import { emptyFiles } from "./support.js";

/** The root for a tree that holds `compiled`, `headers` and `files`. `gone` was compiled too, but is not there. */
function rootOf({ compiled, headers = [], gone = [], build = "p/build", files = {} }) {
  const top = scratch({ ...emptyFiles(...compiled, ...headers, `${build}/a.gcno`), ...files });
  const absolute = (paths) => paths.map((path) => resolve(top, path));
  const all = absolute([...compiled, ...gone]);
  return relative(
    top,
    chooseRoot({ compiled: all, sources: [...all, ...absolute(headers)], buildFolders: absolute([build]) }),
  );
}

describe("the source folder that a build system recorded", () => {
  const cmake = "CMAKE_HOME_DIRECTORY:INTERNAL=/old/p\nCMAKE_CACHEFILE_DIR:INTERNAL=/old/out\n";

  test.each([
    ["CMakeCache.txt", cmake],
    ["CMakeCache.txt", cmake.replaceAll("/old", "C:/old").replaceAll("\n", "\r\n")],
    ["meson-info/meson-info.json", '{"directories": {"source": "/old/p", "build": "/old/out"}}'],
    ["meson-info/meson-info.json", JSON.stringify({ source: "C:\\old\\p", build: "C:\\old\\out" }, null, 1)],
    ["config.status", "ac_pwd='/old/out'\nsrcdir='../p'\n"],
  ])("in %s comes before the repository, and generated code does not widen it: %j", (record, text) => {
    const files = { [`out/${record}`]: text, ".git/HEAD": "" };
    expect(rootOf({ compiled: ["p/core/a.c", "out/generated.c"], build: "out", files })).toBe("p");
  });

  test("is widened to the files that it compiles from above itself", () => {
    const files = { "out/CMakeCache.txt": cmake.replace("/old/p", "/old/p/tests") };
    expect(rootOf({ compiled: ["p/tests/t.c", "p/core/a.c"], build: "out", files })).toBe("p");
  });
});

test.each([".git/HEAD", ".hg/store", "MODULE.bazel"])("the folder with %s is the root", (mark) => {
  expect(rootOf({ compiled: ["p/a/b/c.c"], build: "p/a/b", files: emptyFiles(`p/${mark}`) })).toBe("p");
});

test.each([
  ["the folder of the compiled files", { compiled: ["p/core/a.c", "p/core/x/b.c"], build: "out" }, "p/core"],
  ["the parent of src", { compiled: ["p/src/a.c"], build: "out" }, "p"],
  ["the folder that the compiler ran in", { compiled: ["p/core/a.c"], build: "p" }, "p"],
  [
    "the top Makefile",
    { compiled: ["p/a/a.c"], build: "p/a", files: emptyFiles("p/a/Makefile", "p/Makefile") },
    "p",
  ],
  [
    "the folder of a header above it",
    { compiled: ["p/check/t.c"], headers: ["p/a.h"], build: "p/check" },
    "p",
  ],
  ["the parent of include", { compiled: ["p/core/a.c"], headers: ["p/include/a.h"], build: "out" }, "p"],
  [
    "the parent of include, under a toolchain's name",
    { compiled: ["tiny-elf/test/t.c"], headers: ["tiny-elf/include/a.h"], build: "tiny-elf/test" },
    "tiny-elf",
  ],
])("with no mark, the root is %s", (_, tree, root) => {
  expect(rootOf(tree)).toBe(root);
});

describe.each([{}, emptyFiles("p/.git/HEAD")])("in a project with %j", (files) => {
  test.each(["/build/libz-1.3/inflate.c", "library/z.c"])(
    "%s, which is not there, does not move the root",
    (path) => {
      expect(rootOf({ compiled: ["p/src/a.c"], gone: [path], files })).toBe("p");
    },
  );
});

test("a deleted source of the project still shows how far the project reaches", () => {
  const files = emptyFiles("p/tools/README");
  expect(rootOf({ compiled: ["p/core/a.c"], gone: ["p/tools/b.c"], build: "out", files })).toBe("p");
});

describe("for reports", () => {
  test("system headers and missing libraries do not move the root", () => {
    const top = scratch(emptyFiles("p/src/a.c"));
    const paths = [`${top}/p/src/a.c`, "/usr/include/stdio.h", "/build/libz/inflate.c"];
    expect(chooseReportsRoot(paths)).toBe(`${top}/p`);
    expect(chooseReportsRoot(paths, `${top}/p`)).toBe(`${top}/p`);
  });

  test("with no source at hand, the paths alone give it", () => {
    expect(chooseReportsRoot(["/ci/tiny-elf/src/a.c", "/ci/tiny-elf/include/a.h"])).toBe("/ci/tiny-elf");
  });
});
