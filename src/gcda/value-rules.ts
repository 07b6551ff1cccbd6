// The value profiles of -fprofile-generate, which record the most common values at a site.
import type { CounterRule, Scale } from "./rules.js";

/** A value that was seen at a site, and how often. */
export interface CountedValue {
  value: bigint;
  count: bigint;
}

/** One site's values. A negative total says that values were dropped for lack of room. */
export interface ValueList {
  total: bigint;
  entries: CountedValue[];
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
  const entries = entriesIn(later.subarray(1));
  for (const entry of entriesIn(earlier.subarray(1))) {
    const same = entries.find(({ value }) => value === entry.value);
    if (same) same.count += entry.count;
    else entries.push(entry);
  }
  entries.sort((a, b) => Number(b.count - a.count));
  later.set(flatten(entries.slice(0, SLOTS)), 1);
});

/** GCC 10: a total, then four slots of a value and its count. A slot whose count is 0 is free. */
export const VALUE_SLOTS = fixedSites(1 + 2 * SLOTS, [0, 2, 4, 6, 8], (earlier, later) => {
  const slots = entriesIn(later.subarray(1));
  let dropped = false;
  for (const entry of entriesIn(earlier.subarray(1))) {
    if (entry.count === 0n) continue;
    const same = slots.find(({ value }) => value === entry.value);
    if (same) {
      same.count += entry.count;
      continue;
    }
    const rarest = rarestOf(slots);
    dropped ||= rarest.count !== 0n;
    if (rarest.count === 0n || entry.count > rarest.count) Object.assign(rarest, entry);
    else rarest.count -= entry.count;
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
  for (const entry of earlier.entries) {
    const same = later.entries.find(({ value }) => value === entry.value);
    if (same) same.count += entry.count;
    else if (later.entries.length < MAX_LISTED) later.entries.push(entry);
    else {
      dropped = true;
      const rarest = rarestOf(later.entries);
      if (--rarest.count < entry.count) Object.assign(rarest, entry);
    }
  }
  later.total = addTotals(earlier.total, later.total, dropped);
}

function scaleList({ total, entries }: ValueList, scale: Scale): ValueList {
  return {
    total: total < 0n ? -scale(-total) : scale(total),
    entries: entries.map(({ value, count }) => ({ value, count: scale(count) })),
  };
}

/** Undefined if the values are not whole lists. Threads that race can make a list a little too long. */
export function readValueLists(values: BigInt64Array): ValueList[] | undefined {
  const lists: ValueList[] = [];
  for (let at = 0; at < values.length;) {
    const length = Number(values[at + 1]);
    const end = at + 2 + 2 * length;
    if (!(length >= 0 && length <= MAX_LISTED ** 2 && end <= values.length)) return undefined;
    lists.push({ total: values[at], entries: entriesIn(values.subarray(at + 2, end)) });
    at = end;
  }
  return lists;
}

export function writeValueLists(lists: readonly ValueList[]): BigInt64Array {
  return BigInt64Array.from(
    lists.flatMap(({ total, entries }) => [total, BigInt(entries.length), ...flatten(entries)]),
  );
}

function addTotals(earlier: bigint, later: bigint, dropped: boolean): bigint {
  const sum = (earlier < 0n ? -earlier : earlier) + (later < 0n ? -later : later);
  return dropped || earlier < 0n || later < 0n ? -sum : sum;
}

/** The first of those with the least count. */
function rarestOf(entries: CountedValue[]): CountedValue {
  return entries.reduce((rarest, entry) => (entry.count < rarest.count ? entry : rarest));
}

function entriesIn(pairs: BigInt64Array): CountedValue[] {
  const entries: CountedValue[] = [];
  for (let at = 0; at < pairs.length; at += 2) entries.push({ value: pairs[at], count: pairs[at + 1] });
  return entries;
}

function flatten(entries: readonly CountedValue[]): bigint[] {
  return entries.flatMap(({ value, count }) => [value, count]);
}
