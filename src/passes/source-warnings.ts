// Warns of what the sources show to be wrong with the figures.
import { isPseudoFile } from "../build/recorded.js";
import { someOf } from "../base/words.js";
import type { Problem } from "../build/problem.js";
import { ascending } from "../coverage/merge.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { FileError } from "../io/errors.js";
import { basename, resolve } from "../io/paths.js";
import type { Miscount } from "../source/c/miscounts.js";
import type { PassContext } from "./context.js";

/** Warns of the sources of a build that are gone, or were edited since; and of calls that spoil their counts. */
export function warnOfChangedSources(
  coverage: Coverage,
  { root, measurement, sources, verdicts, problems }: PassContext,
): Coverage {
  // A file that only came from an earlier report is not expected on this disk, and an ambiguous one has its warning.
  const builtAt = new Map(measurement.sources.map((source) => [source.path, source.builtAt]));
  for (const { kind, file } of problems) if (kind === "ambiguous-source") builtAt.delete(resolve(file));
  for (const { path: file, lines } of coverage.files) {
    const path = resolve(root, file);
    if (!builtAt.has(path) || isPseudoFile(path)) continue;
    const verdict = verdicts.of(path);
    if (verdict && verdict.state !== "edited") {
      if (verdict.miscounts) problems.push(...miscountProblems(file, lines, verdict.miscounts));
      continue;
    }
    const source = sources.read(path);
    if (source instanceof FileError) problems.push({ kind: "source-mismatch", file, detail: source.reason });
    else if (verdict) {
      // One that is older than the build, and too short, is more likely another file of that name.
      const kind = source.modifiedAt > builtAt.get(path)! ? "source-edited" : "source-mismatch";
      problems.push({ kind, file, detail: verdict.reason });
    }
  }
  return coverage;
}

const MISCOUNTS: Record<Miscount["cause"], string> = {
  longjmp: "with clang's --coverage, code that a longjmp skips may be shown as run",
  vfork: "the child of vfork shares the counters, so code may be shown as missed, or counted twice",
  "lost-arc":
    "clang's --coverage did not count one of the branches, so some that were taken may be shown as missed",
};

/** One for each cause, in a source that ran. */
function miscountProblems(
  file: string,
  { numbers, counts }: FileCoverage["lines"],
  all: readonly Miscount[],
): Problem[] {
  const ran = new Set(numbers.filter((_, i) => counts[i] > 0));
  const met = all.filter(({ line, ifRun }) => (ifRun ? ran.has(line) : ran.size > 0));
  return Object.entries(MISCOUNTS).flatMap(([cause, detail]): Problem[] => {
    const lines = ascending(met.filter((each) => each.cause === cause).map(({ line }) => line));
    return lines.length > 0
      ? [{ kind: "untrusted-counts", file: `${file}:${someOf(lines.map(String))}`, detail }]
      : [];
  });
}

/** Libraries that projects copy into their own tree as one file. */
const OFTEN_COPIED =
  /^(?:(?:catch2?|catch_amalgamated|doctest|acutest|greatest|utest|munit|unity|json|httplib|CLI11|cxxopts|toml|stb_\w+|miniaudio)\.(?:h|hpp|c|cpp)|(?:sqlite3|miniz|mongoose|duktape|lodepng)\.c|(?:gtest|gmock|gmock-gtest)-all\.cc|(?:pugixml|tinyxml2|simdjson)\.cpp)$/;
/** A short file of such a name is more likely the project's own. */
const FEWEST_COPIED_LINES = 500;
const DOMINANT_SHARE = 1 / 3;

/** Suggests `--foreign` where one well-known file is a large part of the total. */
export function warnOfVendored(coverage: Coverage, { problems }: PassContext): Coverage {
  const total = coverage.files.reduce((sum, { lines }) => sum + lines.numbers.length, 0);
  for (const { path, lines } of coverage.files) {
    const { length } = lines.numbers;
    if (length < Math.max(FEWEST_COPIED_LINES, DOMINANT_SHARE * total) || length === total) continue;
    if (OFTEN_COPIED.test(basename(path)))
      problems.push({
        kind: "vendored",
        file: path,
        detail: `${Math.floor((100 * length) / total)}% of the lines`,
      });
  }
  return coverage;
}
