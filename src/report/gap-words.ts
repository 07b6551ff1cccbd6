/** One missed outcome in words, with what a test of it needs. */
import { append } from "../base/lists.js";
import { type BranchSet, isDistinctive } from "../coverage/model.js";
import type { MissedOutcome } from "../review/gaps.js";
import type { BranchOutcome, ConditionOutcome } from "../review/review.js";
import { neededValues } from "./needed-values.js";
import { missedBranches, missedConditions, nameBranches, quoteOf, type Quoter } from "./outcome-words.js";

/** As "`n < 0` was never true". */
export function missWords({ branch, condition }: MissedOutcome, quoter: Quoter): string {
  return (branch ? branchWords(branch, quoter) : caseWords(condition!, quoter)) + advice(condition, quoter);
}

/**
 * As `missWords`, but outcomes that a reader need not tell apart get the same words: those of a condition that was
 * never reached, and those without a name.
 */
export function sharedMissWords(outcome: MissedOutcome, quoter: Quoter): string {
  const { branch } = outcome;
  if (!branch) return missWords(outcome, quoter);
  const { set } = branch;
  const siblings = partOf(set, siblingsOf(branch));
  if (isNamed(branch) && siblings.counts.some(Boolean)) return missWords(outcome, quoter);
  const sentences = missedBranches(nameBranches([outcome.span ? siblings : set], quoter), quoter);
  return outcome.span && sentences.length > 1 ? missWords(outcome, quoter) : sentences.at(-1)!.words;
}

function isNamed({ set, index }: BranchOutcome): boolean {
  return isDistinctive(set.outcomes?.[index]);
}

/** The positions of a set's branches, by the piece of source that they come from. A switch may have thousands. */
const piecesBySet = new WeakMap<BranchSet, Map<string, number[]>>();

/** The positions of the branches that come from the same piece of source as this one. */
function siblingsOf({ set, index }: BranchOutcome): number[] {
  const keyOf = (position: number): string => {
    const { line, column, endLine, endColumn } = set.outcomes?.[position] ?? {};
    return [line, column, endLine, endColumn].join();
  };
  if (!piecesBySet.has(set)) {
    const pieces = new Map<string, number[]>();
    set.counts.forEach((_, position) => append(pieces, keyOf(position), position));
    piecesBySet.set(set, pieces);
  }
  return piecesBySet.get(set)!.get(keyOf(index))!;
}

function partOf(
  set: BranchSet,
  positions: number[],
  countAt = (position: number) => set.counts[position],
): BranchSet {
  return {
    ...set,
    counts: positions.map(countAt),
    throws: [],
    outcomes: positions.map((position) => set.outcomes?.[position] ?? null),
  };
}

function branchWords(branch: BranchOutcome, quoter: Quoter): string {
  if (!isNamed(branch)) return `${branchName(branch, quoter)} was never taken`;
  // As if it were the only one that is missed, so that the sentence is about it alone.
  const alone = partOf(branch.set, siblingsOf(branch), (position) => Number(position !== branch.index));
  return missedBranches(nameBranches([alone], quoter), quoter)[0].words;
}

/** The piece of source that a branch belongs to, or else its position. */
export function branchName(branch: BranchOutcome, quoter: Quoter): string {
  const { set, index } = branch;
  const position = `branch ${index + 1} of ${set.counts.length}`;
  const outcome = set.outcomes?.[index];
  if (!outcome) return position;
  const [{ name }] = nameBranches([partOf(set, [index])], quoter).named;
  return isNamed(branch) ? name : `${position} in ${name}`;
}

function caseWords({ condition, term, value }: ConditionOutcome, quoter: Quoter): string {
  const covered = (side: boolean): boolean[] =>
    condition.coveredTrue.map((_, i) => i !== term || side !== value);
  return missedConditions(
    [{ ...condition, coveredTrue: covered(true), coveredFalse: covered(false) }],
    quoter,
  )[0].words;
}

/** As "; test it with `a` true and `c` false". Empty where the other terms do not matter, or are not known. */
export function advice(outcome: ConditionOutcome | undefined, quoter: Quoter): string {
  const { source } = quoter;
  if (!outcome || !source) return "";
  const needs = neededValues(outcome, source).map(
    ({ extent, value }) => `${quoteOf(extent, quoter)} ${value}`,
  );
  if (needs.length === 0) return "";
  return `; test it with ${[needs.slice(0, -1).join(", "), needs.at(-1)].filter(Boolean).join(" and ")}`;
}
