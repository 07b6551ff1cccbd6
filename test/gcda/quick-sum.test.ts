import fc from "fast-check";
import { expect, test } from "vitest";
import { quickSum } from "../../src/gcda/quick-sum.js";
import { SEEDED } from "../support/arbitraries.js";
import {
  arcsFile,
  counters,
  countsFile,
  functionHead,
  merged,
  summary,
  valuesOf,
} from "../support/binary.js";

const word = fc.oneof(fc.nat(3), fc.integer({ min: 2 ** 32 - 3, max: 2 ** 32 - 1 }));
const count = fc.oneof(
  fc.constant(0n),
  fc.tuple(word, word).map(([low, high]) => (BigInt(high) << 32n) | BigInt(low)),
);

/** The records of one run of functions with these numbers of arcs. -1 stands for a placeholder. */
function runOf(sizes) {
  const arcs = (length) =>
    fc.oneof(
      fc.constant({ kind: "zeros", counter: 0, length }),
      fc.array(count, { minLength: length, maxLength: length }).map((values) => counters(0, ...values)),
    );
  const functions = sizes.map((size, i) =>
    size < 0 ? fc.constant({ kind: "placeholder" }) : fc.tuple(fc.constant(functionHead(i + 1)), arcs(size)),
  );
  return fc
    .tuple(word, word, ...functions)
    .map(([runs, sumMax, ...rest]) => [summary(runs, sumMax), ...rest.flat()]);
}

test("it gives the bytes of the thorough merge, through carries, zeros and both byte orders", () => {
  const twoRuns = fc
    .array(fc.integer({ min: -1, max: 3 }), { minLength: 1, maxLength: 4 })
    .chain((sizes) => fc.tuple(runOf(sizes), runOf(sizes)));
  fc.assert(
    fc.property(
      twoRuns,
      fc.constantFrom("B13*", "B22*", "B61*"),
      fc.boolean(),
      (runs, version, bigEndian) => {
        const [a, b] = runs.map((records) => countsFile(records, version, { bigEndian }));
        expect(quickSum(a, b)).toEqual(merged(a, b));
      },
    ),
    SEEDED,
  );
});

test("a carry goes into the high word", () => {
  expect(valuesOf(quickSum(arcsFile([2n ** 32n - 1n, 4]), arcsFile([3, 0])))).toEqual([[2n ** 32n + 2n, 4n]]);
});

const RECORDS = [summary(), functionHead(1), counters(0, 1, 2)];

test.each([
  ["another stamp", countsFile(RECORDS, "B22*", { stamp: 8 })],
  ["another checksum of a function", countsFile(RECORDS.with(1, functionHead(1, { cfgChecksum: 1 })))],
  ["more arcs", countsFile(RECORDS.with(2, counters(0, 1, 2, 3)))],
  ["more functions", countsFile([...RECORDS, functionHead(2), counters(0, 1)])],
  ["another kind of counters", countsFile([...RECORDS, counters(7, 1)])],
  ["a placeholder for the function", countsFile([summary(), { kind: "placeholder" }])],
  ["no end mark", countsFile(RECORDS).subarray(0, -4)],
  ["half a record", countsFile(RECORDS).subarray(0, -12)],
  ["nothing", Buffer.alloc(0)],
])("it leaves a file with %s to the thorough merge", (_, other) => {
  const usual = countsFile(RECORDS);
  expect([quickSum(usual, other), quickSum(other, usual)]).toEqual([undefined, undefined]);
});
