import {
  ARC_FAKE,
  ARC_FALL_THROUGH,
  ARC_ON_TREE,
  ARC_TRUE,
  ENTRY_BLOCK,
  exitBlock,
  type FunctionBody,
  type FunctionTables,
} from "../gcno/notes.js";

/** Beside the notes' own arc flags: only an exception takes this arc. */
export const ARC_THROW = 32;
/** One of several ways out of a block, not counting fake arcs: what gcov calls a branch. */
export const ARC_BRANCH = 64;
/** The first of its block in the notes. For GCC that is the way of a true condition, or the default of a switch. */
export const ARC_LISTED_FIRST = 128;
/** A computed `goto` takes it. The notes lack such arcs, which `joinComputedGotos` puts back. */
export const ARC_COMPUTED = 256;
/** A mask for the flags that the notes themselves hold. */
const NOTES_FLAGS = 31;

/**
 * One function's control-flow graph and its counts, in typed arrays. `load` reuses them, so one graph
 * serves a whole build; entries past `blockCount` and `arcCount` are left over from earlier functions.
 *
 * The arcs out of block B are `firstArc[B]` up to `firstArc[B + 1]`, by ascending destination as gcov
 * lists them. The arcs into it are a chain: `firstIn[B]`, then `nextIn[arc]`, until -1.
 */
export class FlowGraph {
  tables!: FunctionTables;
  fn!: FunctionBody;
  blockCount = 0;
  arcCount = 0;
  exit = 1;
  hasThrows = false;
  /** Whether any block has branches other than a call's return and throw. */
  hasTests = false;
  /** Whether any counter is not zero. */
  ran = false;

  firstArc = new Int32Array(0);
  firstIn = new Int32Array(0);
  /** 1 for a block whose arcs are branches. */
  isBranching = new Uint8Array(0);
  blockCounts = new Float64Array(0);
  /** Scratch memory for a set of blocks: its members hold the value that `newMark` gave. */
  marks = new Float64Array(0);
  private lastMark = 0;

  from = new Int32Array(0);
  to = new Int32Array(0);
  flags = new Int32Array(0);
  nextIn = new Int32Array(0);
  /** The position of the arc's counter among the function's, or -1 for an arc on the spanning tree. */
  counter = new Int32Array(0);
  arcCounts = new Float64Array(0);

  /** Takes the shape of a function, with every count at 0. */
  load(tables: FunctionTables, fn: FunctionBody): FlowGraph {
    this.tables = tables;
    this.fn = fn;
    this.exit = exitBlock(tables, fn) | 0;
    this.hasThrows = this.hasTests = this.ran = false;
    this.resize(fn.blockCount | 0, ((fn.arcsEnd - fn.arcsStart) / 3) | 0);
    if (!this.takeArcs(tables.arcs, fn.arcsStart)) this.takeArcs(inBlockOrder(tables, fn), 0);
    const { firstArc, firstIn, isBranching, blockCounts, nextIn, to, arcCount, blockCount } = this;
    for (let block = 0, start = 0; block < blockCount; block++) {
      const end = firstArc[block + 1] | 0;
      isBranching[block] = end - start > 1 && this.classifyArcs(block, start, end) ? 1 : 0;
      firstIn[block] = -1;
      blockCounts[block] = 0;
      start = end;
    }
    for (let arc = arcCount - 1; arc >= 0; arc--) {
      const block = to[arc] | 0;
      nextIn[arc] = firstIn[block];
      firstIn[block] = arc;
    }
    return this;
  }

  /** Keeps the shape, with every count at 0 again. */
  clearCounts(): FlowGraph {
    const { arcCounts, blockCounts, arcCount, blockCount } = this;
    for (let arc = 0; arc < arcCount; arc++) arcCounts[arc] = 0;
    for (let block = 0; block < blockCount; block++) blockCounts[block] = 0;
    this.ran = false;
    return this;
  }

  /** A value that no block has in `marks` yet. */
  newMark(): number {
    return ++this.lastMark;
  }

