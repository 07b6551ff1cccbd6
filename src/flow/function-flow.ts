import { ARC_FAKE, ARC_FALL_THROUGH, ENTRY_BLOCK } from "../gcno/notes.js";
import { ARC_THROW, type FlowGraph } from "./graph.js";

/** The flags that every compiler sets alike for one graph. */
const SHAPE_FLAGS = ARC_FAKE | ARC_FALL_THROUGH | ARC_THROW;

/** A function's arcs and their counts, as plain data that outlives the reused `FlowGraph`. */
export interface FunctionFlow {
  blockCount: number;
  exit: number;
  /** These four have an entry for each arc. */
  from: number[];
  to: number[];
  flags: number[];
  counts: number[];
}

/** Copies a solved graph. Counts below zero become 0. */
export function copyFlow(graph: FlowGraph): FunctionFlow {
  const { blockCount, exit } = graph;
  const flow: FunctionFlow = { blockCount, exit, from: [], to: [], flags: [], counts: [] };
  for (let arc = 0; arc < graph.arcCount; arc++) {
    flow.from.push(graph.from[arc]);
    flow.to.push(graph.to[arc]);
    flow.flags.push(graph.flags[arc] & SHAPE_FLAGS);
    flow.counts.push(Math.max(0, graph.arcCounts[arc]));
  }
  return flow;
}

/** Whether a graph has the same blocks and arcs, so that its counts can be added to the flow's. */
export function hasShapeOf(flow: FunctionFlow, graph: FlowGraph): boolean {
  if (flow.blockCount !== graph.blockCount || flow.to.length !== graph.arcCount) return false;
  for (let arc = 0; arc < graph.arcCount; arc++) {
    if (flow.from[arc] !== graph.from[arc] || flow.to[arc] !== graph.to[arc]) return false;
    if (flow.flags[arc] !== (graph.flags[arc] & SHAPE_FLAGS)) return false;
  }
  return true;
}

/** Adds the counts of a solved graph of the same shape. */
export function addCounts(flow: FunctionFlow, graph: FlowGraph): void {
  for (let arc = 0; arc < graph.arcCount; arc++) flow.counts[arc] += Math.max(0, graph.arcCounts[arc]);
}

/** How often control reached each block. */
export function blockCountsOf({ blockCount, from, to, counts }: FunctionFlow): number[] {
  const totals = new Array<number>(blockCount).fill(0);
  for (let arc = 0; arc < to.length; arc++) {
    totals[to[arc]] += counts[arc];
    if (from[arc] === ENTRY_BLOCK) totals[ENTRY_BLOCK] += counts[arc];
  }
  return totals;
}

/** Arcs grouped by a block of theirs. Those of block B are a chain: `first[B]`, then `next[arc]`, until -1. */
export interface ArcChains {
  first: number[];
  next: number[];
}

/** `ends` is the flow's `from` for the arcs out of each block, or its `to` for those into it. */
export function chainArcs(blockCount: number, ends: readonly number[]): ArcChains {
  const first = unset(blockCount);
  const next = unset(ends.length);
  for (let arc = ends.length - 1; arc >= 0; arc--) {
    next[arc] = first[ends[arc]];
    first[ends[arc]] = arc;
  }
  return { first, next };
}

/** A table of -1. Most functions are small, and for them a plain array is much cheaper to make than a typed one. */
export function unset(length: number): number[] {
  return new Array<number>(length).fill(-1);
}
