import { FormatError } from "../../base/error.js";
import { someOf } from "../../base/words.js";
import { type Problem, PROBLEM_KINDS, problemOf } from "../../build/problem.js";
import { NEWEST_MAJOR } from "../../wire/version.js";

/** A fault makes coverage wrong or incomplete. The other kinds only help to explain it. */
export const FINDING_KINDS = {
  unreadable: { fault: true, title: "Cannot be read", advice: PROBLEM_KINDS.unreadable.advice },
  damaged: { fault: true, title: "Damaged", advice: PROBLEM_KINDS.damaged.advice },
  "damaged-object": {
    fault: true,
    title: "Objects whose types cannot be read",
    advice: "Compile them again.",
  },
  "no-notes": { fault: true, title: "Counts without notes", advice: PROBLEM_KINDS["no-notes"].advice },
  "ambiguous-notes": {
    fault: true,
    title: "Counts that fit several notes files",
    advice: PROBLEM_KINDS["ambiguous-notes"].advice,
  },
  "no-program": {
    fault: true,
    title: "Profiles that fit no program",
    advice: PROBLEM_KINDS["no-program"].advice,
  },
  "ambiguous-program": {
    fault: true,
    title: "Profiles that fit several programs",
    advice: PROBLEM_KINDS["ambiguous-program"].advice,
  },
  "empty-profile": { fault: true, title: "Empty profiles", advice: PROBLEM_KINDS["empty-profile"].advice },
  stale: { fault: true, title: "Stale counts", advice: PROBLEM_KINDS.stale.advice },
  flow: {
    fault: true,
    title: "Flow that does not add up",
    advice:
      "If threads share the code, build with -fprofile-update=atomic. A child of fork, or a signal handler, can do this too.",
  },
  "source-newer": {
    fault: true,
    title: "Sources newer than their notes",
    advice: "Counts may be shown on the wrong lines. Rebuild, and run the program again.",
  },
  "graph-differs": {
    fault: false,
    title: "Functions whose graph differs between objects",
    advice: "Other flags or macros do this. A report sums their lines, and keeps unlike branches apart.",
  },
  obsolete: { fault: false, title: "Left behind by an earlier build", advice: PROBLEM_KINDS.obsolete.advice },
  "source-missing": {
    fault: false,
    title: "Sources not found",
    advice: "If they are elsewhere, give --root DIR.",
  },
  "newer-version": {
    fault: false,
    title: `From a newer GCC, read as GCC ${NEWEST_MAJOR}`,
    advice: PROBLEM_KINDS["newer-version"].advice,
  },
} satisfies Record<string, { fault: boolean; title: string; advice: string }>;

type FindingKind = keyof typeof FINDING_KINDS;

export interface Finding {
  kind: FindingKind;
  file: string;
  message: string;
  /** For damage: where it is, in bytes. */
  offset?: number;
  /** The assembler names of the functions concerned. */
  functions?: string[];
  /** For stale counts: what became of the functions since they were counted. */
  changes?: FunctionChanges;
  /** The notes files concerned, where `file` is a source. */
  objects?: string[];
}

export interface FunctionChanges {
  moved: string[];
  changedShape: string[];
  added: string[];
  /** Only a number: their names were in the old notes. */
  removed: number;
}

export function isFault({ kind }: Finding): boolean {
  return FINDING_KINDS[kind].fault;
}

export type LocatedProblem = Problem & Pick<Finding, "offset">;

/** As `problemOf`, with the place of any damage. */
export function locatedProblemOf(error: unknown): LocatedProblem {
  return { ...problemOf(error), offset: error instanceof FormatError ? error.offset : undefined };
}

/** Each kind of problem that `check` can meet is also a kind of finding. Only `no-notes` comes without a detail. */
export function findingOf({ kind, file, detail = "no notes file fits it", offset }: LocatedProblem): Finding {
  return { kind: kind as FindingKind, file, message: detail, offset };
}

const NAMES_SHOWN = 8;

/** A list for a message. The finding's other fields hold all of it. */
export function listed(names: readonly string[]): string {
  return someOf(names, NAMES_SHOWN);
}
