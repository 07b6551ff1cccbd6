/** How the output of each GCC release's gcov differs from the others'. The differences in flags are in flags.ts. */
import { cached } from "../../base/lists.js";
import { NEWEST_MAJOR } from "../../wire/version.js";

export const OLDEST_GCOV = 9;
export const NEWEST_GCOV = NEWEST_MAJOR;

/** The release that brought each behaviour. All later ones keep it. */
const SINCE = {
  /** Before, JSON numbers went through printf's `%g`, which keeps six digits. */
  jsonIntegers: 10,
  /** `a.gcda` gives `a.gcov.json.gz`, not `a.gcda.gcov.json.gz`, and `-p` and `-x` apply to the name. */
  jsonNamedByStem: 11,
  /** With JSON, stdout has a blank line after each source and names the file that it creates. */
  jsonAnnounced: 11,
  /** A line's `function_name` goes back to the outer function where an inner one ends. */
  jsonNestsFunctions: 11,
  /** The last line of stdout sums up all sources. */
  grandTotal: 11,
  /** Before, `-w` showed the exit block as number 0. */
  numbersExitBlock: 11,
  /** Before, its demangler got the types after a lambda wrong; see lambda-names.ts. */
  numbersLambdasOnce: 11,
  /** Before, the exit code was 0 whatever went wrong with a file. */
  exitCodes: 12,
  /** Before, a backslash in a JSON string was written as `\n`. */
  jsonEscapesBackslash: 12,
  /** Before, a counts file that ends inside a record was no error. */
  noticesCutCounts: 13,
  /** Before, JSON keys came in the order of a hash table. */
  jsonKeysInOrder: 13,
  /** Summaries count each group member's own lines and branches, besides the lines that they share. */
  summariesCountGroups: 13,
  /** `(fallthrough)` and `(throw)` also follow a branch that was never executed. */
  labelsUnexecutedBranches: 13,
  /** JSON format 2: block numbers, calls and conditions. */
  jsonFormat2: 14,
  /** `-a` shows a block's number in the function, not its position on the line. */
  blocksByNumber: 14,
  /** Condition coverage, which `-g` lists. */
  conditions: 14,
  /** Prime path coverage, which `-e` lists and JSON always has. */
  primePaths: 15,
  /** `-f` shows branches, calls, conditions and paths as well as lines. */
  fullFunctionSummaries: 15,
  /** A source's lines reach to the end of its last function, not only to the last line with code. */
  linesReachFunctionEnd: 15,
} as const;

export type GcovDialect = { readonly major: number } & {
  readonly [Behaviour in keyof typeof SINCE]: boolean;
};

const dialects = new Map<number, GcovDialect>();

/** The dialect of one GCC major version, or of the nearest that there is. */
export function dialectOf(gccMajor: number): GcovDialect {
  const major = Math.min(Math.max(gccMajor, OLDEST_GCOV), NEWEST_GCOV);
  return cached(dialects, major, () => {
    const behaviours = Object.entries(SINCE).map(([behaviour, since]) => [behaviour, major >= since]);
    return { major, ...Object.fromEntries(behaviours) } as GcovDialect;
  });
}

export function newerDialect(a: GcovDialect | undefined, b: GcovDialect): GcovDialect {
  return a && a.major >= b.major ? a : b;
}

export function firstRelease(dialect: GcovDialect): string {
  return `${dialect.major}.1.0`;
}
