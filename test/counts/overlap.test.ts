import { expect, test } from "vitest";
import { arcsFile } from "../support/binary.js";
import { scratch, tsgcov } from "../support/cli.js";

// The first profile sums to 100, the second to 1000.
const FILES = {
  "one/lib/a.gcda": arcsFile([50, 30], [0], [1]),
  "two/lib/a.gcda": arcsFile([200, 700], [0], [20]),
  "one/cold.gcda": arcsFile([4]),
  "two/cold.gcda": arcsFile([30]),
  "one/mine.gcda": arcsFile([15]),
  "two/yours.gcda": arcsFile([50]),
  "one/zero.gcda": arcsFile([0]),
  "two/zero.gcda": arcsFile([0]),
};

const overlap = (...args) => tsgcov(["overlap", ...args], { cwd: scratch(FILES) });
const lines = ({ stdout }) =>
  stdout
    .split("\n")
    .map((line) => line.trim().replace(/\s+/g, " "))
    .filter(Boolean);

test("each arc adds the lesser of its shares of the two profiles", () => {
  expect(lines(overlap("-o", "-t", "0.1", "one", "two"))).toEqual([
    "obj= cold.gcda overlap = 3.00% ( 4.00% 3.00%)",
    "obj= a.gcda overlap = 51.00% (81.00% 92.00%)",
    "obj= mine.gcda overlap = 0.00% (15.00% 0.00%)",
    "obj= yours.gcda overlap = 0.00% ( 0.00% 5.00%)",
    "SUM: overlap = 54.00% (100.00% 100.00%)",
    "Statistics:",
    "profile1_# profile2_# overlap_#",
    "gcda files: 4 4 3",
    "unique files: 1 1",
    "hot files: 2 1 2",
    "cold files: 1 2 1",
    "zero files: 1 1 1",
    "Program level overlap result is 54.00%",
  ]);
});

test("-h lists only hot functions, and -F whole paths", () => {
  const listed = lines(overlap("-fhF", "-t", "0.1", "one", "two"));
  expect(listed.filter((line) => line.startsWith("func_id"))).toEqual([
    "func_id= 1 overlap =50.00000% (80.00000% 90.00000%)",
  ]);
  expect(listed).toContain("processing ./lib/a.gcda:");
});

test("a profile overlaps itself in full", () => {
  expect(lines(overlap("one", "one")).at(-1)).toBe("Program level overlap result is 100.00%");
});

test("files of different builds are named, and have nothing in common", () => {
  const result = overlap("one/lib/a.gcda", "two/cold.gcda");
  expect(result).toMatchObject({ status: 3, stderr: expect.stringContaining("not from the same build") });
  expect(lines(result).at(-1)).toBe("Program level overlap result is 0.00%");
});
