import { FormatError } from "../base/error.js";
import { StaleCountsError } from "../gcda/match.js";
import { FileError } from "../io/errors.js";
import { NEWEST_MAJOR } from "../wire/version.js";

/** Something wrong with one input. The rest of the work goes on. */
export interface Problem {
  kind: ProblemKind;
  file: string;
  /** What is wrong with it, where the kind does not say all. */
  detail?: string;
  /** Set on a `damaged` file that was to be a report or a log, and not notes or counts. */
  isReport?: true;
}

export type ProblemKind = keyof typeof PROBLEM_KINDS;

/** For each kind: whether input was lost, so that the result is partial; what happened; and what the user can do. */
export const PROBLEM_KINDS = {
  unreadable: { unusable: true, summary: "could not be read", advice: "Check its permissions." },
  damaged: {
    unusable: true,
    summary: "damaged, and left out",
    advice: "Rebuild for new notes; for new counts, delete them and run the program again.",
  },
  "bad-dump": {
    unusable: true,
    summary: "counts that a device did not send whole",
    advice: "The other dumps are counted. Capture the log again, with flow control if the line drops bytes.",
  },
  stale: {
    unusable: true,
    summary: "counts of another build, so their code is shown as never run",
    advice: 'Run "tsgcov reset", then the program again.',
  },
  "other-remarks": {
    unusable: true,
    summary: "optimization records of another revision, left out",
    advice: "Make both builds from the same sources.",
  },
  "damaged-remarks": {
    unusable: true,
    summary: "optimization records that cannot be read, left out",
    advice: "Compile their sources again, with -fsave-optimization-record.",
  },
  "no-notes": {
    unusable: true,
    summary: "counts without notes, left out",
    advice: "Also name the folder that holds the .gcno files.",
  },
  "ambiguous-notes": {
    unusable: true,
    summary: "counts that fit several notes files, left out",
    advice: "Name only the build that they belong to.",
  },
  "no-program": {
    unusable: true,
    summary: "a profile that fits no program, left out",
    advice:
      'Also name the folder that holds the program. If it was rebuilt since, run "tsgcov reset", then the program again.',
  },
  "ambiguous-program": {
    unusable: true,
    summary: "counts that fit several programs; those of the code that differs are left out",
    advice:
      "Link with -Wl,--build-id, put %p in LLVM_PROFILE_FILE, and name the raw profiles in place of a .profdata.",
  },
  "empty-profile": {
    unusable: false,
    summary: "an empty profile: its program crashed, was killed or still runs",
    advice: "To keep the counts of such a run, see continuous mode in docs/clang.md.",
  },
  "outdated-program": {
    unusable: false,
    summary: "built from an older text of a source, so that part of it is left out",
    advice: "Build it again, or delete it.",
  },
  obsolete: {
    unusable: false,
    summary: "notes that an earlier build left behind, so not counted",
    advice: "Delete them and their .gcda files, or build in an empty folder.",
  },
  "other-revision": {
    unusable: true,
    summary: "an input counted another text of this source, and those counts are left out",
    advice: "Join only reports of one revision, or leave a generated source out with --exclude.",
  },
  "other-text": {
    unusable: false,
    summary:
      "the report is of another text than this checkout has, so its markers are not applied, and pages may show counts on the wrong lines",
    advice: "Check out the revision that was measured.",
  },
  "branches-not-added": {
    unusable: false,
    summary:
      "its reports do not say which branch is which, so the best of them counts, and the figure may be too low",
    advice: "Join tsgcov's JSON (-f json), which names each branch.",
  },
  "newer-version": {
    unusable: false,
    summary: `from a newer GCC, read as GCC ${NEWEST_MAJOR}`,
    advice: "If the figures look wrong, upgrade tsgcov.",
  },
  raced: {
    unusable: false,
    summary: "counts that do not add up; negative ones are taken as 0",
    advice: "If threads share the code, build with -fprofile-update=atomic.",
  },
  inexact: {
    unusable: false,
    summary: "counts above 2^53, which are rounded",
    advice: '"tsgcov dump" shows them exactly.',
  },
  "ambiguous-source": {
    unusable: false,
    summary: "a source that could be several files, so none was chosen",
    advice: "Settle it with --path-map OLD=NEW.",
  },
  "source-mismatch": {
    unusable: false,
    summary: "source missing or too short; the counts are kept",
    advice:
      "If the sources are elsewhere, give --root DIR or --path-map OLD=NEW. If one was deleted, delete its .gcno and .gcda files.",
  },
  "outside-project": {
    unusable: false,
    summary: "named by a report, but outside the project, so left out",
    advice: "If you trust the report and these are its sources, give a --root that holds them.",
  },
  "source-edited": {
    unusable: false,
    summary: "edited since the build, so counts and markers may be on the wrong lines",
    advice: "Build and run again.",
  },
  unsearched: {
    unusable: false,
    summary: "not searched for code that was never compiled",
    advice: "Name a build, and its project with --root or --include; see docs/uncompiled.md.",
  },
  "never-ran": {
    unusable: false,
    summary: "nothing has written counts, so nothing is covered",
    advice: "Run the program; if it wrote its counts elsewhere, name that folder too.",
  },
  "test-record": {
    unusable: false,
    summary: "a test's record that cannot be read, so its lines do not name it",
    advice: '"tsgcov run" records it again.',
  },
  "old-test-record": {
    unusable: false,
    summary: "edited since some tests were recorded, so its new lines may not name them",
    advice: '"tsgcov run" records them again.',
  },
  "untrusted-counts": {
    unusable: false,
    summary: "counts that the compiler is known to get wrong",
    advice: 'See "Counts that the compiler gets wrong" in docs/branches.md.',
  },
  vendored: {
    unusable: false,
    summary: "a copy of a well-known library, which makes up much of the total",
    advice: "Leave it out, with its macros, by --foreign GLOB.",
  },
  marker: {
    unusable: false,
    summary: "an exclusion marker that has no effect",
    advice: "Correct or remove it; docs/report.md lists the markers.",
  },
} satisfies Record<string, { unusable: boolean; summary: string; advice: string }>;

/** What is said of a `damaged` report, for which the advice on notes and counts would not fit. */
export const DAMAGED_REPORT = {
  unusable: true,
  summary: "could not be read as a report, and is left out",
  advice:
    "A named file must be lcov, Cobertura, the JSON of tsgcov, gcovr or llvm-cov, or a device's log with counts in it. If it is, have the job that wrote it write it again.",
};

/** Whether some input could not be used, so that the result is partial. */
export function isUnusable(problem: Problem): boolean {
  return PROBLEM_KINDS[problem.kind].unusable;
}

/** The problem that an error from reading a file stands for. Any other error is thrown on. */
export function problemOf(error: unknown): Problem {
  if (error instanceof StaleCountsError) return { kind: "stale", file: error.file, detail: error.reason };
  if (error instanceof FileError) return { kind: "unreadable", file: error.file, detail: error.reason };
  if (!(error instanceof FormatError)) throw error;
  return { kind: "damaged", file: error.file, detail: error.message.slice(error.file.length + 2) };
}

/** As `problemOf`, for a file that was to be a report or a log. */
export function reportProblemOf(error: unknown): Problem {
  return { ...problemOf(error), ...(error instanceof FormatError && { isReport: true }) };
}

/**
 * The result of `read`. If it meets a problem with its input, that is added to `problems`, and the result is undefined.
 */
export function orProblem<T>(problems: Problem[], read: () => T, describe = problemOf): T | undefined {
  try {
    return read();
  } catch (error) {
    problems.push(describe(error));
    return undefined;
  }
}
