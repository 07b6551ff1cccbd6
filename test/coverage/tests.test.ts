import fc from "fast-check";
import { expect, test } from "vitest";
import { exclude } from "../../src/coverage/exclude.js";
import { lineCountsOf, mergeFiles } from "../../src/coverage/merge.js";
import { emptyFile } from "../../src/coverage/model.js";
import { storedFile } from "../../src/coverage/stored.js";
import { mergeTests } from "../../src/coverage/tests.js";
import { STORED_FILE } from "../../src/import/stored.js";
import { shaped } from "../../src/io/json.js";
import { ranBy } from "../support/ran-by.js";

const fileRunBy = (name, lines) => ({
  ...emptyFile("a.c"),
  lines: lineCountsOf(lines.map((line) => [line, 1])),
  tests: ranBy(name, lines),
});
const [both] = mergeFiles([fileRunBy("write", [1, 2, 7, 9]), fileRunBy("read", [1, 2, 4, 9])]);

test("lines are grouped by the tests that ran them", () => {
  expect(both.tests).toEqual({
    names: ["read", "write"],
    groups: [
      { tests: [0, 1], lines: [1, 2, 9] },
      { tests: [0], lines: [4] },
      { tests: [1], lines: [7] },
    ],
  });
});

test("the union does not depend on order or bracketing", () => {
  const lines = fc.array(fc.integer({ min: 1, max: 6 }), { maxLength: 5 });
  const one = fc.tuple(fc.constantFrom("a", "b", "c"), lines).map(([name, ran]) => ranBy(name, ran));
  const part = fc.array(one, { maxLength: 3 }).map(mergeTests);
  const laws = fc.property(part, part, part, (a, b, c) => {
    expect(mergeTests([a, b])).toEqual(mergeTests([b, a]));
    expect(mergeTests([mergeTests([a, b]), c])).toEqual(mergeTests([a, mergeTests([b, c])]));
  });
  fc.assert(laws, { seed: 1, numRuns: 300 });
});

test("excluded lines take their tests with them", () => {
  expect(exclude(both, { lines: [[4, 4]] }).tests.groups).toEqual([
    { tests: [0, 1], lines: [1, 2, 9] },
    { tests: [1], lines: [7] },
  ]);
  expect(exclude(both, { lines: [[1, 4]] }).tests.names).toEqual(["read", "write"]);
  expect(exclude(both, { lines: [[1, 9]] })).not.toHaveProperty("tests");
});

test("files without tests gain no field", () => {
  const [file] = mergeFiles([emptyFile("a.c"), emptyFile("a.c")]);
  expect(file).not.toHaveProperty("tests");
  expect(JSON.stringify(storedFile(file))).not.toContain("tests");
});

test("JSON keeps the tests, and refuses a position that has no name", () => {
  const json = JSON.parse(JSON.stringify(storedFile(both)));
  expect(shaped(STORED_FILE, json).tests).toEqual(both.tests);
  json.tests.groups[0].tests.push(2);
  expect(() => shaped(STORED_FILE, json)).toThrow("positions in its names");
});
