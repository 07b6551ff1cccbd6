// Tools number branches in their own ways. lcov puts all of a line's in block 0; gcovr gives each the number
// of its block in the graph and llvm-cov that of its condition, and both count on through the line; where a
// line has the branches of several functions, tsgcov and lcov 2 give each a block and count from 0 again.
// So a line's branches are one set unless their numbers start again.
import { append, cached } from "../base/lists.js";
import { addCounts, type BranchSums } from "./branch-sums.js";

/** Up to this many names of branches are compared pair by pair. */
const FEW_NAMES = 16;

/** The branches of one source as a report lists them, in columns, which are used again for the next source. */
export class BranchList {
  length = 0;
  readonly lines: number[] = [];
  readonly blocks: number[] = [];
  /** A branch's number; or, for one that has a name in place of that, a negative number that stands for it. */
  readonly numbers: number[] = [];
  /** Each is a count or `NEVER_RAN`. */
  readonly counts: number[] = [];
  private readonly throws: boolean[] = [];
  private isByLine = true;

  add(line: number, block: number, number: number, count: number, throws: boolean): void {
    const at = this.length++;
    if (at > 0 && line < this.lines[at - 1]) this.isByLine = false;
    this.lines[at] = line;
    this.blocks[at] = block;
    this.numbers[at] = number;
    this.counts[at] = count;
    this.throws[at] = throws;
  }

  /**
   * Adds the branches to the sums as sets, and empties the list. With `match`, a set's block becomes its position
   * among the sets of its length on its line. Without, each block is a set and keeps its number.
   */
  moveTo(sums: BranchSums, match: boolean): void {
    if (!this.isByLine) this.sortByLine();
    const { lines, length } = this;
    for (let start = 0, end = 0; start < length; start = end) {
      while (end < length && lines[end] === lines[start]) end++;
      if (this.isOneSet(start, end, match)) {
        const set = sums.add(lines[start], match ? 0 : this.blocks[start], this.counts, start, end);
        for (let at = start; at < end; at++) if (this.throws[at]) sums.markThrow(set, at - start);
      } else this.addSets(sums, start, end, match);
    }
    this.length = 0;
  }

  /** Whether the branches of a line are one set, and are listed once each and in order, as they nearly always are. */
  private isOneSet(start: number, end: number, match: boolean): boolean {
    const { numbers, blocks } = this;
    const isNamed = numbers[start] < 0;
    if (isNamed && end - start > FEW_NAMES) return false;
    for (let at = start + 1; at < end; at++) {
      if (blocks[at] !== blocks[start] && (isNamed || !match)) return false;
      if (isNamed ? numbers.indexOf(numbers[at], start) < at : numbers[at] <= numbers[at - 1]) return false;
    }
    return true;
  }

  /** The general case: several sets, in any order, and a branch listed once for each instance of a template. */
  private addSets(sums: BranchSums, start: number, end: number, match: boolean): void {
    const { numbers, blocks } = this;
    const isNumberedThrough = match && this.isNumberedThrough(start, end);
    const byBlock = new Map<number, Map<number, number[]>>();
    for (let at = start; at < end; at++) {
      const block = isNumberedThrough ? 0 : blocks[at];
      const byNumber = cached(byBlock, block, () => new Map<number, number[]>());
      append(byNumber, numbers[at], at);
    }
    const setsOfLength = new Map<number, number>();
    for (const [block, byNumber] of [...byBlock].sort(([a], [b]) => a - b)) {
      const branches = [...byNumber];
      if (branches.every(([number]) => number >= 0)) branches.sort(([a], [b]) => a - b);
      const counts = branches.map(([, rows]) => rows.map((at) => this.counts[at]).reduce(addCounts));
      const position = setsOfLength.get(counts.length) ?? 0;
      setsOfLength.set(counts.length, position + 1);
      const set = sums.add(this.lines[start], match ? position : block, counts, 0, counts.length);
      branches.forEach(([, rows], i) => rows.some((at) => this.throws[at]) && sums.markThrow(set, i));
    }
  }

  /** Whether no number stands in two blocks. */
  private isNumberedThrough(start: number, end: number): boolean {
    const blockOf = new Map<number, number>();
    for (let at = start; at < end; at++) {
      const [number, block] = [this.numbers[at], this.blocks[at]];
      if (number < 0 || (blockOf.get(number) ?? block) !== block) return false;
      blockOf.set(number, block);
    }
    return true;
  }

  private sortByLine(): void {
    const order = Array.from({ length: this.length }, (_, at) => at).sort(
      (a, b) => this.lines[a] - this.lines[b],
    );
    for (const column of [this.lines, this.blocks, this.numbers, this.counts, this.throws] as unknown[][])
      order.map((at) => column[at]).forEach((value, at) => (column[at] = value));
    this.isByLine = true;
  }
}
