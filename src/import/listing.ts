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
 * Where a listing has its functions and their code: a number for each of some keys. Listings that differ for a key
 * may be of different compilers or texts, and are kept apart until that can be judged. Listings of one build may
 * each lack functions, as those of two objects do for a header.
 */
export function layoutOf({ lines, functions, branches }: Listing): Map<string, number> {
  const layout = new Map(functions.map(({ name, line }) => [name, line]));
  // Without branches the lines need not agree, and a test's listing may hold only those that it ran.
  if (branches.length === 0) return layout;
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
