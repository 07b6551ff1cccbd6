// The histogram of arc counts in the program summaries of GCC 4.8 to 8.
import type { Bucket } from "./records.js";

/** Each power of two is split into four buckets; the values below 4 have one each. */
export function bucketIndex(value: bigint): number {
  const unsigned = BigInt.asUintN(64, value);
  if (unsigned < 4n) return Number(unsigned);
  const shift = unsigned.toString(2).length - 3;
  return 4 * shift + Number(unsigned >> BigInt(shift));
}

/** Files portions of counters under the buckets that their least values belong to. */
function regroup(portions: Iterable<Omit<Bucket, "index">>): Bucket[] {
  const buckets = new Map<number, Bucket>();
  for (const { counters, least, sum } of portions) {
    const index = bucketIndex(least);
    const bucket = buckets.get(index) ?? { index, counters: 0, least, sum: 0n };
    bucket.counters += counters;
    bucket.sum += sum;
    if (least < bucket.least) bucket.least = least;
    buckets.set(index, bucket);
  }
  return [...buckets.values()].sort((a, b) => a.index - b.index);
}

/** A histogram does not say which counter is which, so the largest of one run go with the largest of the other. */
export function mergeHistograms(earlier: readonly Bucket[], later: readonly Bucket[]): Bucket[] {
  const stacks = [earlier, later].map((buckets) =>
    buckets.filter(({ counters }) => counters > 0).map((bucket) => ({ ...bucket })),
  );
  const portions: Omit<Bucket, "index">[] = [];
  while (stacks.every((stack) => stack.length > 0)) {
    const counters = Math.min(...stacks.map((stack) => stack[stack.length - 1].counters));
    const [a, b] = stacks.map((stack) => takeLargest(stack, counters));
    portions.push({ counters, least: a.least + b.least, sum: a.sum + b.sum });
  }
  return regroup([...portions, ...stacks.flat()]);
}

/** Part of a bucket is taken at the bucket's least value, and its last counters get what remains of the sum. */
function takeLargest(stack: Bucket[], counters: number): { least: bigint; sum: bigint } {
  const top = stack[stack.length - 1];
  const sum = counters < top.counters ? BigInt(counters) * top.least : top.sum;
  top.counters -= counters;
  top.sum -= sum;
  if (top.counters === 0) stack.pop();
  return { least: top.least, sum };
}

export function weighHistogram(buckets: readonly Bucket[], weight: bigint): Bucket[] {
  return regroup(
    buckets.map(({ counters, least, sum }) => ({ counters, least: least * weight, sum: sum * weight })),
  );
}
