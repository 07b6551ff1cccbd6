import { MAX_ENTRIES_IN_SOURCE } from "../base/limits.js";
import { append, countBelow } from "../base/lists.js";
import { ascending } from "../coverage/merge.js";
import type { Condition } from "../coverage/model.js";
import { hashOfLines } from "../coverage/numbering.js";
import { BranchList } from "./branch-list.js";

/** A function as a report lists it, which is once for each instance. */
export interface ListedFunction {
  name: string;
  line: number;
  endLine: number;
  count: number;
}

/** One source as another tool's report lists it once, before it is added to the sums. */
export class Listing {
  /** In the report's order, in which a line may repeat. */
  readonly lines: number[] = [];
  readonly counts: number[] = [];
  readonly branches = new BranchList();
  /** Cobertura's branches, which are in no order. */
  readonly unordered: { line: number; counts: number[] }[] = [];
  private unorderedBranches = 0;
  readonly functions: ListedFunction[] = [];
  readonly conditions: Condition[] = [];
  readonly excludedLines: number[] = [];
  /** The test that these are the counts of, or "". */
  test = "";
  /** Of its branches, where the report's dialect tells it. */
  numbering: number | undefined = undefined;
  /** By line, the mark of its first set of branches, in tsgcov's lcov file of clang's notes. See `markOf`. */
  readonly marks = new Map<number, number>();

  addLine(line: number, count: number): void {
    this.lines.push(line);
    this.counts.push(count);
  }

  addUnordered(line: number, counts: number[]): void {
    this.unordered.push({ line, counts });
    this.unorderedBranches += counts.length;
  }

  get isTooLarge(): boolean {
    return this.lines.length + this.unorderedBranches + this.functions.length > MAX_ENTRIES_IN_SOURCE;
  }
}

export const TOO_MANY_ENTRIES = `a source has more than ${MAX_ENTRIES_IN_SOURCE} lines, branches and functions`;

/**
 * What shows which build a listing is of, as a number for each of some keys: the line on which a function starts, a
 * hash of the lines that hold its code, and the marks of its branches. Two listings that differ for a key may be of
 * different compilers or texts, and are kept apart until that can be judged. A key that only one has is no difference,
 * as two objects of one build each have their own part of a header.
 */
export function layoutOf({ lines, functions, branches, marks }: Listing): Map<string, number> {
  const layout = new Map(functions.map(({ name, line }) => [name, line]));
  // Without branches the lines need not agree, and a test's listing may hold only those that it ran.
  if (branches.length === 0) return layout;
  layout.set(markKey(), Number(marks.size > 0));
  for (const [line, mark] of marks) layout.set(markKey(line), mark);
  const namesAt = new Map<number, string[]>(functions.length > 0 ? [] : [[0, []]]);
  for (const { name, line } of functions) append(namesAt, line, name);
  const starts = ascending([...namesAt.keys()]);
  const sorted = lines.every((line, i) => i === 0 || lines[i - 1] < line) ? lines : ascending(lines);
  starts.forEach((start, i) => {
    const [first, end] = [start, starts[i + 1] ?? Infinity].map((line) => countBelow(sorted, line));
    // A template's lines depend on which of its instances there are.
    layout.set(`\n${namesAt.get(start)!.sort().join()}`, hashOfLines(sorted, first, end));
  });
  return layout;
}

/** A layout's key for the mark on a line; without a line, for whether it has any marks. No function has such a name. */
export function markKey(line?: number): string {
  return `\r${line}`;
}

/** A hash of which lines ran and which branches were taken. Adding two listings of one pattern covers nothing more. */
export function patternOf({ counts, branches }: Listing): number {
  return hashOfLines(
    counts.concat(branches.counts.slice(0, branches.length)).map((count) => (count > 0 ? 2 : 1)),
  );
}
