import { countBelow } from "../base/lists.js";
import type { LineRange } from "../source/markers.js";
import { ascending } from "./merge.js";
import type { BranchSet, FileCoverage, FunctionCoverage } from "./model.js";
import { functionRanges, onLines } from "./parts.js";

/** What to take out of one file. */
export interface Unwanted {
  functions?: (fn: FunctionCoverage) => boolean;
  lines?: readonly LineRange[];
  branches?: readonly LineRange[];
  exceptionBranches?: readonly LineRange[];
}

/** Takes out functions, with their lines; then lines, with all that lies on them; and then branches. */
export function exclude(
  file: FileCoverage,
  { functions, lines, branches, exceptionBranches }: Unwanted,
): FileCoverage {
  if (functions) file = excludeFunctions(file, functions);
  if (lines?.length) file = excludeLines(file, covers(lines));
  if (branches?.length) file = excludeBranches(file, covers(branches));
  if (exceptionBranches?.length) file = excludeExceptionBranches(file, covers(exceptionBranches));
  return file;
}

/** A test of whether a line is in any of the ranges. */
export function covers(ranges: readonly LineRange[]): (line: number) => boolean {
  const sorted = ranges.toSorted((a, b) => a[0] - b[0]);
  let reach = -1;
  const reaches = sorted.map(([, last]) => (reach = Math.max(reach, last)));
  const firsts = sorted.map(([first]) => first);
  return (line) => {
    const started = countBelow(firsts, line + 1);
    return started > 0 && reaches[started - 1] >= line;
  };
}

function excludeFunctions(file: FileCoverage, unwanted: (fn: FunctionCoverage) => boolean): FileCoverage {
  const gone = file.functions.filter(unwanted);
  if (gone.length === 0) return file;
  const ids = new Set(gone.map(({ id }) => id));
  const isKept = ({ owner }: { owner: string }): boolean => !ids.has(owner);
  const functions = file.functions.filter(({ id }) => !ids.has(id));
  const ranges = functionRanges(file);
  const inGone = covers(gone.map((fn) => ranges.get(fn)!));
  // A function that starts on the same line as one that goes, as a macro's do, keeps its own lines.
  const starts = new Set(gone.map(({ line }) => line));
  const inKept = covers(functions.filter(({ line }) => starts.has(line)).map((fn) => ranges.get(fn)!));
  const rest = {
    ...file,
    functions,
    branches: file.branches.filter(isKept),
    conditions: file.conditions.filter(isKept),
    paths: file.paths.filter(isKept),
  };
  return excludeLines(rest, (line) => inGone(line) && !inKept(line));
}

function excludeLines(file: FileCoverage, unwanted: (line: number) => boolean): FileCoverage {
  const excludedLines = ascending(file.excludedLines.concat(file.lines.numbers.filter(unwanted)));
  return { ...onLines(file, (line) => !unwanted(line)), excludedLines };
}

function excludeBranches(file: FileCoverage, unwanted: (line: number) => boolean): FileCoverage {
  const isKept = ({ line }: { line: number }): boolean => !unwanted(line);
  return { ...file, branches: file.branches.filter(isKept), conditions: file.conditions.filter(isKept) };
}

function excludeExceptionBranches(file: FileCoverage, unwanted: (line: number) => boolean): FileCoverage {
  const branches = file.branches.map((set) =>
    set.counts.length > 1 && unwanted(set.line) ? withoutCallBranches(set) : set,
  );
  return { ...file, branches: branches.filter((set) => set.counts.length > 0) };
}

/** Drops each branch that an exception takes, and the one just before it, by which the same call returns. */
export function withoutCallBranches(set: BranchSet): BranchSet {
  const throws = new Set(set.throws);
  return keepBranches(set, (i) => !throws.has(i) && !throws.has(i + 1));
}

/** A set with only the branches at the wanted positions. */
export function keepBranches(set: BranchSet, wanted: (position: number) => boolean): BranchSet {
  const kept = [...set.counts.keys()].filter(wanted);
  const { counts, throws, outcomes } = set;
  return {
    ...set,
    counts: kept.map((i) => counts[i]),
    throws: kept.flatMap((i, position) => (throws.includes(i) ? [position] : [])),
    ...(outcomes && { outcomes: kept.map((i) => outcomes[i]) }),
  };
}
