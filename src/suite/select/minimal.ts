// `tsgcov tests --minimal`: a set cover, by the greedy rule.
import { cached } from "../../base/lists.js";
import type { Reached, TestRecord } from "../records/record.js";

/** What it costs to start any test. Without it, the tests that are too quick to time would all be free. */
const START_MS = 10;

interface TestCandidate {
  name: string;
  cost: number;
  /** The numbers of its lines and branches. */
  items: Int32Array;
  /**
   * How many new items it adds for each millisecond. That can only fall, so it is worked out again only for the best.
   */
  worth: number;
}

/** A small, quick set of tests that runs every line and takes every branch that any of them does. */
export function minimalTests(records: readonly TestRecord[]): string[] {
  const numbers = new Map<string, Map<number, number>>();
  let itemCount = 0;
  const candidates = records.map((record): TestCandidate => {
    const items: number[] = [];
    for (const [kind, lists] of Object.entries(record.reached()) as [string, Reached["lines"]][])
      for (const [path, list] of lists) {
        const known = cached(numbers, `${kind} ${path}`, () => new Map<number, number>());
        for (const each of list) items.push(known.get(each) ?? cached(known, each, () => itemCount++));
      }
    const cost = record.run.milliseconds + START_MS;
    return { name: record.run.name, cost, items: Int32Array.from(items), worth: items.length / cost };
  });

  // The smallest set is too hard to find, so this takes, time after time, the test that adds most for its time.
  const coveredBy = new Int32Array(itemCount);
  const chosen: TestCandidate[] = [];
  for (let left = itemCount; left > 0;) {
    const best = candidates.reduce((a, b) => (b.worth > a.worth ? b : a));
    const gain = best.items.filter((item) => coveredBy[item] === 0).length;
    if (gain / best.cost < best.worth) best.worth = gain / best.cost;
    else {
      chosen.push(best);
      for (const item of best.items) coveredBy[item]++;
      best.worth = 0;
      left -= gain;
    }
  }
  // Later choices may have covered all that an earlier one added.
  const needed = chosen
    .sort((a, b) => b.cost - a.cost)
    .filter(({ items }) => {
      if (items.some((item) => coveredBy[item] === 1)) return true;
      for (const item of items) coveredBy[item]--;
      return false;
    });
  return needed.map(({ name }) => name);
}
