import { expect, test } from "vitest";
import { emptyFile } from "../../src/coverage/model.js";
import { applyMarkers } from "../../src/passes/markers.js";
import { findMarkers } from "../../src/source/markers.js";

const fn = (name, line, endLine) => ({
  id: name,
  name,
  line,
  endLine,
  count: 1,
  instances: [{ name, count: 1 }],
});
const set = (line, owner, counts) => ({ line, owner, block: 0, counts, throws: [] });

/** `outer` holds a lambda on lines 3 and 4; `next` follows it. Only line 5 never ran. */
const FILE = {
  ...emptyFile("a.cpp"),
  lines: { numbers: [1, 2, 3, 4, 5, 8, 9], counts: [1, 1, 1, 1, 0, 1, 1] },
  functions: [fn("outer", 1, 6), fn("lambda", 3, 4), fn("next", 8, 9)],
  branches: [set(2, "outer", [1, 0, 0, 1]), set(9, "next", [1, 0])],
};

function marked(comments) {
  const text = Array.from({ length: 9 }, (_, i) => `// ${comments[i + 1] ?? ""}`).join("\n");
  const problems = [];
  const file = applyMarkers(FILE, findMarkers(text, "a.cpp"), problems);
  return {
    lines: file.lines.numbers,
    functions: file.functions.map(({ name }) => name),
    branches: file.branches.map(({ counts }) => counts),
    warnings: problems.map((problem) => `${problem.file}: ${problem.detail}`),
  };
}

test.each([
  [4, ["outer", "next"]],
  [5, ["next"]],
  [7, ["outer", "lambda"]],
])("EXCL_FUNCTION on line %i leaves %j", (line, functions) => {
  expect(marked({ [line]: "GCOVR_EXCL_FUNCTION" }).functions).toEqual(functions);
});

test("EXCL_BR_FUNCTION takes a function's branches and leaves its lines", () => {
  expect(marked({ 1: "GCOVR_EXCL_BR_FUNCTION" })).toMatchObject({
    lines: FILE.lines.numbers,
    branches: [[1, 0]],
  });
});

test("an unreachable line goes unless it ran", () => {
  expect(marked({ 4: "LCOV_UNREACHABLE_START", 6: "LCOV_UNREACHABLE_STOP" })).toMatchObject({
    lines: [1, 2, 3, 4, 8, 9],
    warnings: ["a.cpp:4: it is marked unreachable, but it ran"],
  });
});

test("WITHOUT_HIT drops the missed branches only where its figures are right", () => {
  expect(marked({ 2: "GCOVR_EXCL_BR_WITHOUT_HIT: 2/4", 9: "GCOVR_EXCL_BR_WITHOUT_HIT: 1/4" })).toMatchObject({
    branches: [
      [1, 1],
      [1, 0],
    ],
    warnings: ["a.cpp:9: WITHOUT_HIT says 1/4, but 1/2 are missed"],
  });
});

test("each exclusion is listed with the text after its marker, and with its lines that ran", () => {
  const text = [
    "// LCOV_EXCL_START: only on Windows",
    "f(); /* LCOV_EXCL_LINE - in the region too */ g();",
    "// LCOV_EXCL_STOP",
    "h(); // LCOV_EXCL_BR_LINE",
    "i(); // LCOV_EXCL_LINE GCOVR_EXCL_LINE cannot fail",
    "",
    "// GCOVR_EXCL_FUNCTION debugging aid",
  ].join("\n");
  expect(applyMarkers(FILE, findMarkers(text, "a.cpp"), []).exclusions).toEqual([
    { line: 1, endLine: 2, kind: "lines", reason: "only on Windows", ran: [1, 2] },
    { line: 2, endLine: 2, kind: "lines", reason: "in the region too", ran: [] },
    { line: 4, endLine: 4, kind: "branches", reason: "", ran: [] },
    { line: 5, endLine: 5, kind: "lines", reason: "cannot fail", ran: [] },
    { line: 7, endLine: 9, kind: "function", reason: "debugging aid", ran: [8, 9] },
  ]);
});
