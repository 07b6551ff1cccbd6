/** The rules are those of `_deriveFunctionEndLines` and `_checkConsistency` in lcov 2.5's lcovutil.pm. */
import { expect, test } from "vitest";
import { unmarkedBranch, unmarkedName } from "../../src/coverage/lcov-marks.js";
import { totalsOf } from "../../src/coverage/totals.js";
import { parseReport } from "../support/imported.js";
import { fileWith, functionWith, rendered, reportOf } from "../support/sample-report.js";

async function records(file, pattern, { format = "lcov", raw = false } = {}) {
  const text = await rendered(format, { ...reportOf("/p", [file]), raw });
  return text.split("\n").filter((record) => pattern.test(record));
}

const withLambda = (calls, path = "a.cpp") =>
  fileWith(
    path,
    { 1: 1, 2: calls, 3: calls, 5: 1, 8: 0 },
    {
      functions: [
        functionWith(1, 6, { main: 1 }),
        functionWith(2, 4, { lambda: calls }),
        functionWith(8, 8, { unused: 0 }),
      ],
    },
  );

test("a lambda that was never called is listed at the start of its function, and is still missed", async () => {
  expect(await records(withLambda(0), /^FN/)).toEqual([
    ...["FN:1,lambda", "FN:1,main", "FN:8,unused"],
    ...["FNDA:0,lambda", "FNDA:1,main", "FNDA:0,unused", "FNF:3", "FNH:1"],
  ]);
});

test("it stays where it is if it was called, in a raw report, in another language, or with its end given", async () => {
  expect(await records(withLambda(1), /^FN:/)).toContain("FN:2,lambda");
  expect(await records(withLambda(0), /^FN:/, { raw: true })).toContain("FN:2,lambda");
  expect(await records(withLambda(0, "a.f90"), /^FN:/)).toContain("FN:2,lambda");
  expect(await records(withLambda(0), /^FNL:/, { format: "lcov2" })).toContain("FNL:1,2,4");
});

test("uncalled functions above a static initializer go to the called one below, or else are marked", async () => {
  const functions = [functionWith(1, 1, { a: 0 }), functionWith(2, 2, { b: 0 })];
  const file = fileWith("a.cpp", { 1: 0, 2: 0, 3: 1, 4: 1 }, { functions });
  const marked = await records(file, /^FN:/);
  expect(marked).toEqual(["FN:1,a {lambda()}", "FN:2,b {lambda()}"]);
  expect(marked.map(unmarkedName)).toEqual(["FN:1,a", "FN:2,b"]);
  functions.push(functionWith(4, 4, { c: 1 }));
  expect(await records(file, /^FN:/)).toEqual(["FN:4,a", "FN:4,b", "FN:4,c"]);
});

test("in lcov2, functions that start on one line get one end", async () => {
  const functions = [functionWith(1, 3, { f: 1 }), functionWith(1, 1, { lambda: 0 })];
  expect(await records(fileWith("a.cpp", { 1: 1 }, { functions }), /^FNL/, { format: "lcov2" })).toEqual([
    "FNL:0,1,3",
    "FNL:1,1,3",
  ]);
});

const set = (line, ...counts) => ({ line, owner: "", block: 0, counts, throws: [] });

test("the branches of a line that ran and took none are listed on the nearest line that may have them", async () => {
  const branches = [set(2, 1, 0), set(3, null, null), set(8, 0, 0)];
  const file = fileWith("a.c", { 2: 1, 3: 1, 4: 1, 8: 1, 9: 0 }, { branches });
  expect(await records(file, /^BR/)).toEqual([
    ...["BRDA:2,0,0,1", "BRDA:2,0,1,0", "BRDA:2,1000000300,0,-", "BRDA:2,1000000300,1,-"],
    ...["BRDA:9,1000000800,0,0", "BRDA:9,1000000800,1,0", "BRF:6", "BRH:1"],
  ]);
  expect([unmarkedBranch(9, 1000000801), unmarkedBranch(9, 2 ** 32 - 1)]).toEqual([
    { line: 8, block: 1 },
    { line: 9, block: 2 ** 32 - 1 },
  ]);
  expect(await records(file, /^BRDA:3/, { raw: true })).toHaveLength(2);
});

test("where no line may, they stay, and only lcov2 adds a taken branch, which is in no total", async () => {
  const file = fileWith("a.c", { 1: 1 }, { branches: [set(1, null, null)] });
  expect(await records(file, /^BR/)).toEqual(["BRDA:1,0,0,-", "BRDA:1,0,1,-", "BRF:2", "BRH:0"]);
  expect(await records(file, /^BR/, { format: "lcov2" })).toEqual([
    "BRDA:1,0,0,-",
    "BRDA:1,0,1,-",
    "BRDA:1,U999999999,0,1",
    "BRF:2",
    "BRH:0",
  ]);
});

test.each(["lcov", "lcov2"])(
  "%s reads back with the same figures, and each branch on its own line",
  async (format) => {
    const files = [
      { ...withLambda(0), branches: [set(1, 0, 0), set(5, 1, 0), set(8, null)] },
      fileWith("b.c", { 1: 1 }, { branches: [set(1, null, null)] }),
      fileWith("c.cpp", { 1: 0, 3: 1 }, { functions: [functionWith(1, 1, { unused: 0 })] }),
    ];
    const read = parseReport(await rendered(format, reportOf("/p", files)));
    const figures = (file) => [
      totalsOf([file]),
      file.branches.map(({ line, counts }) => [line, counts]),
      file.functions.map(({ name }) => name).sort(),
    ];
    expect(read.map(figures)).toEqual(files.map(figures));
  },
);
