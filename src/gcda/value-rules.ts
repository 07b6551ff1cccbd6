// The value profiles of -fprofile-generate, which record the most common values at a site.
import type { CounterRule, Scale } from "./rules.js";

export interface Tally {
  value: bigint;
  count: bigint;
}

/** One site's values. A negative total says that values were dropped for lack of room. */
export interface ValueList {
  total: bigint;
  tallies: Tally[];
}

const MAX_LISTED = 32;
const SLOTS = 4;

/** A rule for sites of `size` values. `mergeSite` changes `later`; `counts` are the positions to scale. */
function fixedSites(
  size: number,
  counts: readonly number[],
  mergeSite: (earlier: BigInt64Array, later: BigInt64Array) => void,
): CounterRule {
  return {
    sites: ({ length }) => (length % size ? undefined : length / size),
    merge(earlier, later) {
      for (let at = 0; at < later.length; at += size)
        mergeSite(earlier.subarray(at, at + size), later.subarray(at, at + size));
      return later;
    },
    scale(values, scale) {
      for (let at = 0; at < values.length; at += size)
        for (const position of counts) values[at + position] = scale(values[at + position]);
    },
  };
}

/** A majority vote: the leading value, its lead, and the total. */
function mergeVotes([value, lead, total]: BigInt64Array, later: BigInt64Array): void {
  const difference = later[1] - lead;
  if (later[0] === value) later[1] += lead;
  else if (difference < 0n) later.set([value, -difference]);
  else later[1] = difference;
  later[2] += total;
}

/** Up to GCC 9. */
export const VOTE = fixedSites(3, [1, 2], mergeVotes);

/** Up to GCC 6: the last value seen, then a vote on the differences between values. */
export const DELTA_VOTE = fixedSites(4, [2, 3], (earlier, later) =>
  mergeVotes(earlier.subarray(1), later.subarray(1)),
);

/** GCC 5 to 9: a number of evictions, which is not merged, then four callees with their counts. */
export const TOP_CALLEES = fixedSites(1 + 2 * SLOTS, [2, 4, 6, 8], (earlier, later) => {
  const tallies = talliesIn(later.subarray(1));
  for (const tally of talliesIn(earlier.subarray(1))) {
    const same = tallies.find(({ value }) => value === tally.value);
    if (same) same.count += tally.count;
    else tallies.push(tally);
  }
  tallies.sort((a, b) => Number(b.count - a.count));
  later.set(flatten(tallies.slice(0, SLOTS)), 1);
});

/** GCC 10: a total, then four slots of a value and its count. A slot whose count is 0 is free. */
export const VALUE_SLOTS = fixedSites(1 + 2 * SLOTS, [0, 2, 4, 6, 8], (earlier, later) => {
  const slots = talliesIn(later.subarray(1));
  let dropped = false;
  for (const tally of talliesIn(earlier.subarray(1))) {
    if (tally.count === 0n) continue;
    const same = slots.find(({ value }) => value === tally.value);
    if (same) {
      same.count += tally.count;
      continue;
    }
    const rarest = rarestOf(slots);
    dropped ||= rarest.count !== 0n;
    if (rarest.count === 0n || tally.count > rarest.count) Object.assign(rarest, tally);
    else rarest.count -= tally.count;
  }
  later.set([addTotals(earlier[0], later[0], dropped), ...flatten(slots)]);
});

/** From GCC 11: a total, how many values follow, then each with its count. */
export const VALUE_LISTS: CounterRule = {
  sites: (values) => readValueLists(values)?.length,
  merge(earlier, later) {
    const lists = readValueLists(later) ?? [];
    readValueLists(earlier)?.forEach((list, site) => mergeList(list, lists[site]));
    return writeValueLists(lists);
  },
  scale(values, scale) {
    values.set(writeValueLists((readValueLists(values) ?? []).map((list) => scaleList(list, scale))));
  },
  blank: (sites) => new BigInt64Array(2 * sites),
};

function mergeList(earlier: ValueList, later: ValueList): void {
  let dropped = false;
  for (const tally of earlier.tallies) {
    const same = later.tallies.find(({ value }) => value === tally.value);
    if (same) same.count += tally.count;
    else if (later.tallies.length < MAX_LISTED) later.tallies.push(tally);
    else {
      dropped = true;
      const rarest = rarestOf(later.tallies);
      if (--rarest.count < tally.count) Object.assign(rarest, tally);
    }
  }
  later.total = addTotals(earlier.total, later.total, dropped);
}

function scaleList({ total, tallies }: ValueList, scale: Scale): ValueList {
  return {
    total: total < 0n ? -scale(-total) : scale(total),
    tallies: tallies.map(({ value, count }) => ({ value, count: scale(count) })),
  };
}

/** Undefined if the values are not whole lists. Threads that race can make a list a little too long. */
export function readValueLists(values: BigInt64Array): ValueList[] | undefined {
  const lists: ValueList[] = [];
  for (let at = 0; at < values.length;) {
    const length = Number(values[at + 1]);
    const end = at + 2 + 2 * length;
    if (!(length >= 0 && length <= MAX_LISTED ** 2 && end <= values.length)) return undefined;
    lists.push({ total: values[at], tallies: talliesIn(values.subarray(at + 2, end)) });
    at = end;
  }
  return lists;
}

export function writeValueLists(lists: readonly ValueList[]): BigInt64Array {
  return BigInt64Array.from(
    lists.flatMap(({ total, tallies }) => [total, BigInt(tallies.length), ...flatten(tallies)]),
  );
}

function addTotals(earlier: bigint, later: bigint, dropped: boolean): bigint {
  const sum = (earlier < 0n ? -earlier : earlier) + (later < 0n ? -later : later);
  return dropped || earlier < 0n || later < 0n ? -sum : sum;
}

/** The first of those with the least count. */
function rarestOf(tallies: Tally[]): Tally {
  return tallies.reduce((rarest, tally) => (tally.count < rarest.count ? tally : rarest));
}

function talliesIn(pairs: BigInt64Array): Tally[] {
  const tallies: Tally[] = [];
  for (let at = 0; at < pairs.length; at += 2) tallies.push({ value: pairs[at], count: pairs[at + 1] });
  return tallies;
}

function flatten(tallies: readonly Tally[]): bigint[] {
  return tallies.flatMap(({ value, count }) => [value, count]);
}
