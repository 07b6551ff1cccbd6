/** By code unit, which no locale can change. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

/** Adds a value to the list of its key. */
export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

/** The items that share each key, in the order that they first come. */
export function groupsByKey<Key, T>(items: Iterable<T>, keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

/** Those groups, without their keys. */
export function grouped<T>(items: Iterable<T>, keyOf: (item: T) => string | number): T[][] {
  return [...groupsByKey(items, keyOf).values()];
}

/** The items with the highest score, in their order. */
export function withHighest<T>(items: readonly T[], score: (item: T) => number): T[] {
  const scores = items.map(score);
  const highest = scores.reduce((a, b) => Math.max(a, b), -Infinity);
  return items.filter((_, i) => scores[i] === highest);
}

/** How many of some ascending numbers are less than `limit`, which is also the position of the first that is not. */
export function countBelow(ascending: ArrayLike<number>, limit: number): number {
  return countWhile(ascending.length, (position) => ascending[position] < limit);
}

/** A binary search of `length` items, among which those that `isBelow` holds for come first. Gives their number. */
export function countWhile(length: number, isBelow: (position: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
    if (isBelow(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The value of a key, which is made and kept the first time that it is asked for. */
export function cached<K, V>(values: Map<K, V>, key: K, make: () => V): V {
  let value = values.get(key);
  if (value === undefined && !values.has(key)) values.set(key, (value = make()));
  return value!;
}

/** The first and last of each run of numbers that go up by one: 1, 2, 3, 7, 2 gives [1, 3], [7, 7], [2, 2]. */
export function consecutiveRuns(numbers: readonly number[]): [first: number, last: number][] {
  const runs: [number, number][] = [];
  for (const number of numbers) {
    const run = runs.at(-1);
    if (run?.[1] === number - 1) run[1] = number;
    else runs.push([number, number]);
  }
  return runs;
}
