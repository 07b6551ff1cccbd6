import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { byDecimal } from "../../src/gcda/scale.js";
import { arcsFile, counters, countsFile, functionHead, summary, valuesOf } from "../support/binary.js";
import { scratch, tsgcov } from "../support/cli.js";

const values = (cwd, path) => valuesOf(readFileSync(join(cwd, path)));

test("normalizing takes the largest arc of all files to the target", () => {
  const cwd = scratch({ "in/a.gcda": arcsFile([3, 7]), "in/lib/b.gcda": arcsFile([21, 0]) });
  expect(tsgcov(["rewrite", "-n", "1000", "in"], { cwd }).status).toBe(0);
  expect(values(cwd, "rewrite_profile/a.gcda")).toEqual([[142n, 333n]]);
  expect(values(cwd, "rewrite_profile/lib/b.gcda")).toEqual([[1000n, 0n]]);
});

test("counts are scaled, but not recorded values, bit sets or the order of calls", () => {
  const file = (n) =>
    countsFile([
      summary(),
      functionHead(1),
      counters(0, n * (2n ** 55n + 1n)),
      counters(3, -9n * n, 1, 77, 8n * n),
      counters(6, 5),
      counters(7, 2),
    ]);
  const cwd = scratch({ "a.gcda": file(1n) });
  expect(tsgcov(["rewrite", "-s", "3/1", "a.gcda", "-o", "a.gcda"], { cwd })).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(readFileSync(join(cwd, "a.gcda"))).toEqual(file(3n));
});

test("a decimal scale says when it rounds", () => {
  const cwd = scratch({ "a.gcda": arcsFile([2 ** 24 + 1]) });
  expect(tsgcov(["rewrite", "-s", "2", "a.gcda"], { cwd }).stderr).toContain("a decimal scale keeps 24 bits");
  expect(values(cwd, "rewritten.gcda")).toEqual([[2n ** 25n]]);
});

test("a count just past a tie in single precision is rounded up", () => {
  expect(byDecimal(1)(2n ** 60n + 2n ** 36n + 1n)).toBe(2n ** 60n + 2n ** 37n);
});

test.each([
  [["-s", "1e30"], "does not fit in 64 bits"],
  [["-s", "1/0"], "a decimal or a fraction"],
  [["-s", "-1"], "not negative"],
  [["-n", "0"], "from 1 to"],
  [["-s", "2", "-n", "5"], "cannot be used with"],
])("rewrite %j is refused", (args, message) => {
  const cwd = scratch({ "a.gcda": arcsFile([2 ** 40]) });
  expect(tsgcov(["rewrite", ...args, "a.gcda"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
  expect(existsSync(join(cwd, "rewritten.gcda"))).toBe(false);
});
