import { expect, test } from "vitest";
import { addedLines } from "../../src/git/change.js";
import { parseDiff } from "../../src/git/diff.js";

const added = (...lines) =>
  Object.fromEntries(
    parseDiff(`${lines.join("\n")}\n`, "a.diff")
      .filter(({ path }) => path)
      .map(({ path, edits }) => [path, addedLines(edits)]),
  );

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
  [String.raw`new\tests\a.c`, String.raw`new\tests\a.c`],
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

test("an edit knows its place on both sides", () => {
  const text = "--- a/x.c\n+++ b/x.c\n@@ -2,0 +3 @@\n+new\n@@ -5,3 +6,2 @@\n a\n-gone\n b\n";
  expect(parseDiff(text, "a.diff")[0].edits).toEqual([
    { oldLine: 3, removed: [], newLine: 3, added: ["new"] },
    { oldLine: 6, removed: ["gone"], newLine: 7, added: [] },
  ]);
});

test("a folder named like one of git's prefixes stays in a diff that has none", () => {
  expect(added("diff --git c/x.c c/x.c", "--- c/x.c", "+++ c/x.c", "@@ -1 +1 @@", "-a", "+b")).toEqual({
    "c/x.c": [1],
  });
});

test("a diff may end with a new file that is empty, which has no hunk", () => {
  const diff = "diff --git a/x.c b/x.c\nnew file mode 100644\nindex 0000000..e69de29\n";
  expect(parseDiff(diff, "d")).toMatchObject([{ path: "x.c", edits: [] }]);
});

test("a mailed patch and padding between the lines are read", () => {
  const lines = ["--- a/x.c", "+++ b/x.c", "@@ -1,2 +1,3 @@", " a", "+b", " c"];
  expect(added("Subject: x", "---", " x.c | 1 +", ...lines, "-- ", "2.39.5")).toEqual({ "x.c": [2] });
  expect(added(...lines.flatMap((line) => [line, ""]))).toEqual({ "x.c": [2] });
});

test.each([
  ["a context diff", "*** old\n--- x.c\n***************\n*** 1 ****\n--- 1,2 ----\n+ a"],
  ["default format", "diff -r old/x.c new/x.c\n1a2\n> a"],
  ["editor's script", "diff -re old/x.c new/x.c\n1a\na\n."],
  ["combined diff", "diff --cc x.c\n--- a/x.c\n+++ b/x.c\n@@@ -1 -1 +1,2 @@@\n  a\n++b"],
  ["two columns", "--- a/x.c\n+++ b/x.c\n@@ -1 +0,0 @@\n-a\nb\t\t\t\t      |\tc"],
  ["more lines", "--- a/x.c\n+++ b/x.c\n@@ -0,0 +1 @@\n+a\n+b"],
  ["fewer lines", "--- a/x.c\n+++ b/x.c\n@@ -1 +1 @@\nint [-a-]{+b+};"],
  ["no hunk", "--- a/x.c\n+++ b/x.c"],
  ["ends within", "diff --git a/x.c b/x.c\nindex 12ab..34cd 100644"],
  ["ends within", "diff --git a/x.c b/x.c\nindex 12ab..34cd 100644\n--- a/x.c"],
  ['no "---"', "@@ -0,0 +1 @@\n+a"],
])("a diff that cannot be read is refused: %s", (cause, text) => {
  expect(() => added(text)).toThrow(cause);
});

test.each([
  ["diff --git a/x y.c b/x y.c\nindex 1..2 100644\nBinary files a/x y.c and b/x y.c differ", "x y.c"],
  ["diff --git a/x.c b/x.c\nGIT binary patch\nliteral 1\nIcmZPo000310RR91", "x.c"],
  ["Binary files old/a and b.c and new/a and b.c differ", "new/a and b.c"],
  ["Index: x.c\n======\nCannot display: file marked as a binary type.", "x.c"],
  ["Only in new/src: x.c", "new/src/x.c"],
  ["Submodule lib 1234567..89abcde:\n  > subject", "lib"],
  ["--- a/lib\n+++ b/lib\n@@ -1 +1 @@\n-Subproject commit 12ab\n+Subproject commit 12ab-dirty", "lib"],
])("a change that is only named is marked as unread: %j", (text, path) => {
  expect(parseDiff(text, "a.diff")).toMatchObject([{ path, whole: true, unread: expect.any(String) }]);
});

test("a diff past the limit of lines is refused", () => {
  expect(() => parseDiff("+\n".repeat(4_000_001), "d")).toThrow("more than the limit of 4,000,000 lines");
});
