// What a report gains from being set against a change (`--diff`) and against an earlier report (`--baseline`).
// Every path is as the report spells it, and every line number is of today's text.
import { cached } from "../base/lists.js";
import { counted, someOf } from "../base/words.js";
import type { BranchSet, Condition, Coverage, FileCoverage, FunctionCoverage } from "../coverage/model.js";

export interface Review {
  coverage: Coverage;
  /** The changed lines, when a diff was given. */
  changes?: Changes;
  /** What else that diff says. */
  diff?: DiffSummary;
  /** An earlier report. A file that was renamed since has its present path. */
  baseline?: Coverage;
  /** That report, followed line by line to this one. */
  comparison?: BaselineComparison;
  /** The doubts of `diff` and of `comparison`, each once. */
  doubts?: string[];
}

/**
 * The digest of a file whose source was edited after it was measured. It is git's id for "no object", which no text
 * has.
 */
export const LOST_TEXT = "0".repeat(40);

/** Whether tsgcov measured a file itself, and so has all of its branches and functions. */
export type IsBuilt = (file: FileCoverage) => boolean;

/** A list of the one message that names some paths, or an empty list if there are none. */
export function naming(paths: readonly string[], message: (list: string) => string): string[] {
  return paths.length > 0 ? [message(someOf([...new Set(paths)]))] : [];
}

/** The added or changed lines of each file, ascending. */
export type Changes = Map<string, number[]>;

/** The earlier path of each renamed file, by its present one. */
type Renames = Map<string, string>;

export interface DiffSummary {
  /** What the sources are compared with, as "origin/main (1a2b3c4)" or "the diff in pr.diff". */
  subject: string;
  renamed: Renames;
  /** The sources that the change deletes, sorted. */
  deleted: string[];
  /** The reported files from which it only removes lines, sorted. */
  removedOnly: string[];
  /** Why the coverage of the changed lines may not be the truth, such as a stale build. Each is a sentence or two. */
  doubts: string[];
  /** With `--count-uncompiled`, the changed lines that the report still lacks, such as those of another platform. */
  uncompiled?: FileCoverage[];
}

export interface BaselineComparison {
  /** The baseline's file, as the user named it. */
  subject: string;
  /** What the baseline covered and this report misses, by path. Only files with some are listed, in order. */
  lost: Map<string, Shift>;
  /** What the baseline missed and this report covers, likewise. */
  gained: Map<string, Shift>;
  renamed: Renames;
  /** Why more may be lost than is listed, such as a file whose earlier text was not found. */
  doubts: string[];
}

/** The code of one file that went from covered to missed, or the other way. Code that was edited is in neither. */
export interface Shift {
  /** Ascending. A lost line has no count in the report if its function is no longer compiled. */
  lines: number[];
  functions: FunctionCoverage[];
  /** Sorted by line, as are `conditions`. */
  branches: BranchOutcome[];
  conditions: ConditionOutcome[];
}

/** One of the counts of a set. */
export interface BranchOutcome {
  set: BranchSet;
  index: number;
  /**
   * Set where only the number of outcomes that shifted is known, so that this one may stand for another of its line.
   */
  isStandIn?: true;
}

/** One of the two cases that MC/DC asks of a term. */
export interface ConditionOutcome {
  condition: Condition;
  term: number;
  value: boolean;
}

/**
 * A set of outcomes. Two objects may stand for one outcome, so each is known by its branch set or condition and its
 * position there.
 */
export class OutcomeSet {
  private readonly places = new Map<BranchSet | Condition, Set<number>>();

  constructor(outcomes: readonly (BranchOutcome | ConditionOutcome)[] = []) {
    for (const outcome of outcomes) this.add(outcome);
  }

  /** Gives whether it was new. */
  add(outcome: BranchOutcome | ConditionOutcome): boolean {
    const [owner, place] = keyOf(outcome);
    const places = cached(this.places, owner, () => new Set<number>());
    return places.size < places.add(place).size;
  }

  has(outcome: BranchOutcome | ConditionOutcome | undefined): boolean {
    const [owner, place] = outcome ? keyOf(outcome) : [];
    return this.places.get(owner!)?.has(place!) ?? false;
  }
}

function keyOf(outcome: BranchOutcome | ConditionOutcome): [BranchSet | Condition, number] {
  return "set" in outcome
    ? [outcome.set, outcome.index]
    : [outcome.condition, 2 * outcome.term + Number(outcome.value)];
}

/** How many lines and outcomes shifted. The outcomes on a line that shifted count too. */
export function shiftSize(shifts: ReadonlyMap<string, Shift>): { lines: number; outcomes: number } {
  const size = { lines: 0, outcomes: 0 };
  for (const { lines, branches, conditions } of shifts.values()) {
    size.lines += lines.length;
    size.outcomes += branches.length + conditions.length;
  }
  return size;
}

/** As "3 lines and 1 outcome", or "nothing". */
export function shiftTotal(shifts: ReadonlyMap<string, Shift>): string {
  const { lines, outcomes } = shiftSize(shifts);
  const parts = [lines > 0 && counted(lines, "line"), outcomes > 0 && counted(outcomes, "outcome")];
  return parts.filter(Boolean).join(" and ") || "nothing";
}
