// What a report gains from being set against a change (`--diff`) and against an earlier report (`--baseline`).
// Every path is as the report spells it, and every line number is of today's text.
import type { BranchSet, Condition, Coverage, FunctionCoverage } from "../coverage/model.js";

export interface Review {
  coverage: Coverage;
  /** The changed lines, when a diff was given. */
  changes?: Changes;
  /** What else that diff says. */
  diff?: DiffSummary;
  /** An earlier report. A file that was renamed since has its present path. */
  baseline?: Coverage;
  /** That report, followed line by line to this one. */
  comparison?: Comparison;
  /** Why the changed, lost or gained code may not be all there is, such as a stale build. Each is a sentence or two. */
  doubts?: string[];
}

/** The added or changed lines of each file, ascending. */
export type Changes = Map<string, number[]>;

/** The earlier path of each renamed file, by its present one. */
export type Renames = Map<string, string>;

export interface DiffSummary {
  /** What the sources are compared with, as "origin/main (1a2b3c4)" or "the diff in pr.diff". */
  subject: string;
  renamed: Renames;
  /** The sources that the change deletes, sorted. */
  deleted: string[];
  /** The reported files from which it only removes lines, sorted. */
  removedOnly: string[];
}

export interface Comparison {
  /** The baseline's file, as the user named it. */
  subject: string;
  /** What the baseline covered and this report misses, by path. Only files with some are listed, in order. */
  lost: Map<string, Shift>;
  /** What the baseline missed and this report covers, likewise. */
  gained: Map<string, Shift>;
  renamed: Renames;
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
}

/** One of the two cases that MC/DC asks of a term. */
export interface ConditionOutcome {
  condition: Condition;
  term: number;
  value: boolean;
}
