import type { LineRange } from "../source/markers.js";
import type { FileCoverage, FunctionCoverage } from "./model.js";
import { testsOnLines } from "./tests.js";

/** The lines of each function of a file. Where an end is unknown, the function runs up to the next one. */
export function functionRanges({ functions }: FileCoverage): Map<FunctionCoverage, LineRange> {
  let next = 0;
  return new Map(
    functions.map((fn) => {
      while (next < functions.length && functions[next].line <= fn.line) next++;
      const end = fn.endLine || (functions[next]?.line ?? Infinity) - 1;
      return [fn, [fn.line, Math.max(fn.line, end)]];
    }),
  );
}

/** The part of a file that lies on the wanted lines. A function lies on its first. All `exclusions` stay. */
export function onLines(file: FileCoverage, wanted: (line: number) => boolean): FileCoverage {
  const { numbers, counts } = file.lines;
  const isKept = ({ line }: { line: number }): boolean => wanted(line);
  const tests = file.tests && testsOnLines(file.tests, wanted);
  const { digest, spareBranches, unmeasured, missedSpans, ranSpans, exclusions } = file;
  return {
    path: file.path,
    ...(digest !== undefined && { digest }),
    lines: { numbers: numbers.filter(wanted), counts: counts.filter((_, i) => wanted(numbers[i])) },
    functions: file.functions.filter(isKept),
    branches: file.branches.filter(isKept),
    ...(spareBranches && { spareBranches: spareBranches.filter(isKept) }),
    conditions: file.conditions.filter(isKept),
    paths: file.paths.filter(isKept),
    excludedLines: file.excludedLines.filter(wanted),
    ...(tests && { tests }),
    ...(unmeasured && { unmeasured: unmeasured.filter(isKept) }),
    ...(missedSpans && { missedSpans: missedSpans.filter(isKept) }),
    ...(ranSpans && { ranSpans: ranSpans.filter(isKept) }),
    ...(exclusions && { exclusions }),
  };
}
