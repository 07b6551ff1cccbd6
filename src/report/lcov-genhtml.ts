/**
 * From lcov 2.2 on, genhtml stops at data that it takes for inconsistent, some of which is true. The functions here
 * list such records on a line where it accepts them. They change no count, and add or drop nothing that counts.
 */
import { countBelow } from "../base/lists.js";
import { movedBlock, NO_END_MARK } from "../coverage/lcov-marks.js";
import type { BranchSet, FileCoverage, FunctionCoverage, LineCounts } from "../coverage/model.js";
import { coveredAmong } from "./line-facts.js";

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

/** A set of branches as it is listed. */
export interface ListedSet extends BranchSet {
  /** The block number of a set that has left its line. */
  movedBlock?: number;
  /** Marks a taken branch that only satisfies genhtml, and that it leaves out of its figures. */
  isUncounted?: true;
}

/**
 * genhtml rejects a line that ran with none of its branches taken, as when its condition always threw. It accepts
 * those branches on a line that never ran, or beside one that was taken, so they are listed on the nearest such line.
 * In a file that has none they stay. With `mayAddBranch` the line then gets an uncounted branch, which satisfies
 * lcov 2.5, but which 2.0 to 2.4 cannot read even where they are not asked for branches.
 */
export function branchesForGenhtml(
  { branches, lines: { numbers, counts } }: FileCoverage,
  mayAddBranch: boolean,
): ListedSet[] {
  const misfits: BranchSet[][] = [];
  const hasTaken = new Uint8Array(numbers.length);
  for (let set = 0, at = 0; set < branches.length;) {
    const first = set;
    const { line } = branches[set];
    let isTaken = false;
    for (; set < branches.length && branches[set].line === line; set++)
      isTaken ||= coveredAmong(branches[set].counts) > 0;
    while (at < numbers.length && numbers[at] < line) at++;
    if (numbers[at] !== line) continue;
    if (isTaken) hasTaken[at] = 1;
    else if (counts[at] > 0) misfits.push(branches.slice(first, set));
  }
  if (misfits.length === 0) return branches;
  const hosts = numbers.filter((_, at) => counts[at] === 0 || hasTaken[at]);
  const relisted = misfits.flatMap((sets): ListedSet[] => {
    const { line } = sets[0];
    if (hosts.length === 0 || movedBlock(line, sets.length - 1) === undefined)
      return mayAddBranch ? [...sets, { ...sets[0], counts: [1], throws: [], isUncounted: true }] : sets;
    const next = countBelow(hosts, line);
    const [above, below] = [hosts[next - 1] ?? -Infinity, hosts[next] ?? Infinity];
    const host = below - line <= line - above ? below : above;
    return sets.map((set, block) => ({ ...set, line: host, movedBlock: movedBlock(line, block) }));
  });
  const misfitLines = new Set(misfits.map((sets) => sets[0].line));
  return [...branches.filter(({ line }) => !misfitLines.has(line)), ...relisted].sort(
    (a, b) => a.line - b.line,
  );
}
