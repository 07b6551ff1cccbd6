import { expect, test } from "vitest";
import {
  CounterSums,
  CountersWriter,
  FunctionKeys,
  packCounters,
  unpackCounters,
} from "../../../src/suite/records/counters.js";

const KEY = 2 ** 52 + 7;

/** One run of one function, with a count and a set of bits. */
function runOf(position, key, count, bits) {
  const writer = new CountersWriter();
  writer.start(1, 5);
  writer.startFunction(position, key, 2);
  writer.pair(0, 1);
  writer.pair(count % 2 ** 32, Math.floor(count / 2 ** 32));
  writer.pair(8, 1);
  writer.pair(bits, 0);
  return writer.written();
}

test("counts are added in all their 64 bits, and other spans go by their rule", () => {
  const sums = new CounterSums((_, earlier, later) => earlier.map((value, i) => value | later[i]));
  sums.add(runOf(3, KEY, 2 ** 32 - 1, 0b011));
  sums.add(runOf(3, KEY, 2 ** 32 + 2, 0b110));
  expect([sums.runs, sums.highest, sums.functions[3].map(({ words }) => [...words])]).toEqual([
    2,
    10,
    [
      [1, 2],
      [0b111, 0],
    ],
  ]);
});

test.each([
  ["where it was", [1, KEY, KEY], 1],
  ["that has moved", [1, 2, KEY], 2],
  ["that is gone", [1, 2, KEY + 1], undefined],
  ["that has moved, and has a twin", [KEY, 2, KEY], undefined],
])("a function %s", (_, keys, expected) => {
  const words = runOf(1, KEY, 1, 0);
  expect(new FunctionKeys(Float64Array.from(keys)).place(words) ? words[2] : undefined).toBe(expected);
});

test("counters that are cut anywhere within a unit, or claim too much, are damaged", () => {
  const counters = [{ unit: "a.gcno", words: runOf(0, KEY, 1, 0) }];
  const bytes = packCounters(counters);
  expect(unpackCounters(bytes)).toEqual(counters);
  for (let length = 1; length < bytes.length; length++)
    expect(unpackCounters(bytes.subarray(0, length))).toBeUndefined();
  counters[0].words[5] = 2 ** 32 - 1;
  expect(unpackCounters(packCounters(counters))).toBeUndefined();
});
