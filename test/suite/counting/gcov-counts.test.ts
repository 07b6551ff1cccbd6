import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ObjectLoader } from "../../../src/build/load.js";
import { GcovCounts } from "../../../src/suite/counting/gcov-counts.js";
import { CounterSums } from "../../../src/suite/records/counters.js";
import { GCC_9 } from "../../../src/wire/version.js";
import { listFixtures } from "../../support/fixtures.js";

test.each(listFixtures().filter(({ counts }) => counts))(
  "$name: the counters give back the file that the program wrote",
  (fixture) => {
    const loader = new ObjectLoader([]);
    const counts = new GcovCounts(loader.notes(fixture.notes));
    const countersIn = (bytes) => {
      const [run] = loader.runs(counts.notes, ["counts"], new Map([["counts", bytes]]));
      return counts.countersOf(run).slice();
    };
    const original = readFileSync(fixture.counts);
    const sums = new CounterSums(counts.rule);
    sums.add(countersIn(original));
    const written = Buffer.from(counts.encode(sums));
    // The summaries of a whole program that GCC wrote before version 9 are not kept.
    if (counts.notes.clang || counts.notes.header.version.level >= GCC_9) expect(written).toEqual(original);
    else expect(countersIn(written).subarray(2)).toEqual(countersIn(original).subarray(2));
  },
);
