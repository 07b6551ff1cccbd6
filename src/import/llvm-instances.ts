// llvm-cov lists a condition's pair of branches once for each instance of its function: for each template
// instance, and for each object that has a copy of a static function. It sorts them by column, so the pairs of
// one condition follow each other. It does not say how many there are, but its total, BRF, counts them once.
import { append } from "../base/lists.js";
import { withoutObjectPrefix, writtenFunctionId } from "../coverage/foreign-names.js";
import type { BranchList } from "./branch-list.js";
import { NEVER_RAN } from "./branch-sums.js";
import type { ListedFunction } from "./listing.js";

/** The instances of the function that starts on a line. One that was never used may have no branches. */
interface Instances {
  line: number;
  all: number;
  called: number;
  /** Whether it is defined inside another function, as a lambda is. */
  isLocal: boolean;
}

/** The rows of the branch list that lie on one line. */
interface BranchRows {
  start: number;
  end: number;
}

/**
 * Gives the pairs of one condition the same numbers, so that they are summed. The list stays as it is unless it
 * has llvm-cov's shape, and never ends with fewer branches than `total`.
 */
export function foldLlvmInstances(
  list: BranchList,
  functions: Iterable<ListedFunction>,
  total: number,
): void {
  const lines = linesOfPairs(list);
  if (!lines) return;
  const starts = instancesByLine(functions);
  const branchesLeft = (copies: number[]): number =>
    lines.reduce((sum, { start, end }, i) => sum + (end - start) / copies[i], 0);
  // The end of a lambda is not given, so the lines after its start may be its own or the enclosing function's.
  let copies = copiesOn(list, lines, starts);
  if (branchesLeft(copies) !== total)
    copies = copiesOn(
      list,
      lines,
      starts.filter(({ isLocal }) => !isLocal),
    );
  if (branchesLeft(copies) < total) return;
  lines.forEach(({ start, end }, i) => {
    for (let at = start; at < end; at++) {
      list.blocks[at] = Math.floor((at - start) / 2 / copies[i]);
      list.numbers[at] = 2 * list.blocks[at] + ((at - start) % 2);
    }
  });
}

/** Whether the branches are numbered as llvm-cov does it. */
export function isInPairs(list: BranchList): boolean {
  return linesOfPairs(list) !== undefined;
}

/** Undefined unless each line has blocks 0, 1, 2… of two branches each, numbered through. */
function linesOfPairs({ length, lines, blocks, numbers }: BranchList): BranchRows[] | undefined {
  const rows: BranchRows[] = [];
  for (let start = 0, end = 0; start < length; start = end) {
    for (; end < length && lines[end] === lines[start]; end++)
      if (numbers[end] !== end - start || blocks[end] !== (end - start) >> 1) return undefined;
    if ((end - start) % 2 !== 0 || lines[start] < (lines[start - 1] ?? 0)) return undefined;
    rows.push({ start, end });
  }
  return rows;
}

/** Sorted by line. Where several functions start on a line, it is the one with the fewest instances. */
function instancesByLine(functions: Iterable<ListedFunction>): Instances[] {
  const groups = new Map<string, ListedFunction[]>();
  for (const fn of functions)
    append(groups, `${fn.line} ${writtenFunctionId(withoutObjectPrefix(fn.name), fn.line)}`, fn);
  return [...groups.values()]
    .map((group) => ({
      line: group[0].line,
      all: group.length,
      called: group.filter(({ count }) => count > 0).length,
      isLocal: withoutObjectPrefix(group[0].name).startsWith("_ZZ"),
    }))
    .sort((a, b) => a.line - b.line || b.all - a.all);
}

/**
 * For each line, how often its pairs are repeated. That is the highest number that fits all lines of its function.
 * Where none does, a line gets the number of instances if that fits it, and otherwise 1.
 */
function copiesOn(list: BranchList, lines: readonly BranchRows[], starts: readonly Instances[]): number[] {
  const byFunction = new Map<Instances | undefined, BranchRows[]>();
  let next = 0;
  for (const rows of lines) {
    while (next < starts.length && starts[next].line <= list.lines[rows.start]) next++;
    append(byFunction, starts[next - 1], rows);
  }
  return [...byFunction].flatMap(([instances, own]) => {
    const { all = 1, called = 0 } = instances ?? {};
    for (let copies = all; copies >= Math.max(called, 1); copies--)
      if (own.every((rows) => fits(list, rows, copies, called))) return own.map(() => copies);
    return own.map((rows) => (fits(list, rows, all, called) ? all : 1));
  });
}

/**
 * Whether a line's pairs can be this many copies of each condition. No more can have been evaluated than were called.
 */
function fits({ counts }: BranchList, { start, end }: BranchRows, copies: number, called: number): boolean {
  if ((end - start) % (2 * copies) !== 0) return false;
  for (let first = start; first < end && copies > 1; first += 2 * copies) {
    const evaluated =
      counts.slice(first, first + 2 * copies).filter((count) => count !== NEVER_RAN).length / 2;
    if (evaluated > called) return false;
  }
  return true;
}
