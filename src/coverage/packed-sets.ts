// Sets of branches as flat bytes.
import type { Packer, Unpacker } from "../base/packing.js";
import { type BranchSet, type Outcome, OUTCOME_KINDS } from "./model.js";

/**
 * Stands for the count of a branch that was never reached, and for a numbering, a list or an outcome that is absent.
 */
const NONE = -1;

export function packSets(out: Packer, sets: readonly BranchSet[]): void {
  out.number(sets.length);
  for (const set of sets) packSet(out, set);
}

export function unpackSets(input: Unpacker): BranchSet[] {
  const sets = new Array<BranchSet>(input.number());
  for (let i = 0; i < sets.length; i++) sets[i] = unpackSet(input);
  return sets;
}

function packSet(out: Packer, { line, owner, block, numbering, counts, throws, outcomes }: BranchSet): void {
  out.number(line);
  out.value(owner);
  out.number(block);
  out.number(numbering ?? NONE);
  out.number(counts.length);
  for (const count of counts) out.number(count ?? NONE);
  out.numbers(throws);
  out.number(outcomes?.length ?? NONE);
  if (outcomes) for (const outcome of outcomes) packOutcome(out, outcome);
}

function unpackSet(input: Unpacker): BranchSet {
  const line = input.number();
  const owner = input.value<string>();
  const block = input.number();
  const numbering = input.number();
  const counts = new Array<number | null>(input.number());
  for (let i = 0; i < counts.length; i++) {
    const count = input.number();
    counts[i] = count === NONE ? null : count;
  }
  const throws = input.numbers();
  const outcomes = unpackOutcomes(input);
  if (numbering === NONE) return { line, owner, block, counts, throws, ...(outcomes && { outcomes }) };
  return outcomes
    ? { line, owner, block, numbering, counts, throws, outcomes }
    : { line, owner, block, numbering, counts, throws };
}

function packOutcome(out: Packer, outcome: Outcome | null): void {
  out.number(outcome ? OUTCOME_KINDS.indexOf(outcome.kind) : NONE);
  if (!outcome) return;
  out.number(outcome.line);
  out.number(outcome.column);
  out.number(outcome.endLine);
  out.number(outcome.endColumn);
  if (outcome.kind !== "macro") return;
  out.value(outcome.condition);
  out.value(outcome.when);
}

function unpackOutcomes(input: Unpacker): BranchSet["outcomes"] {
  const length = input.number();
  if (length === NONE) return undefined;
  const outcomes = new Array<Outcome | null>(length);
  for (let i = 0; i < length; i++) outcomes[i] = unpackOutcome(input);
  return outcomes;
}

function unpackOutcome(input: Unpacker): Outcome | null {
  const kind = input.number();
  if (kind === NONE) return null;
  const outcome: Outcome = {
    kind: OUTCOME_KINDS[kind],
    line: input.number(),
    column: input.number(),
    endLine: input.number(),
    endColumn: input.number(),
  };
  if (outcome.kind !== "macro") return outcome;
  const condition = input.value<string | undefined>();
  const when = input.value<boolean | undefined>();
  if (condition !== undefined) outcome.condition = condition;
  if (when !== undefined) outcome.when = when;
  return outcome;
}
