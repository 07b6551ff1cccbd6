import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { collect } from "../../src/collect.js";
import { scratch } from "../support/cli.js";
import { chainOfDiamonds, objectBytes } from "../support/synthetic.js";

async function countsOf(fn) {
  const folder = scratch();
  const { notes, counts } = objectBytes(fn);
  writeFileSync(join(folder, "a.gcno"), notes);
  writeFileSync(join(folder, "a.gcda"), counts);
  return (await collect([folder], { root: "/" })).coverage.files[0];
}

test("a function of 100,000 blocks is solved without recursion", async () => {
  const file = await countsOf(chainOfDiamonds(33_334, { calls: 5 }));
  expect(file.functions[0].count).toBe(5);
  expect(file.branches).toHaveLength(33_334);
  expect(file.branches.every(({ counts }) => counts[0] + counts[1] === 5)).toBe(true);
});

test("a loop with 1,000 branches on one line counts each turn once", async () => {
  const file = await countsOf(chainOfDiamonds(500, { calls: 2, turns: 40, oneLine: true }));
  expect(file.lines.counts).toEqual([40]);
  expect(file.branches[0].counts).toHaveLength(1002);
});

test("a line number near 2^32 costs no memory", async () => {
  const file = await countsOf(chainOfDiamonds(1, { calls: 3, firstLine: 4_000_000_000 }));
  expect(file.lines.numbers[0]).toBe(4_000_000_000);
  expect(file.lines.counts[0]).toBe(3);
});
