import { join, relative } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cli.js";
import { bothWays, namedReport, namedSet, spanOf } from "../support/named-report.js";
import { fileWith, functionWith, rendered, reportOf } from "../support/sample-report.js";

const gapsIn = async (report) => JSON.parse(await rendered("gaps-json", report)).gaps;

test("each gap is a line as a compiler prints it, with a path from the working folder", async () => {
  const report = namedReport();
  const folder = relative(process.cwd(), report.coverage.root);
  expect((await rendered("gaps", report)).replaceAll(`${folder}/`, ""))
    .toBe(`port.c:1:1: warning: \`port\` was never compiled
scan.c:2:16: warning: \`n < 0\` was never true
scan.c:3:5: warning: line 3 never ran
scan.c:5:3: warning: \`case EOF\` was never taken
scan.c:6:5: warning: line 6 never ran
scan.c:11:1: warning: \`spare\` was never compiled
`);
});

test("a gap names the tests that reach its line, or else its function, and with a diff old gaps go", async () => {
  const report = namedReport({ changes: new Map([["scan.c", [5, 6]]]) });
  const common = {
    path: relative(process.cwd(), join(report.coverage.root, "scan.c")),
    function: "scan",
    status: "new",
  };
  expect(await gapsIn(report)).toEqual([
    {
      ...common,
      line: 5,
      column: 3,
      endLine: 5,
      kind: "branch",
      words: "`case EOF` was never taken",
      tests: ["<b>odd"],
    },
    {
      ...common,
      line: 6,
      column: 5,
      endLine: 6,
      kind: "line",
      words: "line 6 never ran",
      tests: report.coverage.files[0].tests.names,
    },
  ]);
});

test("a function that never ran is one gap with all within it, and a run of lines ends with its function", async () => {
  const functions = [
    functionWith(1, 3, { f: 1 }),
    functionWith(4, 9, { g: 0 }),
    functionWith(5, 6, { lambda: 0 }),
    functionWith(10, 12, { h: 1 }),
  ];
  const branches = [1, 5].map((line) => namedSet("", line, [0, 0, 3]));
  const file = fileWith("a.c", { 1: 1, 2: 0, 3: 0, 4: 0, 5: 0, 9: 0, 10: 1, 11: 0 }, { functions, branches });
  expect(
    (await gapsIn(reportOf("/p", [file]))).map(
      (gap) => `${gap.kind} ${gap.line}-${gap.endLine} ${gap.function}: ${gap.words}`,
    ),
  ).toEqual([
    "branch 1-1 f: branch 1 of 3 was never taken",
    "branch 1-1 f: branch 2 of 3 was never taken",
    "line 2-3 f: lines 2-3 never ran",
    "function 4-9 g: `g` never ran",
    "line 11-11 h: line 11 never ran",
  ]);
});

/** The words for the one case that MC/DC lacks in an expression, whose terms are its capital letters. */
async function lacking(expression, term, value, branches = () => []) {
  const source = `if (${expression})\n  f();\n`;
  const names = expression.match(/[A-Z]/g);
  const covered = (side) => names.map((name) => name !== term || side !== value);
  const terms = names.map((name) => spanOf(source, name));
  const conditions = [
    { line: 1, owner: "", index: 0, coveredTrue: covered(true), coveredFalse: covered(false), terms },
  ];
  const file = fileWith("a.c", { 1: 1 }, { conditions, branches: branches(source) });
  return (await gapsIn(reportOf(scratch({ "a.c": source }), [file]))).map(({ words }) => words);
}

test.each([
  ["A && B", "A", true, "`B` true"],
  ["A && B", "A", false, undefined],
  ["A || B", "B", true, "`A` false"],
  ["(A || B) && C", "B", true, "`A` false and `C` true"],
  ["(A || B) && C", "C", false, "`(A || B)` true"],
  ["A && B || C", "B", false, "`A` true and `C` false"],
  ["!(A && B) || C", "A", true, "`B` true and `C` false"],
  ["!(A && B) || C", "C", true, "`!(A && B)` false"],
  ["A and /* || */ not (B or C)", "A", true, "`not (B or C)` true"],
  ["A ? B : C", "B", true, undefined],
])("in %s, the case %s = %s needs %s", async (expression, term, value, needs) => {
  const [words] = await lacking(expression, term, value);
  expect(words.split("; test it with ")).toEqual(
    [expect.stringContaining(`\`${term}\`, lacks its ${value} case`), needs].filter(Boolean),
  );
});

test("a case of MC/DC and the branch that it needs are one gap", async () => {
  const branches = (piece) => (source) => [namedSet(source, 1, bothWays(piece, 1, 0))];
  expect(await lacking("A && B", "B", false, branches("B"))).toEqual([
    "`B` was never false; test it with `A` true",
  ]);
  expect(await lacking("A", "A", false, branches("A"))).toEqual(["`A` was never false"]);
});
