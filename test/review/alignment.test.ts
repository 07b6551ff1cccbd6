import { expect, test } from "vitest";
import { editsBetween, undone } from "../../src/git/edits.js";
import { align, DenseText } from "../../src/review/alignment.js";
import { spanOf } from "../support/named-report.js";

const aligned = (before, after) =>
  align(new DenseText(Buffer.from(before)), new DenseText(Buffer.from(after)));

/** For each earlier line, where it starts now, or 0. */
const starts = (before, after) =>
  before.split("\n").map((_, i) => aligned(before, after).line(i + 1)?.first ?? 0);

test.each([
  ["an insertion", "a();\nb();", "x();\na();\ny();\nb();", [2, 4]],
  ["other indents and line ends", "if (a)\n\tb();", "\ufeff  if(a)\r\n    b ();\r\n", [1, 2]],
  ["an edit", "a();\nreturn 1;\nb();", "a();\nreturn 1 + n;\nb();", [1, 0, 3]],
  ["a condition put before a statement", "a();\nb();\nc();", "a();\nif (n) b();\nc();", [1, 0, 3]],
  ["an edit within a statement of several lines", "f(a,\n  b,\n  c);", "f(a,\n  x,\n  c);", [1, 0, 3]],
  ["Fortran", "n = 1\nm = 2\nk = 3", "j = 0\nn = 1\nk = 3", [2, 0, 3]],
  // By lines alone, the second `return 1;` would be followed to the first.
  [
    "other line breaks",
    "if (a) return 1;\nif (b)\nreturn 1;",
    "if (a)\nreturn 1;\nif (b) return 1;",
    [1, 3, 3],
  ],
])("lines are followed through %s", (_, before, after, expected) => {
  expect(starts(before, after)).toEqual(expected);
});

test("a condition is followed to its new line and column", () => {
  const [before, after] = [
    "f();\nif (größe&&n<0) g();\n",
    "// New.\nf();\nif (größe\n    && n < 0)\n  g();\n",
  ];
  expect(aligned(before, after).span(spanOf(before, "n<0"))).toEqual(spanOf(after, "n < 0"));
});

test("the edits between two texts, taken back, give the first", () => {
  const [before, after] = [[..."abcabba"], [..."cbabacx"]];
  const edits = editsBetween(before, after);
  expect(edits.flatMap(({ removed }) => removed)).toHaveLength(3);
  expect(undone(after, edits)).toEqual(before);
  expect(undone([..."yyyyyyy"], edits)).toBeUndefined();
});
