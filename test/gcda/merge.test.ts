import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bucketIndex } from "../../src/gcda/histogram.js";
import { weighProfile } from "../../src/gcda/merge.js";
import { readProfile, writeProfile } from "../../src/gcda/profile.js";
import { dumpText } from "../../src/inspect/dump/text.js";
import { newLog } from "../../src/counts/log.js";
import { SEEDED, threeRuns } from "../support/arbitraries.js";
import {
  arcsFile,
  counters,
  countsFile,
  functionHead,
  merged,
  oracle,
  oraclesWith,
  recordsOf,
  summary,
  valuesOf,
} from "../support/binary.js";

function weighed(bytes, weight) {
  const profile = readProfile(bytes, "a.gcda");
  weighProfile(profile, weight);
  return Buffer.from(writeProfile(profile));
}

test.each(oraclesWith("together.gcda"))(
  "three runs under %s merge into the very bytes of its runtime",
  (compiler) => {
    const runs = [1, 2, 3].map((run) => oracle(compiler, `run${run}.gcda`));
    expect(merged(...runs)).toEqual(oracle(compiler, "together.gcda"));
  },
);

describe("merging", () => {
  /** Lists of values are equal in any order. */
  const text = (bytes) => [...dumpText(bytes, "a", { long: true, stable: true }, newLog())].join("");
  const law = (holds) => () =>
    fc.assert(
      fc.property(threeRuns, (runs) => void holds(...runs.map((run) => merged(countsFile(run, "B51*"))))),
      SEEDED,
    );

  test(
    "is commutative",
    law((a, b) => expect(text(merged(a, b))).toBe(text(merged(b, a)))),
  );
  test(
    "is associative",
    law((a, b, c) => expect(text(merged(merged(a, b), c))).toBe(text(merged(a, merged(b, c))))),
  );
  test(
    "a weight is that many copies",
    law((a) => expect(weighed(a, 3)).toEqual(merged(a, a, a))),
  );
  test(
    "a weight of 0 adds nothing",
    law((a) => expect(merged(a, weighed(a, 0))).toEqual(a)),
  );
});

test("sums are exact at 64 bits, and across byte orders", () => {
  const big = countsFile([summary(), functionHead(1), counters(0, 2n ** 62n + 1n, 1n)], "B22*", {
    bigEndian: true,
  });
  expect(valuesOf(merged(arcsFile([2n ** 53n, 2n ** 32n - 1n]), big))).toEqual([
    [2n ** 62n + 2n ** 53n + 1n, 2n ** 32n],
  ]);
});

test("a function that one input has as a placeholder is taken from the other", () => {
  const [one, two] = [1, 2].map((ident) => [functionHead(ident), counters(0, ident)]);
  const gap = { kind: "placeholder" };
  const result = merged(countsFile([summary(), ...one, gap, gap]), countsFile([summary(), gap, ...two, gap]));
  expect(recordsOf(result)).toEqual([summary(2, 2), ...one, ...two, gap]);
});

describe("before GCC 9", () => {
  const program = (checksum, max, histogram) => ({
    kind: "oldSummary",
    scope: "program",
    checksum,
    counters: 3,
    runs: 1,
    sums: { all: histogram.reduce((all, { sum }) => all + sum, 0n), runMax: max, sumMax: max },
    histogram,
  });
  const bucket = (counters, least, sum) => ({ index: bucketIndex(least), counters, least, sum });
  const file = (...records) => countsFile(records, "504*");
  const first = program(1, 100n, [bucket(2, 1n, 2n), bucket(1, 100n, 100n)]);

  test("a histogram has four buckets for each power of two", () => {
    expect([0n, 3n, 4n, 7n, 8n, 9n, 10n, 53n, 540n, 2n ** 64n - 1n].map(bucketIndex)).toEqual([
      0, 3, 4, 7, 8, 8, 9, 18, 32, 251,
    ]);
  });

  test("the summaries of one program add, largest counters to largest; another program's is kept apart", () => {
    const second = program(1, 9n, [bucket(1, 0n, 0n), bucket(2, 8n, 17n)]);
    const other = { ...first, checksum: 2 };
    expect(recordsOf(merged(file(first), file(other, second)))).toEqual([
      {
        ...first,
        runs: 2,
        sums: { all: 119n, runMax: 100n, sumMax: 109n },
        histogram: [bucket(1, 1n, 1n), bucket(1, 9n, 10n), bucket(1, 108n, 108n)],
      },
      other,
    ]);
  });

  test("a weight multiplies a summary as copies would", () => {
    expect(weighed(file(first), 3)).toEqual(merged(file(first), file(first), file(first)));
  });

  test("deltas are a vote, and the four most called callees are kept", () => {
    const earlier = file(
      functionHead(1),
      counters(4, 50, 7, 10, 12),
      counters(9, 3, 11, 9, 12, 5, 13, 2, 14, 1),
    );
    const later = file(functionHead(1), counters(4, 60, 8, 4, 6), counters(9, 1, 15, 8, 13, 4, 0, 0, 0, 0));
    expect(valuesOf(merged(earlier, later)).map((values) => values.map(Number))).toEqual([
      [60, 7, 6, 18],
      [1, 11, 9, 15, 8, 13, 6, 12, 5],
    ]);
  });
});

describe("counts are refused", () => {
  const base = [summary(), functionHead(1), counters(0, 1, 2), functionHead(2), counters(0, 3)];
  const changed = (index, record) => countsFile(base.with(index, record));
  test.each(
    [
      [countsFile(base, "B31*"), "2.gcda: not from the same build as 1.gcda: its version is B31*, not B22*"],
      [countsFile(base, "B22*", { stamp: 8 }), "its stamp is 8, not 7"],
      [countsFile(base, "B22*", { checksum: 1 }), "its checksum is 0x00000001, not 0x00000000"],
      [changed(3, functionHead(2, { cfgChecksum: 1 })), "function with ident 2 changed shape"],
      [changed(3, functionHead(2, { linenoChecksum: 1 })), "function with ident 2 moved"],
      [changed(3, functionHead(3)), "function with ident 3 is only in this one"],
      [countsFile(base.slice(0, 3)), "function with ident 2 is missing"],
      [countsFile([base[0], ...base.slice(3), ...base.slice(1, 3)]), "its functions are in another order"],
      [changed(4, counters(0, 3, 4)), "function with ident 2 has 2 arcs counters, not 1"],
      [
        countsFile([...base, counters(7, 1)]),
        "other kinds of counters (arcs, time_profiler; the other has arcs)",
      ],
      [countsFile([...base, counters(20, 1)]), "counters of kind 20, which GCC 12 is not known to write"],
      [countsFile([...base, counters(3, 5, 2, 1, 1)]), "the topn counters of function 2 are malformed"],
      [countsFile(base.slice(0, 3)).subarray(0, -4), "2.gcda: cut short: it ends at function 1 of 2"],
      [countsFile(base.slice(0, 4)).subarray(0, -4), "2.gcda: cut short"],
    ].map((row) => row.reverse()),
  )("%s", (message, bytes) => {
    expect(() => merged(countsFile(base), bytes)).toThrow(message);
  });

  test("when records of an unknown kind differ", () => {
    const [one, two] = [1, 2].map((n) =>
      countsFile([...base, { kind: "raw", tag: 0xb1000000, data: Buffer.of(n) }]),
    );
    expect(recordsOf(merged(one, one)).at(-1).data).toEqual(Buffer.of(1));
    expect(() => merged(one, two)).toThrow("the unknown tag 0xb1000000 cannot be added");
  });
});
