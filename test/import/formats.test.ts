// What each reader makes of its format, on small texts.
import fc from "fast-check";
import { describe, expect, test } from "vitest";

import { UNORDERED_BLOCK } from "../../src/coverage/model.js";
import { parseReport } from "../support/imported.js";

const section = (test, ...records) => [`TN:${test}`, "SF:a.c", ...records, "end_of_record", ""].join("\n");
const countsOf = ({ branches }) => branches.map(({ line, counts }) => [line, counts]);

describe("lcov", () => {
  test("gcovr 7's block None is a block", () => {
    const [file] = parseReport(
      section("GCOVR report", "VER:12ab", "BRDA:1,None,0,1", "BRDA:1,None,1,-", "DA:1,1"),
    );
    expect([countsOf(file), file.tests]).toEqual([[[1, [1, null]]], undefined]);
  });

  test("counts and lines past 32 bits keep their digits", () => {
    const [file] = parseReport(
      section("", "DA:4294967295,9007199254740990", "DA:1,2147483648", "BRDA:1,0,0,4294967297"),
    );
    expect(file.lines).toEqual({ numbers: [1, 2 ** 32 - 1], counts: [2 ** 31, 2 ** 53 - 2] });
    expect(countsOf(file)).toEqual([[1, [2 ** 32 + 1]]]);
  });

  test("what was moved or marked for genhtml's sake is put back", () => {
    const [file] = parseReport(
      section("", "FN:1,f {lambda()}", "BRDA:9,0,0,1", "BRDA:9,1000000800,0,0", "BRDA:9,1000000800,1,0"),
    );
    expect(file.functions[0].name).toBe("f");
    expect(countsOf(file)).toEqual([
      [8, [0, 0]],
      [9, [1]],
    ]);
  });

  test("a line's sets are matched by their length where a report lacks one of them", () => {
    const set = (block, ...counts) => counts.map((count, i) => `BRDA:1,${block},${i},${count}`);
    const text = section("", ...set(0, 1, 0, 0), ...set(1, 1, 0)) + section("", ...set(0, 0, 5));
    expect(countsOf(parseReport(text, { matchBranches: true })[0])).toEqual([
      [1, [1, 5]],
      [1, [1, 0, 0]],
    ]);
  });

  test("the result is the same wherever the chunks end, and an error names the same line", () => {
    const records = ["FN:1,f", "FNDA:12,f", "BRDA:1,0,0,12", "BRDA:1,0,1,-", "DA:1,12", "DA:2,0"];
    for (const lineEnd of ["\n", "\r\n"]) {
      const [good, bad] = [records, [...records, "DA:3,"]].map((all) =>
        section("t", ...all).replaceAll("\n", lineEnd),
      );
      for (let size = 1; size < good.length; size++) {
        expect(parseReport(good, {}, size)).toEqual(parseReport(good));
        expect(() => parseReport(bad, {}, size)).toThrow("line 9: a malformed DA record");
      }
    }
  });

  test("sections add up in any order", () => {
    const set = fc.record({
      line: fc.integer({ min: 1, max: 4 }),
      counts: fc.array(fc.nat(3), { minLength: 1, maxLength: 3 }),
    });
    fc.assert(
      fc.property(fc.array(set, { minLength: 1, maxLength: 30 }), (sets) => {
        const text = sets.map(({ line, counts }) =>
          section("", ...counts.map((count, i) => `BRDA:${line},0,${i},${count}`)),
        );
        const sums = {};
        for (const { line, counts } of sets) {
          const key = 10 * line + counts.length;
          sums[key] = [line, counts.map((count, i) => count + (sums[key]?.[1][i] ?? 0))];
        }
        expect(countsOf(parseReport(text.join(""))[0])).toEqual(Object.values(sums));
      }),
    );
  });

  test("TN names the test of each line that ran", () => {
    const run = fc.record({
      name: fc.constantFrom("", "a", "b", "c"),
      lines: fc.array(fc.tuple(fc.integer({ min: 1, max: 6 }), fc.nat(1))),
    });
    fc.assert(
      fc.property(fc.array(run, { minLength: 1 }), (runs) => {
        const text = runs.map(({ name, lines }) => section(name, ...lines.map((line) => `DA:${line}`)));
        const { names, groups = [] } = parseReport(text.join(""))[0].tests ?? {};
        const found = groups.flatMap(({ tests, lines }) =>
          tests.flatMap((at) => lines.map((line) => names[at] + line)),
        );
        const expected = runs.flatMap(({ name, lines }) =>
          lines.flatMap(([line, count]) => (name && count ? [name + line] : [])),
        );
        expect(found.sort()).toEqual([...new Set(expected)].sort());
      }),
    );
  });
});

describe("gcovr's JSON", () => {
  const gcovr = (lines, functions = []) =>
    JSON.stringify({ "gcovr/format_version": "0.14", files: [{ file: "a.c", lines, functions }] });

  test("what gcovr excluded, or took for no code, does not count", () => {
    const excluded = { "gcovr/excluded": true };
    const [file] = parseReport(
      gcovr(
        [
          { line_number: 1, count: 2, branches: [{ count: 2 }, { count: 0, ...excluded }] },
          { line_number: 2, count: 0, ...excluded },
          { line_number: 3, count: 0, "gcovr/noncode": true },
        ],
        [{ name: "f", lineno: 2, execution_count: 0, ...excluded }],
      ),
    );
    expect(file).toMatchObject({ lines: { numbers: [1], counts: [2] }, excludedLines: [2], functions: [] });
    expect(countsOf(file)).toEqual([[1, [2]]]);
  });

  test("conditions list the terms that were not covered", () => {
    const conditions = [{ count: 4, not_covered_true: [1], not_covered_false: [] }];
    expect(parseReport(gcovr([{ line_number: 1, count: 1, conditions }]))[0].conditions).toMatchObject([
      { coveredTrue: [true, false], coveredFalse: [true, true] },
    ]);
  });
});

const cobertura = (lines, name = "a.c") =>
  `<coverage><packages><package><classes><class filename="${name}"><lines>${lines}</lines></class></classes></package></packages></coverage>`;

describe("Cobertura", () => {
  test("two reports that each took one branch of two do not make two", () => {
    const line = '<line number="3" hits="2" branch="true" condition-coverage="50% (1/2)"/>';
    const [file] = parseReport(cobertura(line + line));
    expect(file.lines).toEqual({ numbers: [3], counts: [4] });
    expect(file.branches).toMatchObject([{ line: 3, block: UNORDERED_BLOCK, counts: [2, 0] }]);
  });

  test("names have entities, and the encoding that the file declares", () => {
    const text = `<?xml version="1.0" encoding="ISO-8859-1"?>${cobertura("", "caf\xe9&amp;.c")}`;
    expect(parseReport(Buffer.from(text, "latin1"))[0].path).toBe("café&.c");
  });
});

test.each([
  ["PK\x03\x04…", "a zip file; unpack it first"],
  ['{"gcovr/summary_format_version":"0.6"}', "gcovr --json"],
  ['{"gcc_version":"14"}', "gcov's JSON; name the build folder"],
  ['{"data":[]}', "not a report of tsgcov, gcovr or llvm-cov"],
  ['<coverage version="1"><file path="a.c"/></coverage>', "not a Cobertura report"],
  [cobertura("").slice(0, -5), "not valid XML"],
  [cobertura('<line number="1" hits="many"/>'), 'not "many"'],
  [cobertura('<line number="1" hits="1" condition-coverage="0% (0/999999999)"/>'), "too many"],
])("%j is refused with its cause", (text, message) => {
  expect(() => parseReport(text)).toThrow(message);
});
