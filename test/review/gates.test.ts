import { expect, test } from "vitest";
import { failedGates } from "../../src/review/failed-gates.js";
import { LOST_TEXT } from "../../src/review/review.js";
import { scratch, tsgcov } from "../support/cli.js";
import { bothWays, namedSet } from "../support/named-report.js";
import { fileWith, functionWith } from "../support/sample-report.js";

const DECIDES = "int f(int n) {\n  if (n > 1 &&\n      n < 5) return 1;\n  return 0;\n}\n";
const SOURCES = {
  "net/a.c": DECIDES,
  "ui/b.c": DECIDES,
  "ui/marked.c": `${DECIDES}if (rare) abort(); // LCOV_EXCL_BR_LINE\n`,
  "ui/plain.c": "int g(void) {\n  return 1; // if (n)\n}\n",
};
const functions = [functionWith(1, 5, { f: 1 })];
const branches = [namedSet(DECIDES, 2, [...bothWays("n > 1", 1, 1), ...bothWays("n < 5", 0, 1)])];
const measured = fileWith("net/a.c", { 1: 1, 2: 1, 3: 1, 4: 1 }, { functions, branches });
const linesOnly = fileWith("ui/b.c", { 1: 1, 2: 1, 3: 0, 4: 0 });
const plain = fileWith("ui/plain.c", { 1: 1, 2: 1 }, { functions });

function failures(files, options, { isBuilt = false, ...review } = {}) {
  return failedGates({ coverage: { root: scratch(SOURCES), files }, ...review }, options, () => isBuilt);
}

test.each([
  ["Branch", [linesOnly], "no branches were measured in ui/b.c"],
  ["Branch", [measured, linesOnly, plain], "no branches were measured in ui/b.c."],
  ["Branch", [measured, { ...linesOnly, path: "ui/marked.c" }], "no branches were measured in ui/marked.c"],
  ["Function", [measured, linesOnly], "no functions were measured in ui/b.c."],
  ["Condition", [measured], "no conditions were measured in net/a.c"],
  ["Condition", [linesOnly], "no conditions were measured in ui/b.c"],
  ["Line", [fileWith("ui/b.c", {})], "there are no lines to cover"],
])("failUnder%s fails on what nobody measured", async (kind, files, reason) => {
  expect(await failures(files, { [`failUnder${kind}`]: 1 })).toEqual([expect.stringContaining(reason)]);
  expect(await failures(files, { [`failUnder${kind}`]: 0 })).toEqual([]);
});

test("code without decisions passes the gates on them, and so does what a build shows to have none", async () => {
  const gates = { failUnderBranch: 100, failUnderCondition: 100 };
  expect(await failures([plain, fileWith("ui/marked.c", { 6: 1 })], gates)).toEqual([]);
  expect(await failures([linesOnly], gates, { isBuilt: true })).toEqual([]);
});

test("a gate on a path judges the total of its files, and fails without any", async () => {
  const failUnderPath = ["net", "ui", "ui/*.c", "db"].map((glob, i) => ({
    glob,
    gates: { line: [100, 66, 67, 1][i] },
  }));
  expect(await failures([measured, linesOnly, plain], { failUnderPath })).toEqual([
    "ui/*.c: line coverage is 66.7% (4 of 6), below the gate of 67%",
    "db: the gate cannot be judged, as no file of the report matches",
  ]);
});

test("a source that was edited since the build fails the gates that judge it", async () => {
  const edited = { ...measured, digest: LOST_TEXT };
  const options = { failUnderLine: 1, failUnderPath: [{ glob: "ui", gates: { line: 1 } }] };
  expect(await failures([edited, plain], options)).toEqual([
    expect.stringMatching(/^line .* net\/a\.c was edited/),
  ]);
});

test("the gate on a patch's branches takes a term on a changed line, wherever it is counted", async () => {
  const review = { changes: new Map([["net/a.c", [3]]]), diff: { doubts: [] } };
  expect(
    await failures([measured], { failUnderPatch: { line: 100, function: 100, branch: 100 } }, review),
  ).toEqual(["patch branch coverage is 50.0% (1 of 2), below the gate of 100%"]);
});

test.each([
  [["lcov", "--summary", "in.info", "--rc", "branch_coverage=1", "--fail-under-branches", "1"], 1],
  [["gcovr", "-a", "in.json", "--fail-under-branch", "1"], 4],
  [["gcovr", "-a", "in.json", "--fail-under-condition-or-decision", "1"], 8],
])("%j fails without such data", (args, status) => {
  const lines = [{ line_number: 2, count: 1, branches: [] }];
  const cwd = scratch({
    ...SOURCES,
    "in.info": "SF:ui/b.c\nDA:2,1\nend_of_record\n",
    "in.json": JSON.stringify({
      "gcovr/format_version": "0.14",
      files: [{ file: "ui/b.c", lines, functions: [] }],
    }),
  });
  expect(tsgcov(args, { cwd })).toMatchObject({
    status,
    stderr: expect.stringContaining("were measured in"),
  });
});
