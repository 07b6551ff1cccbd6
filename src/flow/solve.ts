// A compiler counts only some arcs of a function. This derives the counts of the others, and of the blocks.
import { COUNTER_ARCS, counterValue, type Counts, type FunctionCounts, spanOf } from "../gcda/counts.js";
import { ARC_FAKE, ENTRY_BLOCK } from "../gcno/notes.js";
import { ARC_BRANCH, type FlowGraph } from "./graph.js";

/**
 * - `negative`: an arc came out below zero, as when threads race on the counters. A fake arc may
 *   rightly do so, and take a plain arc with it, since `fork` and `setjmp` return more often than they
 *   are called.
 * - `unsolvable`: the counters do not determine every arc, so the notes are damaged.
 */
export type Flow = "sound" | "negative" | "unsolvable";

// Reused from function to function. For each block: how many of its arcs are still unknown; the XOR of their numbers,
// which is the number of the last one when only one is left; and its known flow in, less its known flow out.
let unknown = new Int32Array(0);
let unknownArcs = new Int32Array(0);
let surplus = new Float64Array(0);

/** Gives a freshly loaded graph the function's counters, and derives every other arc and block count. */
export function solveFlow(graph: FlowGraph, counts: Counts, found: FunctionCounts | undefined): Flow {
  const span = spanOf(found, COUNTER_ARCS);
  if (!span || span.offset < 0) return "sound";
  const { arcCount, counter, arcCounts } = graph;
  for (let arc = 0; arc < arcCount; arc++) {
    const index = counter[arc];
    if (index >= 0 && (arcCounts[arc] = counterValue(counts, span, index)) !== 0) graph.ran = true;
  }
  if (!graph.ran) return "sound";
  const unsolved = solveTreeArcs(graph);
  const negative = sumBlocks(graph);
  if (unsolved > 0) return "unsolvable";
  return negative ? "negative" : "sound";
}

/**
 * The arcs without counters form a spanning tree. At a leaf of it, one arc is unknown and flow in equals
 * flow out, which gives that arc and may make its other end a leaf. Returns how many stay unknown.
 */
function solveTreeArcs(graph: FlowGraph): number {
  const { blockCount, exit, from, to, arcCounts } = graph;
  const { clang } = graph.tables;
  let unsolved = sumKnownArcs(graph);
  for (let start = 0; start < blockCount; start++) {
    let block = start;
    while (unknown[block] === 1 && block !== ENTRY_BLOCK && block !== exit) {
      const arc = unknownArcs[block];
      const leaves = from[arc] === block;
      const other = leaves ? to[arc] : from[arc];
      const flow = leaves ? surplus[block] : 0 - surplus[block];
      // clang has no arcs for calls that do not return. Its gcov drops the sign that this can leave.
      const count = (arcCounts[arc] = clang ? Math.abs(flow) : flow);
      surplus[other] += leaves ? count : -count;
      unknown[block] = 0;
      unknown[other]--;
      unknownArcs[other] ^= arc;
      unsolved--;
      block = other;
    }
  }
  return unsolved;
}

/** Fills the three tables from the counted arcs. Returns how many arcs have no counter. */
function sumKnownArcs({ blockCount, arcCount, from, to, counter, arcCounts }: FlowGraph): number {
  if (blockCount > unknown.length) {
    unknown = new Int32Array(2 * blockCount);
    unknownArcs = new Int32Array(2 * blockCount);
    surplus = new Float64Array(2 * blockCount);
  }
  for (let block = 0; block < blockCount; block++) unknown[block] = unknownArcs[block] = surplus[block] = 0;
  let treeArcs = 0;
  for (let arc = 0; arc < arcCount; arc++) {
    const source = from[arc];
    const target = to[arc];
    if (counter[arc] >= 0) {
      const count = arcCounts[arc];
      surplus[target] += count;
      surplus[source] -= count;
    } else {
      treeArcs++;
      unknown[source]++;
      unknown[target]++;
      unknownArcs[source] ^= arc;
      unknownArcs[target] ^= arc;
    }
  }
  return treeArcs;
}

/**
 * Sets the blocks' counts. Returns whether an arc is negative in a way that a call returning twice does not explain.
 */
function sumBlocks({ arcCount, exit, from, to, flags, arcCounts, blockCounts }: FlowGraph): boolean {
  let negativeFlags = 0;
  let realIsNegative = false;
  for (let arc = 0; arc < arcCount; arc++) {
    const count = arcCounts[arc];
    if (count === 0) continue;
    blockCounts[from[arc]] += count;
    if (to[arc] === exit) blockCounts[exit] += count;
    if (count > 0) continue;
    negativeFlags |= flags[arc];
    if (!(flags[arc] & ARC_FAKE)) realIsNegative = true;
  }
  return realIsNegative && (negativeFlags & (ARC_FAKE | ARC_BRANCH)) !== ARC_FAKE;
}
