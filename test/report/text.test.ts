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
