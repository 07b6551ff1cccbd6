/** `--help` and `--version`. lcov and gcovr read both to learn which flags and JSON format to expect. */
import { type Dialect, firstRelease } from "./dialect.js";
import type { Flag } from "./flags.js";

export function helpText(flags: Flag[]): string {
  const rows = flags.map((flag) => `  ${spelling(flag).padEnd(33)} ${flag.help}`);
  return [
    "Usage: tsgcov gcov [OPTION...] FILE...",
    "       tsgcov-gcov [OPTION...] FILE...",
    "",
    "Annotate sources with their counts, as gcov does. Each FILE is a source, object, notes or counts file.",
    "",
    // lcov takes the first long flag of each line, so each flag has one line.
    ...rows,
    "",
    "tsgcov gcov gives each file the output of its own compiler's gcov; tsgcov-gcov gives the newest gcov's.",
    "Set TSGCOV_GCOV_VERSION to a GCC major version to get that gcov's flags and output from both.",
    "",
    "Examples:",
    "  tsgcov gcov -b -o build src/main.c",
    "  TSGCOV_GCOV_VERSION=12 tsgcov-gcov build/main.gcda",
    "",
  ].join("\n");
}

function spelling({ short, long, value, defaultValue }: Flag): string {
  const suffix = !value ? "" : defaultValue ? `[=${value}]` : ` ${value}`;
  return `${short ? `-${short[0]},` : "   "} --${long[0]}${suffix}`;
}

/** Callers skip what is in parentheses, and take the number after it as GCC's version. */
export function versionText(dialect: Dialect, tsgcovVersion: string): string {
  const format = dialect.jsonFormat2 ? "JSON format version: 2\n" : "";
  return `gcov (tsgcov ${tsgcovVersion}) ${firstRelease(dialect)}\n${format}`;
}
