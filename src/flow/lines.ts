import { grown } from "../base/grow.js";
import { ENTRY_BLOCK } from "../gcno/notes.js";
import { cycleFlow } from "./cycles.js";
import type { FlowGraph } from "./graph.js";
import { LineIndex } from "./line-index.js";

/**
 * Line counts by gcov's rules, over the functions of one object.
 *
 * A block may span several lines, but is *anchored* only to the highest in each source that it passes
 * through (for clang, to all). A line with anchored blocks counts the times that control entered those
 * blocks from elsewhere, plus the turns of loops among them. Any other line sums its blocks' counts.
 *
 * Each line has a slot, numbered from 0. A function of a group (several that start on one line) has slots
 * of its own for the lines in its range.
 */
export class LineTable {
  /** The slots to which the function added last anchored blocks: the first `anchoredCount` entries. */
  anchoredSlots = new Int32Array(1024);
  anchoredCount = 0;
  /** The anchors of that function on a slot are a chain: `firstAnchor[slot]`, then `nextAnchor`, until -1. */
  firstAnchor = new Int32Array(1024);
  nextAnchor = new Int32Array(1024);
  anchorBlock = new Int32Array(1024);
  /** Whether the block's branches and conditions are shown on that line. */
  anchorDecides = new Uint8Array(1024);

  private readonly index = new LineIndex();
  private readonly groupSources: number[] = [];
  private blockSums = new Float64Array(1024);
  private entries = new Float64Array(1024);
  private lastAnchor = new Int32Array(1024);
  /** Per slot, the number of the last function that anchored a block to it, or 0. */
  private anchoredBy = new Int32Array(1024);
  private functionNumber = 0;
  private anchorCount = 0;
  /** Per block, `mark` while it is among those of the line being counted. */
  private marks = new Int32Array(1024);
  private mark = 0;

  get size(): number {
    return this.index.size;
  }

  sourceAt(slot: number): number {
    const scope = this.index.scopes[slot];
    return scope >= 0 ? scope : this.groupSources[~scope];
  }

  lineAt(slot: number): number {
    return this.index.lines[slot] >>> 0;
  }

  countAt(slot: number): number {
    return this.anchoredBy[slot] ? this.entries[slot] : this.blockSums[slot];
  }

  clear(): void {
    this.index.clear();
    this.groupSources.length = 0;
  }

  /**
   * Adds a solved function. `sources` maps the notes' source numbers to the caller's, or to -1 for those to
   * pass over. `visit`, if given, hears of each line of each block.
   */
  add(
    graph: FlowGraph,
    sources: Int32Array,
    grouped: boolean,
    visit?: (slot: number, block: number) => void,
  ): void {
    this.functionNumber++;
    this.anchoredCount = this.anchorCount = 0;
    this.placeBlocks(graph, sources, grouped, visit);
    if (!graph.ran) return;
    if (graph.blockCount > this.marks.length) this.marks = grown(this.marks, graph.blockCount);
    for (let i = 0; i < this.anchoredCount; i++) {
      const slot = this.anchoredSlots[i];
      this.entries[slot] += this.timesEntered(graph, this.firstAnchor[slot]);
    }
  }

