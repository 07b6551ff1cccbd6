import { expect, test } from "vitest";
import { namedReport } from "../support/named-report.js";
import { fileWith, rendered, reportOf } from "../support/sample-report.js";

test("the Missing column has the partly hit lines among the missed ones, with a star", async () => {
  const text = await rendered("text", namedReport());
  expect(text).toMatch(/^File .* Missing \(\* partly hit\)$/m);
  expect(text).toMatch(/^scan\.c .* 2\*, 3, 4\*, 6$/m);
  expect(await rendered("text", reportOf("/p", [fileWith("a.c", { 1: 0 })]))).not.toContain("partly");
});

test("code that was never compiled is named, and is in no total", async () => {
  const text = await rendered("text", namedReport());
  expect(text).toMatch(/^port\.c +never compiled\nscan\.c +never compiled: spare$/m);
  expect(text).toMatch(/^Total +66\.7% +4\/6 /m);
});

test("of many files that were never compiled, the later ones share a row", async () => {
  const report = reportOf("/p", [fileWith("a.c")]);
  const functions = [{ name: "f", line: 1, endLine: 1, lines: [1] }];
  report.coverage.uncompiled = [..."bcdefghi"].map((name) => ({ path: `${name}.c`, whole: true, functions }));
  expect(await rendered("text", report)).toMatch(/^f\.c .*\n3 more files +never compiled: 3 functions$/m);
});

test("with a diff, each miss on a changed line is said in words", async () => {
  // The label on line 5 is changed, though its branch is counted on line 4.
  const changes = new Map([["scan.c", [2, 3, 5, 12]]]);
  expect((await rendered("text", namedReport({ changes }))).split("Changed lines: ")[1])
    .toBe(`50.0% covered (1/2)
Not covered:
  scan.c: 3
Not fully covered:
  scan.c:2: \`n < 0\` was never true
  scan.c:5: \`case EOF\` was never taken
  scan.c:12: \`spare\` was never compiled
`);
});

test("misses on other lines are not listed with a diff", async () => {
  const changes = new Map([["scan.c", [8]]]);
  expect(await rendered("text", namedReport({ changes }))).toMatch(
    /Changed lines: 100.0% covered \(1\/1\)\n$/,
  );
});

test.each([20, 40, 60, 80])("the table fits a terminal of %i columns", async (columns) => {
  const text = await rendered("text", namedReport({ terminal: { columns, color: false } }));
  expect(text.split("\n").filter((line) => line.length > columns)).toEqual([]);
});

test.each([
  [true, ["./ 1/1", "lib/ 1/1", "lib/net/ 1/3"]],
  [1, ["./ 1/1", "lib/ 2/4"]],
])("by folder, to the depth %s, each row is a total", async (byFolder, rows) => {
  const files = [
    fileWith("a.c"),
    fileWith("lib/b.c"),
    fileWith("lib/net/c.c", { 1: 0, 2: 0 }),
    fileWith("lib/net/d.c"),
  ];
  const report = reportOf("/p", files, { byFolder });
  const figures = (text, pattern) =>
    Array.from(text.matchAll(pattern), ([, path, tally]) => `${path} ${tally}`).sort();
  expect(figures(await rendered("text", report), /^(\S+\/) +\S+ +(\S+)/gm)).toEqual(rows);
  expect(figures(await rendered("markdown", report), /^\| `(\S+)` \| \S+ \((\S+)\)/gm)).toEqual(rows);
});

test("a row of uncompiled functions whose names are too wide gives their number", async () => {
  const report = reportOf("/p", [fileWith("a.c")]);
  const functions = [{ name: "f".repeat(99), line: 1, endLine: 1, lines: [1] }];
  report.coverage.uncompiled = [{ path: "a.c", whole: false, functions }];
  expect(await rendered("text", report)).toContain("never compiled: 1 function\n");
});

test("tests that were not rerun are counted", async () => {
  const report = reportOf("/p", [fileWith("a.c")]);
  report.coverage.tests = ["fresh", "carried"].map((counts) => ({ name: counts, outcome: "passed", counts }));
  for (const format of ["text", "markdown"])
    expect(await rendered(format, report)).toContain("1 of 2 tests was not rerun");
});

test("the badge has the line figure, in the colour of its level, and a title stays text", async () => {
  const report = reportOf("/p", [fileWith("a.c", { 1: 1, 2: 0 })], { title: "<x>" });
  const [red, green] = await Promise.all(
    [undefined, [10, 20]].map((colorLimits) => rendered("badge", { ...report, colorLimits })),
  );
  expect(red).toMatch(/^<svg .*<title>&lt;x&gt;: 50\.0%<\/title>/);
  expect(green).not.toBe(red);
});
