/** What every report reads. Plain data, with each list in a fixed order so that output is reproducible. */
export interface Coverage {
  /** The absolute folder that relative paths start from. */
  root: string;
  /** Sorted by path. */
  files: FileCoverage[];
  /** The project's code that no object holds, sorted by path. Absent where that was not looked for. */
  uncompiled?: UncompiledFile[];
  /** Every test of the suite, sorted by name. Absent where `tsgcov run` was not used. */
  tests?: SuiteTest[];
  /** The folders whose sources a format may show, with their links resolved. By default, the root. Never stored. */
  textFolders?: readonly string[];
  /** The folder that the paths of lcov and Cobertura files start from. By default, the root. Never stored. */
  pathsFrom?: string;
}

/** Where shards differ on a test, the earlier value in each list wins: its worst outcome, and its freshest counts. */
export const TEST_OUTCOMES = ["failed", "passed", "skipped", "not run"] as const;
export const TEST_COUNTS = ["fresh", "carried", "none"] as const;

export interface SuiteTest {
  name: string;
  outcome: (typeof TEST_OUTCOMES)[number];
  /** `carried`: not rerun, and its earlier counts are in the report. `none`: it left none that fit the code. */
  counts: (typeof TEST_COUNTS)[number];
}

/** The functions of one source that were never compiled. */
export interface UncompiledFile {
  /** As in `FileCoverage`. */
  path: string;
  /** True when no object has any code from this source. */
  whole: boolean;
  /** Set where the report's files hold these functions too, as missed. */
  counted?: boolean;
  /** Sorted by line. `lines` are those that hold a statement, ascending. */
  functions: { name: string; line: number; endLine: number; lines: number[] }[];
}

export interface FileCoverage {
  /** Relative to the root, with `/`; absolute when the root is `/`. */
  path: string;
  /** Of the text that the counts belong to; see `digestOf`. Absent where that text is not known. */
  digest?: string;
  lines: LineCounts;
  /** Sorted by line, then name. */
  functions: FunctionCoverage[];
  /** Sorted by line. */
  branches: BranchSet[];
  /**
   * Listings of a line's branches that could not be added to another of as many, which took more and is counted in
   * their place. They are in no total. A later join takes them up again, so that its grouping does not show.
   */
  spareBranches?: BranchSet[];
  /** Sorted by line. Empty unless the build used `-fcondition-coverage`. */
  conditions: Condition[];
  /** Sorted by line. Empty unless the build used `-fpath-coverage`. */
  paths: PathSet[];
  /** Lines of code that a marker, a pattern or a plugin took out of `lines`, ascending. */
  excludedLines: number[];
  /** Which tests ran each line. Absent where no named test ran any. */
  tests?: FileTests;
  /** Written decisions that were compiled without a branch, so that nothing counted their outcomes. Sorted. */
  unmeasured?: Span[];
  /** Code that never ran though its line did, such as a lambda or a handler. Sorted. */
  missedSpans?: Span[];
  /**
   * Code that shares its line with other code, and ran. Only this takes a span off another input's `missedSpans`.
   * Sorted.
   */
  ranSpans?: Span[];
  /** What markers and patterns leave out, for a reviewer to check. Sorted by line. */
  exclusions?: Exclusion[];
}

export const EXCLUSION_KINDS = ["lines", "branches", "function", "unreachable"] as const;

/** One marker, one pair of markers, or one match of a pattern. */
export interface Exclusion {
  line: number;
  endLine: number;
  kind: (typeof EXCLUSION_KINDS)[number];
  /** The text after the marker, which may be empty. */
  reason: string;
  /** The excluded lines that ran, ascending. */
  ran: number[];
}

/** The lines of a file that named tests ran, grouped by their set of tests. */
export interface FileTests {
  /** Sorted. Each ran at least one line of the file. */
  names: string[];
  /** Sorted by first line. No two have the same tests, or a line in common. */
  groups: TestGroup[];
}

export interface TestGroup {
  /** Positions in `names`, ascending. At least one. */
  tests: number[];
  /** The lines that these tests ran and no other did, ascending. At least one. */
  lines: number[];
}

/** The lines that hold code, ascending, and how often each ran. Two lists, as a build has millions. */
export interface LineCounts {
  numbers: number[];
  counts: number[];
}