  private placeBlocks(
    graph: FlowGraph,
    sources: Int32Array,
    grouped: boolean,
    visit?: (slot: number, block: number) => void,
  ): void {
    const { fn, blockCounts, blockCount, ran } = graph;
    const { locations, clang } = graph.notes;
    const { startLine, endLine, locationsEnd } = fn;
    const groupSource = grouped ? sources[fn.source] : -1;
    const groupScope = groupSource >= 0 ? -this.groupSources.push(groupSource) : 0;
    let previousBlock = -1;
    let anchor = -1;
    // Most lines have several blocks in a row.
    let slot = -1;
    let slotSource = -1;
    let slotLine = 0;
    for (let at = fn.locationsStart; at < locationsEnd;) {
      const block = locations[at];
      const source = sources[locations[at + 1]];
      const start = at + 3;
      at = start + locations[at + 2];
      // A source named with no lines leaves the block's previous anchor standing, to be set again.
      if (block !== previousBlock || at > start) anchor = -1;
      previousBlock = block;
      let highest = 0;
      for (let i = start; i < at && source >= 0; i++) {
        const line = locations[i] >>> 0;
        if (line !== slotLine || source !== slotSource) {
          const own = source === groupSource && line >= startLine && line <= endLine;
          slot = this.slotOf(own ? groupScope : source, line | 0);
          slotSource = source;
          slotLine = line;
        }
        if (ran) this.blockSums[slot] += blockCounts[block];
        visit?.(slot, block);
        if (clang) this.addAnchor(slot, block, i === at - 1);
        else if (line > highest) {
          highest = line;
          anchor = slot;
        }
      }
      // gcov passes over the last block as though it were the exit, which it has not been since GCC 4.8.
      if (anchor >= 0 && block !== ENTRY_BLOCK && block !== blockCount - 1)
        this.addAnchor(anchor, block, true);
    }
  }

  private slotOf(scope: number, line: number): number {
    const known = this.index.size;
    const slot = this.index.slotOf(scope, line);
    if (slot < known) return slot;
    if (slot === this.entries.length) {
      this.blockSums = grown(this.blockSums, 0);
      this.entries = grown(this.entries, 0);
      this.anchoredBy = grown(this.anchoredBy, 0);
      this.anchoredSlots = grown(this.anchoredSlots, 0);
      this.firstAnchor = grown(this.firstAnchor, 0);
      this.lastAnchor = grown(this.lastAnchor, 0);
    }
    this.blockSums[slot] = this.entries[slot] = this.anchoredBy[slot] = 0;
    return slot;
  }

  private addAnchor(slot: number, block: number, decides: boolean): void {
    const anchor = this.anchorCount++;
    if (anchor === this.anchorBlock.length) {
      this.anchorBlock = grown(this.anchorBlock, 0);
      this.anchorDecides = grown(this.anchorDecides, 0);
      this.nextAnchor = grown(this.nextAnchor, 0);
    }
    this.anchorBlock[anchor] = block;
    this.anchorDecides[anchor] = decides ? 1 : 0;
    this.nextAnchor[anchor] = -1;
    if (this.anchoredBy[slot] === this.functionNumber) this.nextAnchor[this.lastAnchor[slot]] = anchor;
    else {
      this.anchoredBy[slot] = this.functionNumber;
      this.anchoredSlots[this.anchoredCount++] = slot;
      this.firstAnchor[slot] = anchor;
    }
    this.lastAnchor[slot] = anchor;
  }

  private timesEntered(graph: FlowGraph, first: number): number {
    const { nextAnchor, anchorBlock, marks } = this;
    const { firstIn, nextIn, from, arcCounts } = graph;
    const mark = ++this.mark;
    for (let anchor = first; anchor >= 0; anchor = nextAnchor[anchor]) marks[anchorBlock[anchor]] = mark;
    let count = 0;
    let mayLoop = false;
    for (let anchor = first; anchor >= 0; anchor = nextAnchor[anchor]) {
      const block = anchorBlock[anchor];
      if (block === ENTRY_BLOCK) count += graph.blockCounts[block];
      for (let arc = firstIn[block]; arc >= 0; arc = nextIn[arc]) {
        if (marks[from[arc]] !== mark) count += arcCounts[arc];
        else if (from[arc] >= block && arcCounts[arc] > 0) mayLoop = true;
      }
    }
    if (!mayLoop) return count;
    const blocks: number[] = [];
    for (let anchor = first; anchor >= 0; anchor = nextAnchor[anchor]) blocks.push(anchorBlock[anchor]);
    return count + cycleFlow(graph, blocks);
  }
}
