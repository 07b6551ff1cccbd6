// Warns of what the sources show to be wrong with the figures.
import { isPseudoFile } from "../build/recorded.js";
import type { Problem } from "../build/problem.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { FileError } from "../io/errors.js";
import { basename, resolve } from "../io/paths.js";
import type { Jump } from "../source/c/jumps.js";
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
      if (verdict.jumps) problems.push(...jumpProblems(file, lines, verdict.jumps));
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

const CONSEQUENCES: Record<Jump["kind"], string> = {
  longjmp: "with clang's --coverage, code that a longjmp skips may be shown as run",
  vfork: "the child shares the counters, so later code may be shown as missed, or counted twice",
};

/** One for each kind of call that may have run. */
function jumpProblems(
  file: string,
  { numbers, counts }: FileCoverage["lines"],
  jumps: readonly Jump[],
): Problem[] {
  const ran = new Set(numbers.filter((_, i) => counts[i] > 0));
  const made = jumps.filter(({ line, isInMacro }) => (isInMacro ? ran.size > 0 : ran.has(line)));
  return Object.entries(CONSEQUENCES).flatMap(([kind, consequence]): Problem[] => {
    const jump = made.find((each) => each.kind === kind);
    return jump
      ? [{ kind: "untrusted-counts", file: `${file}:${jump.line}`, detail: `${jump.name}: ${consequence}` }]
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
