/** Notes from before GCC 8, whose gcov counts a line as later ones do only with `-a`. */
import { describe, expect, test } from "vitest";
import { collect } from "../../src/collect.js";
import { expectedRuns, fixture, PROGRAMS } from "../support/fixtures.js";
import { enterBuild, gcov } from "../front-ends/gcov/support.js";

/** By source: the count of each line, and those of the branches under it, in order. */
function countsIn(listings) {
  const sources = Object.entries(listings).map(([name, listing]) => {
    const [lines, branches] = [{}, {}];
    let line;
    for (const row of listing.split("\n")) {
      const [, count, number] = /^ *(\d+|#####)\*?: *(\d+):/.exec(row) ?? [];
      if (number) lines[(line = number)] = Number(count) || 0;
      if (row.startsWith("branch")) (branches[line] ??= []).push(Number(/taken (\d+)/.exec(row)?.[1] ?? 0));
    }
    return [name.replace(/\.gcov$/, ""), { lines, branches }];
  });
  return Object.fromEntries(sources);
}

describe.each(["firmware", "firmware-small"])("%s has the counts of avr-gcov -a", (program) => {
  const build = fixture("avr-5", program);
  const [, allBlocks] = expectedRuns(build);
  const expected = countsIn(allBlocks.files);

  test("in a raw report", async () => {
    const { coverage } = await collect([build.notes], { raw: true, root: PROGRAMS });
    const actual = coverage.files.map(({ path, lines: { numbers, counts }, branches: sets }) => {
      const branches = {};
      for (const set of sets) (branches[set.line] ??= []).push(...set.counts.map((count) => count ?? 0));
      return [path, { lines: Object.fromEntries(numbers.map((line, i) => [line, counts[i]])), branches }];
    });
    expect(Object.keys(expected["firmware.c"].branches).length).toBeGreaterThan(50);
    expect(Object.fromEntries(actual)).toEqual(expected);
  });

  test("in the listings of tsgcov gcov", async () => {
    enterBuild("avr-5", [program]);
    expect(countsIn((await gcov(allBlocks.args)).files)).toEqual(expected);
  });
});
