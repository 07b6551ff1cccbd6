import fc from "fast-check";
import { expect, test } from "vitest";
import { encodeRecord, TestRecord } from "../../../src/suite/records/record.js";
import { minimalTests } from "../../../src/suite/select/minimal.js";
import { runOf } from "../../support/records.js";

function recordOf(name, milliseconds, lines, branches = []) {
  const reached = { lines: new Map([["a.c", lines]]), branches: new Map([["a.c", branches]]) };
  return new TestRecord(encodeRecord(runOf(name, { milliseconds }), reached, []), name);
}

test("two quick tests are taken before one slow test that covers the same", () => {
  const records = [recordOf("slow", 5000, [1, 2]), recordOf("a", 5, [1]), recordOf("b", 5, [2])];
  expect(minimalTests(records).sort()).toEqual(["a", "b"]);
});

test("a test that adds only a branch is kept", () => {
  const records = [recordOf("a", 5, [1, 2], [1]), recordOf("b", 900, [1], [2]), recordOf("c", 5, [1])];
  expect(minimalTests(records).sort()).toEqual(["a", "b"]);
});

test("the set covers every line, and needs each of its tests", () => {
  const suite = fc.array(fc.tuple(fc.nat(500), fc.subarray([1, 2, 3, 4, 5, 6, 7, 8, 9])));
  fc.assert(
    fc.property(suite, (tests) => {
      const chosen = minimalTests(tests.map(([time, lines], i) => recordOf(`${i}`, time, lines)));
      const covered = (names) => new Set(names.flatMap((name) => tests[name][1])).size;
      expect(covered(chosen)).toBe(covered([...tests.keys()]));
      for (const name of chosen)
        expect(covered(chosen.filter((other) => other !== name))).toBeLessThan(covered(chosen));
    }),
  );
});
