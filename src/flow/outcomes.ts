// Reads the counters that are sets of bits: those of `-fcondition-coverage` and `-fpath-coverage`.
import {
  COUNTER_CONDITIONS,
  COUNTER_PATHS,
  counterBits,
  type Counts,
  type FunctionCounts,
  spanOf,
} from "../gcda/counts.js";
import type { FunctionBody } from "../gcno/notes.js";

/** The outcomes of one Boolean expression. Bit N of each set is term N. */
export interface ConditionOutcomes {
  terms: number;
  coveredTrue: bigint;
  coveredFalse: bigint;
}

/** The conditions of a function, by the block that each belongs to. */
export function conditionsOf(
  fn: FunctionBody,
  counts?: Counts,
  found?: FunctionCounts,
): Map<number, ConditionOutcomes> {
  const span = spanOf(found, COUNTER_CONDITIONS);
  const bits = (index: number): bigint => (counts && span ? counterBits(counts, span, index) : 0n);
  const byBlock = new Map<number, ConditionOutcomes>();
  fn.conditions.forEach(({ block, terms }, i) => {
    const earlier = byBlock.get(block);
    const coveredTrue = bits(2 * i) | (earlier?.coveredTrue ?? 0n);
    const coveredFalse = bits(2 * i + 1) | (earlier?.coveredFalse ?? 0n);
    byBlock.set(block, { terms, coveredTrue, coveredFalse });
  });
  return byBlock;
}

/** The prime paths that a function took, as a set: bit N is path N. */
export function pathsTaken(fn: FunctionBody, counts?: Counts, found?: FunctionCounts): bigint {
  const span = spanOf(found, COUNTER_PATHS);
  if (!counts || !span || span.offset < 0) return 0n;
  const words = Array.from({ length: span.length }, (_, i) =>
    counterBits(counts, span, i).toString(16).padStart(16, "0"),
  );
  return BigInt.asUintN(fn.pathCount, BigInt(`0x0${words.reverse().join("")}`));
}
