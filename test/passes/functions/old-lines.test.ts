import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { collect } from "../../../src/collect.js";
import { fixture, PROGRAMS } from "../../support/fixtures.js";

const SOURCE = readFileSync(join(PROGRAMS, "firmware.c"), "utf8").split("\n");

async function firmware(program = "firmware") {
  const { coverage } = await collect([fixture("avr-5", program).notes], { root: PROGRAMS });
  const { lines, functions } = coverage.files.find(({ path }) => path === "firmware.c");
  const countAt = (line) => lines.counts[lines.numbers.indexOf(line)];
  const countOf = (text) => countAt(SOURCE.findIndex((line) => line.includes(text)) + 1);
  return { functions, countAt, countOf };
}

test("the first line of a function without a loop on it counts each call once", async () => {
  const { functions, countAt } = await firmware();
  const plain = functions.filter(({ line }) => !/\b(for|while)\b/.test(SOURCE[line - 1]));
  expect(plain.length).toBeGreaterThan(25);
  expect(plain.map(({ line }) => countAt(line))).toEqual(plain.map(({ count }) => count));
});

test.each(["port = 2;", "port = 9;", "port = 3;"])(
  "%s, which never ran, gets no count from the empty block after it",
  async (statement) => {
    expect((await firmware()).countOf(statement)).toBe(0);
  },
);

test("a loop's head counts each test, also where the whole loop is on its line", async () => {
  const { countOf } = await firmware();
  expect([countOf("while (times--)"), countOf("for (int round = 0")]).toEqual([4, 4]);
  // `pairs(7)` enters the line once, turns the outer loop 7 times, and the inner one 0 + 1 + … + 6 times.
  expect(countOf("for (int j = 0; j < i; j++)")).toBe(1 + 7 + 21);
});

test("the first line of an optimized function ran exactly if the function was called", async () => {
  const { functions, countAt } = await firmware("firmware-small");
  const listed = functions.filter(({ line }) => countAt(line) !== undefined);
  expect(listed.length).toBeGreaterThan(10);
  expect(listed.map(({ line }) => countAt(line) > 0)).toEqual(listed.map(({ count }) => count > 0));
});