  private resize(blocks: number, arcs: number): void {
    this.blockCount = blocks;
    this.arcCount = arcs;
    if (blocks >= this.firstArc.length) {
      const room = Math.max(blocks + 1, 2 * this.firstArc.length);
      this.firstArc = new Int32Array(room);
      this.firstIn = new Int32Array(room);
      this.isBranching = new Uint8Array(room);
      this.blockCounts = new Float64Array(room);
      this.marks = new Float64Array(room);
    }
    if (arcs > this.from.length) {
      const room = Math.max(arcs, 2 * this.from.length);
      this.from = new Int32Array(room);
      this.to = new Int32Array(room);
      this.flags = new Int32Array(room);
      this.nextIn = new Int32Array(room);
      this.counter = new Int32Array(room);
      this.arcCounts = new Float64Array(room);
    }
  }

  /**
   * Copies the arcs from a table like `Notes.arcs`, from position `at` on. Gives up with false unless the table lists
   * them in the order of their blocks, as compilers do.
   */
  private takeArcs(arcs: Int32Array, at: number): boolean {
    const { firstArc, from, to, flags, counter, arcCounts, arcCount, blockCount } = this;
    let block = -1;
    for (let arc = 0, counters = 0; arc < arcCount; arc++, at = (at + 3) | 0) {
      const source = arcs[at] | 0;
      const own = arcs[at + 2] & NOTES_FLAGS;
      if (source < block) return false;
      flags[arc] = source > block ? own | ARC_LISTED_FIRST : own;
      while (block < source) firstArc[++block] = arc;
      from[arc] = source;
      to[arc] = arcs[at + 1];
      // Counters follow the order of the file, so they are numbered before a block's arcs are sorted.
      counter[arc] = own & ARC_ON_TREE ? -1 : counters++;
      arcCounts[arc] = 0;
    }
    while (block < blockCount) firstArc[++block] = arcCount;
    return true;
  }

  /** Sets `ARC_BRANCH` and `ARC_THROW` on the arcs out of a block, and sorts them. Gives whether they are branches. */
  private classifyArcs(block: number, start: number, end: number): boolean {
    const { flags, to } = this;
    let real = 0;
    let sorted = true;
    for (let arc = start, previous = 0; arc < end; arc++) {
      const next = to[arc] | 0;
      if (!(flags[arc] & ARC_FAKE)) real++;
      if (next < previous) sorted = false;
      previous = next;
    }
    // A fake arc marks a call. The call returns by the fall-through arc, and throws by any other.
    const isCall = real < end - start && block !== ENTRY_BLOCK;
    for (let arc = start; arc < end; arc++) {
      let own = flags[arc] | 0;
      if (own & ARC_FAKE) continue;
      if (real > 1) {
        own |= ARC_BRANCH;
        if (!isCall || own & ARC_TRUE) this.hasTests = true;
      }
      if (isCall && !(own & ARC_FALL_THROUGH)) {
        own |= ARC_THROW;
        this.hasThrows = true;
      }
      flags[arc] = own;
    }
    if (!sorted && !this.tables.clang) this.sortArcs(start, end);
    return real > 1;
  }

  /**
   * Sorts a block's arcs by destination, and keeps the order of equal ones. It is an insertion sort for the usual two
   * or three arcs, and a general sort for a large switch.
   */
  private sortArcs(start: number, end: number): void {
    const { to, flags, counter } = this;
    if (end - start > 16) return sortColumns([to, flags, counter], start, end);
    for (let next = start + 1; next < end; next++) {
      const block = to[next];
      const own = flags[next];
      const number = counter[next];
      let arc = next;
      for (; arc > start && block < to[arc - 1]; arc--) {
        to[arc] = to[arc - 1];
        flags[arc] = flags[arc - 1];
        counter[arc] = counter[arc - 1];
      }
      to[arc] = block;
      flags[arc] = own;
      counter[arc] = number;
    }
  }
}

/** Sorts a range of rows by the first column. */
function sortColumns(columns: Int32Array[], start: number, end: number): void {
  const [keys] = columns;
  const order = Array.from({ length: end - start }, (_, i) => start + i).sort((a, b) => keys[a] - keys[b]);
  for (const column of columns)
    column.set(
      order.map((row) => column[row]),
      start,
    );
}

/** A function's part of `Notes.arcs`, with the file's order kept within each block. */
function inBlockOrder({ arcs }: FunctionTables, { arcsStart, arcsEnd }: FunctionBody): Int32Array {
  const starts = Array.from({ length: (arcsEnd - arcsStart) / 3 }, (_, arc) => arcsStart + 3 * arc);
  starts.sort((a, b) => arcs[a] - arcs[b]);
  return Int32Array.from(starts.flatMap((at) => [arcs[at], arcs[at + 1], arcs[at + 2]]));
}
