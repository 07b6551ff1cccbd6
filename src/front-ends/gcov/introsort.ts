/**
 * Sorts so that equal items end up where C++'s std::sort (libstdc++) leaves them.
 *
 * gcov orders functions by position with that sort, and the instances of a template all have the same
 * position. A stable sort agrees with it only up to 16 items.
 */

type Compare<T> = (a: T, b: T) => number;

const SMALL = 16;

export function introsort<T>(items: T[], compare: Compare<T>): T[] {
  splitRange(items, 0, items.length, 2 * (31 - Math.clz32(items.length)), compare);
  // The last phase is an insertion sort, and any stable sort gives what that gives.
  return items.sort(compare);
}

function splitRange<T>(items: T[], start: number, end: number, depth: number, compare: Compare<T>): void {
  if (end - start <= SMALL) return;
  if (depth === 0) return heapsort(items, start, end, compare);
  const cut = partition(items, start, end, compare);
  splitRange(items, start, cut, depth - 1, compare);
  splitRange(items, cut, end, depth - 1, compare);
}

/** Hoare's partition around the median of the second, middle and last items, which moves to the front. */
function partition<T>(items: T[], start: number, end: number, compare: Compare<T>): number {
  const less = (a: number, b: number): boolean => compare(items[a], items[b]) < 0;
  const [second, middle, last] = [start + 1, start + ((end - start) >> 1), end - 1];
  const [lower, upper] = less(second, middle) ? [second, middle] : [middle, second];
  swap(items, start, less(upper, last) ? upper : less(lower, last) ? last : lower);
  for (let left = second, right = last; ; left++, right--) {
    while (less(left, start)) left++;
    while (less(start, right)) right--;
    if (left >= right) return left;
    swap(items, left, right);
  }
}

/** Bottom-up heapsort: an item sinks to a leaf along the larger children, then rises to its place. */
function heapsort<T>(items: T[], start: number, end: number, compare: Compare<T>): void {
  const less = (a: number, b: number): boolean => compare(items[start + a], items[start + b]) < 0;
  function siftDown(top: number, size: number): void {
    let node = top;
    for (let child = 2 * node + 1; child < size; node = child, child = 2 * node + 1) {
      if (child + 1 < size && !less(child + 1, child)) child++;
      swap(items, start + node, start + child);
    }
    for (; node > top && less((node - 1) >> 1, node); node = (node - 1) >> 1) {
      swap(items, start + node, start + ((node - 1) >> 1));
    }
  }
  for (let top = ((end - start) >> 1) - 1; top >= 0; top--) siftDown(top, end - start);
  for (let size = end - start - 1; size > 0; size--) {
    swap(items, start, start + size);
    siftDown(0, size);
  }
}

function swap<T>(items: T[], a: number, b: number): void {
  [items[a], items[b]] = [items[b], items[a]];
}
