/**
 * From lcov 2.2 on, genhtml stops at data that it takes for inconsistent, some of which is true. The functions here
 * list such records on a line where it accepts them. They change no count, and tsgcov reads the same figures back.
 */
import { append, countBelow } from "../base/lists.js";
import { movedBlock, NO_END_MARK } from "../coverage/lcov-marks.js";
import type { BranchSet, FileCoverage, FunctionCoverage, LineCounts } from "../coverage/model.js";
import { branchesByLine } from "./tallies.js";

/** The files in which genhtml guesses where a function ends. */
const GUESSED_FILES = /\.([chiCHI]|icc|cpp|cc|cxx|hh|hpp|hxx)$/;

/** The functions that start on one line. To genhtml they are one, which is called if any of them is. */
interface LineFunctions {
  functions: FunctionCoverage[];
  line: number;
  endLine: number;
  isCalled: boolean;
}

/**
 * genhtml demands that a function was called exactly if one of its lines ran. Where the file gives no ends, it
 * takes all up to the next function for its lines: so a lambda that was never called gets the rest of the function
 * around it. Each function that fails this is listed at the start of the nearest called one, above it if possible.
 */
export function functionsForGenhtml(
  { path, functions, lines }: FileCoverage,
  withEnds: boolean,
): FunctionCoverage[] {
  const isGuessed = GUESSED_FILES.test(path);
  if (lines.numbers.length === 0 || !(isGuessed || withEnds)) return functions;
  const listed: FunctionCoverage[] = [];
  const list = ({ line, endLine }: LineFunctions, members: FunctionCoverage[]): void => {
    for (const fn of members)
      listed.push(fn.line === line && (!withEnds || fn.endLine === endLine) ? fn : { ...fn, line, endLine });
  };
  let misfits: FunctionCoverage[] = [];
  let host: LineFunctions | undefined;
  let nextStart = Infinity;
  // Backwards, because a function that moves leaves its lines to the one before it.
  for (const group of byStartLine(functions).reverse()) {
    const hasEnd = withEnds && group.endLine > 0;
    const ran = hasRun(lines, group.line, hasEnd ? group.endLine : nextStart - 1);
    if ((hasEnd || isGuessed) && ran !== group.isCalled) {
      for (const fn of group.functions) misfits.push(fn);
      continue;
    }
    nextStart = group.line;
    list(group, group.functions);
    if (!group.isCalled) continue;
    list((host = group), misfits);
    misfits = [];
  }
  if (host) list(host, misfits);
  else for (const fn of misfits) listed.push({ ...fn, name: fn.name + NO_END_MARK, endLine: 0 });
  return listed.sort((a, b) => a.line - b.line || (a.name < b.name ? -1 : 1));
}

function byStartLine(functions: readonly FunctionCoverage[]): LineFunctions[] {
  const groups: LineFunctions[] = [];
  for (const fn of functions) {
    const { line, endLine, count } = fn;
    const group = groups[groups.length - 1];
    if (group?.line !== line) groups.push({ functions: [fn], line, endLine, isCalled: count > 0 });
    else {
      group.functions.push(fn);
      group.endLine = Math.max(group.endLine, endLine);
      group.isCalled ||= count > 0;
    }
  }
  return groups;
}

/** Whether any line from `first` to `last` ran. Undefined if there is none. */
function hasRun({ numbers, counts }: LineCounts, first: number, last: number): boolean | undefined {
  const start = countBelow(numbers, first);
  let at = start;
  for (; at < numbers.length && numbers[at] <= last; at++) if (counts[at] > 0) return true;
  return at > start ? false : undefined;
}

/** The block of a taken branch that is written only to satisfy genhtml. It is marked so that no tool counts it. */
export const STAND_IN_BLOCK = 999_999_999;

/** A set of branches as it is listed. */
export interface ListedSet extends BranchSet {
  /** The block number of a set that has left its line, or that is a stand-in. */
  listedBlock?: number;
}

/**
 * genhtml rejects a line that ran with none of its branches taken, as when its condition always threw or its only
 * branch is a `catch`. It accepts those branches on a line that never ran, or beside one that was taken, so they are
 * listed on the nearest such line. In a file that has none, their own line gets a stand-in: a taken branch for the
 * way by which the line was left. That needs `mayStandIn`: without a mark for it, other tools would count it as
 * covered.
 *
 * It also rejects a missed line with a taken branch, as when a `catch` ran in place of a statement on its line. Those
 * branches are listed on the nearest line that ran.
 */
export function branchesForGenhtml(file: FileCoverage, mayStandIn: boolean): ListedSet[] {
  const { branches } = file;
  const { numbers, counts } = file.lines;
  const { totals, taken } = branchesByLine(file);
  const misfits = new Set<number>();
  for (let at = 0; at < numbers.length; at++)
    if (totals[at] > 0 && taken[at] > 0 !== counts[at] > 0) misfits.add(numbers[at]);
  if (misfits.size === 0) return branches;
  const hostsOfUntaken = numbers.filter(
    (line, at) => !misfits.has(line) && (counts[at] === 0 || taken[at] > 0),
  );
  const hostsOfTaken = numbers.filter((_, at) => counts[at] > 0);
  const byLine = new Map<number, BranchSet[]>();
  for (const set of branches) if (misfits.has(set.line)) append(byLine, set.line, set);
  const relisted = [...byLine].flatMap(([line, sets]): ListedSet[] => {
    const isTaken = taken[countBelow(numbers, line)] > 0;
    const hosts = isTaken ? hostsOfTaken : hostsOfUntaken;
    if (hosts.length === 0 || movedBlock(line, sets.length - 1) === undefined)
      return isTaken || !mayStandIn
        ? sets
        : [...sets, { ...sets[0], counts: [1], throws: [], listedBlock: STAND_IN_BLOCK }];
    const next = countBelow(hosts, line);
    const [above, below] = [hosts[next - 1] ?? -Infinity, hosts[next] ?? Infinity];
    const host = below - line <= line - above ? below : above;
    return sets.map((set, block) => ({ ...set, line: host, listedBlock: movedBlock(line, block) }));
  });
  return [...branches.filter(({ line }) => !misfits.has(line)), ...relisted].sort((a, b) => a.line - b.line);
}
