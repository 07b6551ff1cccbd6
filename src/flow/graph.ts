import {
  ARC_FAKE,
  ARC_FALL_THROUGH,
  ARC_ON_TREE,
  ARC_TRUE,
  ENTRY_BLOCK,
  exitBlock,
  type Notes,
  type NotesFunction,
} from "../gcno/notes.js";

/** Beside the notes' own arc flags: only an exception takes this arc. */
export const ARC_THROW = 32;
/** One of several ways out of a block, not counting fake arcs: what gcov calls a branch. */
export const ARC_BRANCH = 64;
const NOTES_FLAGS = 31;

/**
 * One function's control-flow graph and its counts, in typed arrays. `load` reuses them, so one graph
 * serves a whole build; entries past `blockCount` and `arcCount` are left over from earlier functions.
 *
 * The arcs out of block B are `firstArc[B]` up to `firstArc[B + 1]`, by ascending destination as gcov
 * lists them. The arcs into it are a chain: `firstIn[B]`, then `nextIn[arc]`, until -1.
 */
export class FlowGraph {
  notes!: Notes;
  fn!: NotesFunction;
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
  blockCounts = new Float64Array(0);

  from = new Int32Array(0);
  to = new Int32Array(0);
  flags = new Int32Array(0);
  nextIn = new Int32Array(0);
  /** The position of the arc's counter among the function's, or -1 for an arc on the spanning tree. */
  counter = new Int32Array(0);
  arcCounts = new Float64Array(0);

  /** Takes the shape of a function, with every count at 0. */
  load(notes: Notes, fn: NotesFunction): this {
    this.notes = notes;
    this.fn = fn;
    this.exit = exitBlock(notes, fn);
    this.hasThrows = this.hasTests = this.ran = false;
    this.resize(fn.blockCount, (fn.arcsEnd - fn.arcsStart) / 3);
    this.groupArcsByBlock();
    const { firstArc, firstIn, nextIn, to, flags, counter, arcCounts, arcCount, blockCount } = this;
    // Counters follow the order of the file, so they are numbered before the arcs are sorted.
    for (let arc = 0, next = 0; arc < arcCount; arc++) counter[arc] = flags[arc] & ARC_ON_TREE ? -1 : next++;
    for (let block = 0; block < blockCount; block++) {
      if (firstArc[block + 1] - firstArc[block] > 1)
        this.classifyArcs(block, firstArc[block], firstArc[block + 1]);
    }
    for (let arc = arcCount - 1; arc >= 0; arc--) {
      nextIn[arc] = firstIn[to[arc]];
      firstIn[to[arc]] = arc;
      arcCounts[arc] = 0;
    }
    return this;
  }

  private resize(blocks: number, arcs: number): void {
    this.blockCount = blocks;
    this.arcCount = arcs;
    if (blocks >= this.firstArc.length) {
      const room = Math.max(blocks + 1, 2 * this.firstArc.length);
      this.firstArc = new Int32Array(room);
      this.firstIn = new Int32Array(room);
      this.blockCounts = new Float64Array(room);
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

  /** A counting sort, which keeps the file's order within each block. */
  private groupArcsByBlock(): void {
    const { firstArc, firstIn, blockCounts, from, to, flags, blockCount } = this;
    const { arcs } = this.notes;
    const { arcsStart, arcsEnd } = this.fn;
    for (let block = 0; block <= blockCount; block++) {
      firstArc[block] = 0;
      firstIn[block] = -1;
      blockCounts[block] = 0;
    }
    for (let at = arcsStart; at < arcsEnd; at += 3) firstArc[arcs[at]]++;
    for (let block = 1; block <= blockCount; block++) firstArc[block] += firstArc[block - 1];
    for (let at = arcsEnd - 3; at >= arcsStart; at -= 3) {
      const arc = --firstArc[arcs[at]];
      from[arc] = arcs[at];
      to[arc] = arcs[at + 1];
      flags[arc] = arcs[at + 2] & NOTES_FLAGS;
    }
  }

  private classifyArcs(block: number, start: number, end: number): void {
    const { flags, to } = this;
    let real = 0;
    let sorted = true;
    for (let arc = start; arc < end; arc++) {
      if (!(flags[arc] & ARC_FAKE)) real++;
      if (arc > start && to[arc] < to[arc - 1]) sorted = false;
    }
    // A fake arc marks a call. The call returns by the fall-through arc, and throws by any other.
    const isCall = real < end - start && block !== ENTRY_BLOCK;
    for (let arc = start; arc < end; arc++) {
      if (flags[arc] & ARC_FAKE) continue;
      if (real > 1) flags[arc] |= ARC_BRANCH;
      if (real > 1 && (!isCall || flags[arc] & ARC_TRUE)) this.hasTests = true;
      if (isCall && !(flags[arc] & ARC_FALL_THROUGH)) {
        flags[arc] |= ARC_THROW;
        this.hasThrows = true;
      }
    }
    if (!sorted && !this.notes.clang) this.sortArcs(start, end);
  }

  /** Stable: an insertion sort for the usual two or three arcs, and a general one for a large switch. */
  private sortArcs(start: number, end: number): void {
    const { to, flags, counter } = this;
    if (end - start > 16) {
      const order = Array.from({ length: end - start }, (_, i) => start + i).sort((a, b) => to[a] - to[b]);
      for (const column of [to, flags, counter])
        column.set(
          order.map((arc) => column[arc]),
          start,
        );
      return;
    }
    for (let next = start + 1; next < end; next++) {
      for (let arc = next; arc > start && to[arc] < to[arc - 1]; arc--) {
        swapWithPrevious(to, arc);
        swapWithPrevious(flags, arc);
        swapWithPrevious(counter, arc);
      }
    }
  }
}

function swapWithPrevious(column: Int32Array, at: number): void {
  const value = column[at];
  column[at] = column[at - 1];
  column[at - 1] = value;
}
