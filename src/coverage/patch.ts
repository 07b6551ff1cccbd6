import type { Coverage, FileCoverage } from "./model.js";

/** The added or changed lines of each file, ascending, by its path in the report. */
export type Changes = Map<string, number[]>;

/** The part of the coverage that lies on changed lines. Files with no changed line of code are left out. */
export function patchCoverage(coverage: Coverage, changes: Changes): Coverage {
  const files = coverage.files
    .filter((file) => changes.has(file.path))
    .map((file) => onLines(file, new Set(changes.get(file.path))))
    .filter((file) => file.lines.numbers.length > 0);
  return { root: coverage.root, files };
}

function onLines(file: FileCoverage, lines: Set<number>): FileCoverage {
  const { numbers, counts } = file.lines;
  const changed = ({ line }: { line: number }): boolean => lines.has(line);
  return {
    path: file.path,
    lines: {
      numbers: numbers.filter((line) => lines.has(line)),
      counts: counts.filter((_, i) => lines.has(numbers[i])),
    },
    functions: file.functions.filter(changed),
    branches: file.branches.filter(changed),
    conditions: file.conditions.filter(changed),
    paths: file.paths.filter(changed),
    excludedLines: file.excludedLines.filter((line) => lines.has(line)),
  };
}
