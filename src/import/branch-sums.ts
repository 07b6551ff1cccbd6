import { cached, countWhile } from "../base/lists.js";
import { ascending } from "../coverage/merge.js";
import { type BranchSet, modelCount } from "../coverage/model.js";

/** The count of a branch whose block never ran. The model has null there, which would make lists of counts slow. */
export const NEVER_RAN = -1;

export function addCounts(sum: number, count: number): number {
  return sum === NEVER_RAN ? count : count === NEVER_RAN ? sum : sum + count;
}

/** The branch sets of one source while they are summed, in columns. They have no owner, as in an lcov file. */
export class BranchSums {
  private readonly lines: number[] = [];
  private readonly blocks: number[] = [];
  /** The counts of set N are those from `starts[N]` to `starts[N + 1]`. */
  private readonly starts = [0];
  private readonly counts: number[] = [];
  /** By set, for the few that have any. */
  private readonly throws = new Map<number, Set<number>>();
  /** The set that is likely to come next, as reports of one build list the same sets in the same order. */
  private next = 0;
  /** The sets before this one came in order, and are found by bisection. The others are in `strays`. */
  private ordered = 0;
  private readonly strays = new Map<string, number>();

  /** Adds `counts` from `start` to `end` to the set of that line, block and length, and gives the set's number. */
  add(line: number, block: number, counts: readonly number[], start: number, end: number): number {
    let set = this.next < this.lines.length ? this.next : 0;
    if (this.lines.length === 0 || this.compare(set, line, block, end - start) !== 0)
      set = this.findOrAdd(line, block, end - start);
    this.next = set + 1;
    const sums = this.counts;
    for (let from = start, to = this.starts[set]; from < end; from++, to++)
      sums[to] = addCounts(sums[to], counts[from]);
    return set;
  }

  /** Marks a branch, by its position in its set, as one that only an exception takes. */
  markThrow(set: number, branch: number): void {
    cached(this.throws, set, () => new Set<number>()).add(branch);
  }

  /** The memory that it takes, in the units of `LineSums.room`. That is about one for each branch. */
  get size(): number {
    return 1.25 * this.lines.length + this.counts.length / 2 + 3 * this.strays.size + 6 * this.throws.size;
  }

  finish(numberingOn?: (line: number) => number | undefined): BranchSet[] {
    return this.lines.map((line, set) => {
      const [block, numbering] = [this.blocks[set], numberingOn?.(line)];
      const counts = this.counts
        .slice(this.starts[set], this.starts[set + 1])
        .map((count) => (count === NEVER_RAN ? null : modelCount(count)));
      const throws = this.throws.has(set) ? ascending([...this.throws.get(set)!]) : [];
      return numbering === undefined
        ? { line, owner: "", block, counts, throws }
        : { line, owner: "", block, numbering, counts, throws };
    });
  }

  private lengthOf(set: number): number {
    return this.starts[set + 1] - this.starts[set];
  }

  private compare(set: number, line: number, block: number, length: number): number {
    return this.lines[set] - line || this.blocks[set] - block || this.lengthOf(set) - length;
  }

  private findOrAdd(line: number, block: number, length: number): number {
    const added = this.lines.length;
    if (this.ordered === added && (added === 0 || this.compare(added - 1, line, block, length) < 0))
      this.ordered++;
    else {
      const found = countWhile(this.ordered, (set) => this.compare(set, line, block, length) < 0);
      if (found < this.ordered && this.compare(found, line, block, length) === 0) return found;
      const key = `${line} ${block} ${length}`;
      if (this.strays.has(key)) return this.strays.get(key)!;
      this.strays.set(key, added);
    }
    this.lines.push(line);
    this.blocks.push(block);
    for (let i = 0; i < length; i++) this.counts.push(NEVER_RAN);
    this.starts.push(this.counts.length);
    return added;
  }
}
