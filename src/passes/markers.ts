// Takes out what a source's markers exclude, lists them, and warns of the markers that have no effect.
import { append } from "../base/lists.js";
import type { Problem } from "../build/problem.js";
import { covers, exclude, keepBranches } from "../coverage/exclude.js";
import type { FileCoverage, FunctionCoverage } from "../coverage/model.js";
import { functionRanges } from "../coverage/parts.js";
import { resolve } from "../io/paths.js";
import type { LineRange, Markers, WrittenMarker } from "../source/markers.js";
import type { PassContext } from "./context.js";
import { type Asked, withExclusions } from "./exclusion-list.js";

type WarnAtLine = (line: number, detail: string) => void;

const KINDS: Record<WrittenMarker["list"], Asked["kind"]> = {
  lines: "lines",
  unreachable: "unreachable",
  functions: "function",
  branches: "branches",
  exceptionBranches: "branches",
  branchTargets: "branches",
  functionBranches: "branches",
  neverTaken: "branches",
};

export function excludeByMarkers(
  file: FileCoverage,
  { root, exclusions, problems }: PassContext,
): FileCoverage {
  const markers = exclusions.markersOf(resolve(root, file.path));
  return markers ? applyMarkers(file, markers, problems) : file;
}

/**
 * Takes out what the markers exclude. `markers.branchTargets` is left to the passes on functions, as only a graph says
 * where a branch leads.
 */
export function applyMarkers(file: FileCoverage, markers: Markers, problems: Problem[]): FileCoverage {
  const warn: WarnAtLine = (line, detail) =>
    problems.push({ kind: "marker", file: `${file.path}:${line}`, detail });
  for (const { line, detail } of markers.faults) warn(line, detail);
  const ranges = functionRanges(file);
  const functions = markedFunctions(ranges, markers.functions);
  const withoutBranches = markedFunctions(ranges, markers.functionBranches);
  const rest = exclude(file, {
    functions: (fn) => functions.has(fn),
    lines: markers.lines.concat(unreachedLines(file, markers.unreachable, warn)),
    branches: markers.branches.concat(Array.from(withoutBranches.keys(), (fn) => ranges.get(fn)!)),
    exceptionBranches: markers.exceptionBranches,
  });
  const marked = {
    functions: byMarker(functions, ranges),
    functionBranches: byMarker(withoutBranches, ranges),
  };
  const asked = markers.written.flatMap(({ list, line, endLine, reason }): Asked[] => {
    const range =
      list === "functions" || list === "functionBranches" ? marked[list].get(line) : [line, endLine];
    return range ? [{ line: Math.min(line, range[0]), endLine: range[1], kind: KINDS[list], reason }] : [];
  });
  return withExclusions(file, withoutNeverTaken(rest, markers.neverTaken, warn), asked);
}

/** The lines of the functions that each marker stands for, by its line. */
function byMarker(
  marked: Map<FunctionCoverage, number>,
  ranges: Map<FunctionCoverage, LineRange>,
): Map<number, LineRange> {
  return new Map(Array.from(marked, ([fn, line]) => [line, ranges.get(fn)!]));
}

/**
 * The functions that markers on these ascending lines stand for, each with the line of its marker. A marker stands for
 * the innermost functions around it, or else for those that start on the next line.
 */
function markedFunctions(
  ranges: Map<FunctionCoverage, LineRange>,
  lines: readonly number[],
): Map<FunctionCoverage, number> {
  const marked = new Map<FunctionCoverage, number>();
  const functions = [...ranges.keys()];
  /** The functions that have started, of which those on top have not ended. */
  const around: FunctionCoverage[] = [];
  let next = 0;
  for (const line of new Set(lines)) {
    while (functions[next]?.line <= line) around.push(functions[next++]);
    while (around.length > 0 && ranges.get(around.at(-1)!)![1] < line) around.pop();
    if (around.length === 0)
      for (let i = next; functions[i]?.line === line + 1; i++) marked.set(functions[i], line);
    for (let i = around.length - 1; i >= 0 && around[i].line === around.at(-1)!.line; i--)
      if (ranges.get(around[i])![1] >= line) marked.set(around[i], line);
  }
  return marked;
}

/** The lines that are marked unreachable and did not run. As in lcov, one that ran stays, with a warning. */
function unreachedLines({ lines }: FileCoverage, unreachable: LineRange[], warn: WarnAtLine): LineRange[] {
  if (unreachable.length === 0) return [];
  const isMarked = covers(unreachable);
  return lines.numbers.flatMap((line, i): LineRange[] => {
    if (!isMarked(line)) return [];
    if (lines.counts[i] === 0) return [[line, line]];
    warn(line, "it is marked unreachable, but it ran");
    return [];
  });
}

/** Drops a line's missed branches where the marker gives their number rightly, so that a new miss shows. */
function withoutNeverTaken(
  file: FileCoverage,
  claims: Markers["neverTaken"],
  warn: WarnAtLine,
): FileCoverage {
  if (claims.length === 0) return file;
  const setsByLine = new Map<number, (number | null)[][]>();
  for (const { line, counts } of file.branches) append(setsByLine, line, counts);
  const missesByLine = new Map(
    Array.from(setsByLine, ([line, sets]) => {
      const counts = sets.flat();
      return [line, { missed: counts.filter((count) => !count).length, total: counts.length }];
    }),
  );
  const accepted = new Set<number>();
  for (const { line, missed, total } of claims) {
    const found = missesByLine.get(line);
    if (!found?.missed) continue;
    if (found.missed === missed && found.total === total) accepted.add(line);
    else warn(line, `WITHOUT_HIT says ${missed}/${total}, but ${found.missed}/${found.total} are missed`);
  }
  const branches = file.branches.map((set) =>
    accepted.has(set.line) ? keepBranches(set, (i) => Boolean(set.counts[i])) : set,
  );
  return { ...file, branches: branches.filter((set) => set.counts.length > 0) };
}
