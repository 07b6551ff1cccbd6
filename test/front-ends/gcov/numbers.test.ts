import { expect, test } from "vitest";
import { formatSixDigits } from "../../../src/front-ends/common/printf.js";
import { formatCount, formatPercent } from "../../../src/front-ends/gcov/figures.js";

test.each([
  ["a tie goes down to the even digit", 1, 8, 0, "12%"],
  ["a tie goes up to the even digit", 3, 8, 0, "38%"],
  ["a tie in the second decimal", 1, 32, 2, "3.12%"],
  ["below a half is still 1%", 1, 1000, 0, "1%"],
  ["exactly a half is a tie", 1, 200, 0, "0%"],
  ["nearly all is 100%", 999, 1000, 0, "100%"],
  ["a call that returns twice", 2, 1, 0, "200%"],
  ["a raced counter keeps its sign", -1, 1000, 0, "-0%"],
  ["nothing of nothing", 0, 0, 0, "0%"],
])("percentages: %s", (_, part, whole, decimals, text) => {
  expect(formatPercent(part, whole, decimals)).toBe(text);
});

test.each([
  [999, "999"],
  [1000, "1.0k"],
  [1250, "1.2k"],
  [999_499, "999.5k"],
  [999_500, "1.0M"],
  [5e12, "5.0T"],
])("-H shows %i as %s", (count, text) => {
  expect(formatCount(count, true)).toBe(text);
});

test.each([
  [999_999, "999999"],
  [1_000_000, "1e+06"],
  [1_234_565, "1.23456e+06"],
  [9_999_995, "1e+07"],
  [-12_345_678_901, "-1.23457e+10"],
])("gcov 9's JSON shows %i as %s", (count, text) => {
  expect(formatSixDigits(count)).toBe(text);
});
