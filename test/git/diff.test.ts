import { expect, test } from "vitest";
import { parseAddedLines } from "../../src/git/diff.js";

const added = (...lines) => Object.fromEntries(parseAddedLines(`${lines.join("\n")}\n`, "a.diff"));

test("added lines are numbered in the new file", () => {
  expect(
    added(
      "--- a/x.c",
      "+++ b/x.c",
      "@@ -1,3 +1,3 @@",
      " a",
      "-b",
      "+c",
      " d",
      "@@ -9,0 +10,2 @@",
      "+e",
      "+f",
      "\\ No newline at end of file",
    ),
  ).toEqual({ "x.c": [2, 10, 11] });
});

test("a rename is known by its new path, and a deleted file is left out", () => {
  const renamed = [
    "diff --git a/old.c b/new.c",
    "rename from old.c",
    "rename to new.c",
    "--- a/old.c",
    "+++ b/new.c",
    "@@ -4 +4 @@",
    "-a",
    "+b",
  ];
  const deleted = [
    "diff --git a/gone.c b/gone.c",
    "deleted file mode 100644",
    "--- a/gone.c",
    "+++ /dev/null",
    "@@ -1 +0,0 @@",
    "-a",
  ];
  expect(added(...renamed, ...deleted)).toEqual({ "new.c": [4] });
});

test.each([
  [String.raw`"b/caf\303\251 \"x\".c"`, 'café "x".c'],
  ["b/two words.c\t", "two words.c"],
  ["new/x.c\t2026-01-02 03:04:05.000000000 +0000", "new/x.c"],
])("the path %j is %j", (written, path) => {
  expect(added("--- /dev/null", `+++ ${written}`, "@@ -0,0 +1 @@", "+a")).toEqual({ [path]: [1] });
});

test("code that looks like a header is still a line", () => {
  expect(added("--- a/x.c", "+++ b/x.c", "@@ -1 +1,2 @@", "--- i;", "+++ i;", "+j;")).toEqual({
    "x.c": [1, 2],
  });
});

test("a line of context that lost its space still counts", () => {
  expect(added("--- a/x.c", "+++ b/x.c", "@@ -1,2 +1,3 @@", " a", "", "+b")).toEqual({ "x.c": [3] });
});

test("other text, and a diff cut short, are refused", () => {
  expect(() => added("hello")).toThrow("a.diff: not a unified diff");
  expect(() => added("--- a/x.c", "+++ b/x.c", "@@ -1 +1,3 @@", " a")).toThrow("fewer lines");
});
