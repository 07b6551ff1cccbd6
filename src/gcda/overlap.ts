import { arcCounters, type Profile } from "./profile.js";

/** Fractions of 1: how much two profiles have in common here, and how much of each lies here. */
export interface Overlap {
  common: number;
  shares: [number, number];
}

export interface FunctionOverlap extends Overlap {
  ident: number;
  /** The largest share that one arc has of either profile. */
  peak: number;
}

export function sumOfArcs({ functions }: Profile): bigint {
  let sum = 0n;
  for (const fn of functions) for (const count of arcCounters(fn)) sum += count;
  return sum;
}

export function shareOf(count: bigint | undefined, total: number): number {
  return count && total ? Number(count) / total : 0;
}

/**
 * Compares the functions that ran in either of two profiles of one object. `totals` are the sums of all
 * arcs on each side. An arc adds the lesser of its two shares.
 */
export function overlapFunctions(
  first: Profile,
  second: Profile,
  totals: readonly number[],
): FunctionOverlap[] {
  return first.functions.flatMap((fn, index) => {
    const other = second.functions[index];
    const head = (fn ?? other)?.head;
    const [ours, theirs] = [arcCounters(fn), arcCounters(other)];
    const result: FunctionOverlap = { ident: head?.ident ?? 0, common: 0, shares: [0, 0], peak: 0 };
    for (let arc = 0; arc < Math.max(ours.length, theirs.length); arc++) {
      const [a, b] = [shareOf(ours.at(arc), totals[0]), shareOf(theirs.at(arc), totals[1])];
      result.common += Math.min(a, b);
      result.shares[0] += a;
      result.shares[1] += b;
      result.peak = Math.max(result.peak, a, b);
    }
    return result.peak > 0 ? [result] : [];
  });
}
