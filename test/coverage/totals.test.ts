import { expect, test } from "vitest";
import { gateFailure } from "../../src/review/gates.js";
import { missedRuns, rangeText } from "../../src/coverage/missing.js";
import { formatPercent } from "../../src/coverage/totals.js";

test.each([
  [2, 3, "66.7%"],
  [99_999, 100_000, "99.9%"],
  [1, 100_000, "0.1%"],
  [5, 5, "100.0%"],
  [0, 5, "0.0%"],
  [0, 0, "-"],
])("%i of %i is shown as %s", (covered, total, shown) => {
  expect(formatPercent({ covered, total })).toBe(shown);
});

test("a figure equal to the gate passes, whatever floating point makes of it", () => {
  for (let covered = 0; covered <= 1000; covered++) {
    expect(gateFailure("line", { covered, total: 1000 }, Number((covered / 10).toFixed(1)))).toBeUndefined();
  }
});

test("a figure that rounds to the gate fails, and shows the digit that tells", () => {
  expect(gateFailure("line", { covered: 2, total: 3 }, 66.7)).toBe(
    "line coverage is 66.67% (2 of 3), below the gate of 66.7%",
  );
});

test("a range of missing lines runs over lines without code", () => {
  expect(missedRuns({ numbers: [1, 3, 7, 8, 9], counts: [0, 0, 0, 1, 0] }).map(rangeText)).toEqual([
    "1-7",
    "9",
  ]);
});
