// Leaves out the lines, branches and functions that the user's regular expressions match.
import { exclude } from "../coverage/exclude.js";
import type { Coverage, FileCoverage, FunctionCoverage } from "../coverage/model.js";
import { functionRanges } from "../coverage/parts.js";
import { resolve } from "../io/paths.js";
import type { LineRange } from "../source/markers.js";
import { readableNames, symbolsOf } from "../source/names/readable.js";
import { matchesAny, type PassContext } from "./context.js";
import { type Asked, withExclusions } from "./exclusion-list.js";

export function excludeByText(file: FileCoverage, { root, options, exclusions }: PassContext): FileCoverage {
  if (!options.excludeLinesByPattern?.length && !options.excludeBranchesByPattern?.length) return file;
  const path = resolve(root, file.path);
  const asked: Asked[] = [];
  const matching = (kind: "lines" | "branches", patterns: readonly RegExp[] = []): LineRange[] => {
    const counted = new Set(kind === "lines" ? file.lines.numbers : file.branches.map(({ line }) => line));
    return patterns.flatMap((pattern) => {
      const ranges = exclusions.linesMatching(path, [pattern]);
      const reason = `--exclude-${kind}-by-pattern ${pattern.source}`;
      for (const [line] of ranges) if (counted.has(line)) asked.push({ line, endLine: line, kind, reason });
      return ranges;
    });
  };
  const rest = exclude(file, {
    lines: matching("lines", options.excludeLinesByPattern),
    branches: matching("branches", options.excludeBranchesByPattern),
  });
  return withExclusions(file, rest, asked);
}

export async function excludeByName(coverage: Coverage, { options }: PassContext): Promise<Coverage> {
  const { excludeFunction: patterns = [] } = options;
  if (patterns.length === 0) return coverage;
  const demangle = await readableNames(symbolsOf(coverage.files));
  const patternOf = ({ instances }: FunctionCoverage): RegExp | undefined =>
    patterns.find((pattern) =>
      instances.some(({ name }) => matchesAny([pattern], name) || matchesAny([pattern], demangle(name))),
    );
  const files = coverage.files.map((file) => {
    const asked = [...functionRanges(file)].flatMap(([fn, [line, endLine]]) => {
      const pattern = patternOf(fn);
      return pattern
        ? [{ fn, line, endLine, kind: "function" as const, reason: `--exclude-function ${pattern.source}` }]
        : [];
    });
    const gone = new Set(asked.map(({ fn }) => fn));
    return withExclusions(file, exclude(file, { functions: (fn) => gone.has(fn) }), asked);
  });
  return { ...coverage, files };
}