/** One function as the programmer wrote it. */
export interface FunctionCoverage {
  /** What tells it from the other functions of its file: its name, or a label that its instances share. */
  id: string;
  /** The assembler (mangled) name; of the first instance, where there are several. */
  name: string;
  line: number;
  /** 0 where the input does not say. */
  endLine: number;
  /** Calls, over all instances. */
  count: number;
  /** The template instances or constructor variants that it stands for, sorted by name. At least one. */
  instances: Instance[];
}

export interface Instance {
  name: string;
  count: number;
}

/** The branches that one function has on one line. Sets are summed when all but their counts agree. */
export interface BranchSet {
  line: number;
  /** The `id` of the function. Empty for inlined code, and for sets read from lcov files. */
  owner: string;
  /**
   * Tells apart the sets that another tool's report has on one line. For the unnamed rest of a set whose named branches
   * were joined with another's, it is how many those were. Otherwise 0.
   */
  block: number;
  /**
   * Stands for the order in which the compiler listed these branches. Compilers and optimization levels differ in
   * that, so counts are added by position only where this agrees. Absent where the input does not say.
   */
  numbering?: number;
  /** Times taken, in gcov's order; null where the deciding block never ran. */
  counts: (number | null)[];
  /** The positions in `counts` of the branches that only an exception takes, ascending. */
  throws: number[];
  /** What each of `counts` means in the source; null where that is not certain. Absent in a raw report. */
  outcomes?: (Outcome | null)[];
}

/** The block of a set from Cobertura, which says how many branches were taken but not which. Those come first. */
export const UNORDERED_BLOCK = 2 ** 32 - 2;

/** A piece of source text. Columns count bytes from 1, and the end is exclusive. */
export interface Span {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

/**
 * A branch as the programmer wrote it. The span of `true` and `false` is one term of a condition; for a range
 * `for` it starts at the colon. That of `case` and `default` is the labels that share the branch, or the
 * switch's expression for a `default` that is not written. That of `macro` is the call of the project's
 * macro that holds the decision. That of `catch` is the head of the handler that was entered.
 */
export interface Outcome extends Span {
  kind: (typeof OUTCOME_KINDS)[number];
  /** For `macro`: the term inside the macro, such as "ch >= 'a'", or the label, such as "case 3". */
  condition?: string;
  /** With a term as the `condition`: the way that it went. */
  when?: boolean;
}

export const OUTCOME_KINDS = ["true", "false", "case", "default", "macro", "catch"] as const;

/**
 * Whether the source tells a branch from its siblings. The branches of a macro share its span, so each needs a term.
 */
export function isDistinctive(outcome: Outcome | null | undefined): outcome is Outcome {
  return !!outcome && (outcome.kind !== "macro" || outcome.condition !== undefined);
}

/** One Boolean expression under masking MC/DC. */
export interface Condition {
  line: number;
  /** As in `BranchSet`. */
  owner: string;
  /** Its position among the expressions that the owner has on this line, from 0. */
  index: number;
  /** Per term, whether it was shown to decide the expression while true. */
  coveredTrue: boolean[];
  /** Likewise while false. */
  coveredFalse: boolean[];
  /** Per term, where it is in the source. Absent where that is not certain. */
  terms?: Span[];
  /**
   * Outcomes that a report marks as unreachable, ascending: twice the term, plus 1 for false. They are in no total,
   * and stand as covered in the lists so that nothing shows them as missed.
   */
  unreachable?: number[];
}

/** The prime paths of one function. */
export interface PathSet {
  /** The function's first line. */
  line: number;
  /** The `id` of the function. */
  owner: string;
  /** Paths are numbered per graph, so sets merge only where this agrees. */
  cfgChecksum: number;
  total: number;
  /** Bit N is set when path N was taken. */
  covered: bigint;
}

export function emptyFile(path: string): FileCoverage {
  return {
    path,
    lines: { numbers: [], counts: [] },
    functions: [],
    branches: [],
    conditions: [],
    paths: [],
    excludedLines: [],
  };
}

/**
 * A count from the solver, as the model holds it: never negative, and where it fits as a small integer,
 * which V8 stores without a box and prints several times faster than the same value from a Float64Array.
 */
export function modelCount(count: number): number {
  if (count < 0) return 0;
  return count < 2 ** 31 ? count | 0 : count;
}

/** How many of the lines ran, or of the branches were taken. */
export function coveredAmong(counts: readonly (number | null)[]): number {
  let covered = 0;
  for (let i = 0; i < counts.length; i++) if (counts[i]) covered++;
  return covered;
}
