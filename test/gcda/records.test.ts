import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { counterBits, counterValue } from "../../src/gcda/counts.js";
import { decodeCounts } from "../../src/gcda/decode.js";
import { counterKinds } from "../../src/gcda/profile.js";
import { matchCounts } from "../../src/gcda/match.js";
import { readCounts } from "../../src/gcda/read.js";
import { encodeCounts } from "../../src/gcda/write.js";
import { readNotes } from "../../src/gcno/read.js";
import { encodeNotes } from "../../src/gcno/write.js";
import { parseVersion } from "../../src/wire/version.js";
import { anyCounts, SEEDED } from "../support/arbitraries.js";
import {
  arcsFile,
  branchingFunction,
  counters,
  countsFile,
  functionHead,
  notesData,
  recordsOf,
  words,
} from "../support/binary.js";
import { listFixtures } from "../support/fixtures.js";

test.each(listFixtures().filter(({ counts }) => counts))(
  "$name is understood in full, fits its notes, and is written back byte for byte",
  ({ notes, counts }) => {
    const bytes = readFileSync(counts);
    const data = decodeCounts(bytes, counts);
    expect(data.records.filter(({ kind }) => kind === "raw")).toEqual([]);
    expect(bytes.equals(encodeCounts(data))).toBe(true);
    const matched = matchCounts(readNotes(readFileSync(notes), notes), readCounts(bytes, counts));
    expect(matched.filter(Boolean).length).toBe(
      data.records.filter(({ kind }) => kind === "function").length,
    );
  },
);

test("any records, in any version and byte order, are read as they were written", () => {
  fc.assert(
    fc.property(anyCounts, (data) => void expect(decodeCounts(encodeCounts(data), "a.gcda")).toEqual(data)),
    SEEDED,
  );
});

test("a program summary of GCC 4.8 to 8 has sums and a histogram", () => {
  const sums = [105, 0, 100, 0, 100, 0];
  const inUse = [0b100001, 2, 0, 0, 0, 0, 0, 0];
  const buckets = [
    [1, 0, 0, 0, 0],
    [1, 5, 0, 5, 0],
    [2, 700, 0, 1, 1],
  ].flat();
  expect(
    recordsOf(words("gcda", "603*", 7, 0xa3000000, 32, 0xabc, 4, 1, ...sums, ...inUse, ...buckets)),
  ).toEqual([
    {
      kind: "oldSummary",
      scope: "program",
      checksum: 0xabc,
      counters: 4,
      runs: 1,
      sums: { all: 105n, runMax: 100n, sumMax: 100n },
      histogram: [
        { index: 0, counters: 1, least: 0n, sum: 0n },
        { index: 5, counters: 1, least: 5n, sum: 5n },
        { index: 33, counters: 2, least: 700n, sum: 2n ** 32n + 1n },
      ],
    },
  ]);
});

test("early LLVM names its functions", () => {
  const start = words("gcda", "402*", 7, 0x01000000, 4, 3, 9, 1);
  expect(recordsOf(Buffer.concat([start, Buffer.from("foo\0")]))).toEqual([
    { kind: "function", ident: 3, linenoChecksum: 9, cfgChecksum: 0, name: "foo" },
  ]);
  expect(recordsOf(Buffer.concat([start, Buffer.from("food")]))[0].kind).toBe("raw");
});

test.each([false, true])("counters keep their high word (big-endian: %s)", (bigEndian) => {
  const bytes = countsFile([functionHead(1), counters(0, 2n ** 40n + 3n, 2n - 2n ** 63n)], "B22*", {
    bigEndian,
  });
  const counts = readCounts(bytes, "a.gcda");
  const [span] = counts.functions[0].counters;
  expect(counterValue(counts, span, 0)).toBe(2 ** 40 + 3);
  expect(counterBits(counts, span, 1)).toBe(2n ** 63n + 2n);
});

test.each([
  ["408*", "single delta indirect_call average ior"],
  ["504*", "single delta indirect_call average ior time_profiler indirect_call_topn"],
  ["A93*", "single indirect_call average ior time_profiler indirect_call_topn"],
  ["B02*", "topn indirect_call average ior time_profiler"],
  ["B51*", "topn indirect_call average ior time_profiler conditions paths"],
])("the counter kinds of %s are numbered as in its GCC", (version, names) => {
  expect(
    counterKinds(parseVersion(version))
      .map(({ name }) => name)
      .join(" "),
  ).toBe(`arcs interval pow2 ${names}`);
});

describe("counts do not match notes", () => {
  const notes = readNotes(encodeNotes(notesData(branchingFunction())), "a.gcno");
  test.each([
    ["with another stamp", countsFile([], "B22*", { stamp: 8 }), "its stamp"],
    ["with another function", countsFile([functionHead(2)]), "a function that the notes lack"],
    ["with another checksum", countsFile([functionHead(1, { cfgChecksum: 1 })]), "checksums of pick"],
    ["with another number of counters", arcsFile([1, 2, 3]), "pick has 3 counters where the notes have 2"],
    ["when cut between two records", arcsFile([1, 2]).subarray(0, 32), "cut short"],
  ])("%s", (_, bytes, message) => {
    expect(() => matchCounts(notes, readCounts(bytes, "a.gcda"))).toThrow(message);
  });
});
