// Small questions about the shape of a graph, most of them about one block.
import { linesStart, nextRun, runBlock } from "../gcno/locations.js";
import { ARC_FAKE, ARC_FALL_THROUGH, ENTRY_BLOCK, type Notes } from "../gcno/notes.js";
import type { FlowGraph } from "./graph.js";

export function waysOut({ firstArc }: FlowGraph, block: number): number {
  return (firstArc[block + 1] - firstArc[block]) | 0;
}

export function hasBranches({ isBranching }: FlowGraph, block: number): boolean {
  return isBranching[block] === 1;
}

/** GCC ends a block at each call that may not return, and gives it a fake arc to the exit. */
export function endsInCall({ firstArc, flags }: FlowGraph, block: number): boolean {
  for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) if (flags[arc] & ARC_FAKE) return true;
  return false;
}

/**
 * The block that always follows this one, or -1 if there is none. `block` may be -1 too, so that calls can be chained.
 */
export function soleSuccessor(graph: FlowGraph, block: number): number {
  const { firstArc, flags, to } = graph;
  if (block < 0 || hasBranches(graph, block)) return -1;
  for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++)
    if (!(flags[arc] & ARC_FAKE)) return to[arc];
  return -1;
}

/** Whether a block ends in a call that never returns. clang's notes do not tell that from a return. */
export function neverReturns(graph: FlowGraph, block: number): boolean {
  return (
    waysOut(graph, block) === 1 &&
    (graph.tables.clang ? soleSuccessor(graph, block) === graph.exit : endsInCall(graph, block))
  );
}

/**
 * Whether an exception goes on from a block to more clean-up or to a handler. GCC marks any other jump as falling
 * through.
 */
export function passesExceptionOn(graph: FlowGraph, block: number): boolean {
  return (
    waysOut(graph, block) === 1 &&
    !(graph.flags[graph.firstArc[block]] & (ARC_FAKE | ARC_FALL_THROUGH)) &&
    graph.to[graph.firstArc[block]] !== graph.exit
  );
}

export function arcsInto({ firstIn, nextIn }: FlowGraph, block: number): number[] {
  const arcs: number[] = [];
  for (let arc = firstIn[block]; arc >= 0; arc = nextIn[arc]) arcs.push(arc);
  return arcs;
}

export function predecessorsOf(graph: FlowGraph, block: number): number[] {
  const blocks = arcsInto(graph, block);
  for (let i = 0; i < blocks.length; i++) blocks[i] = graph.from[blocks[i]];
  return blocks;
}

/**
 * Whether an object's graphs are as the code was written. clang's always are.
 *
 * The notes do not hold the compiler's flags, so this goes by a sign: at -O0 GCC returns a value from a block of its
 * own, even where only one block leads there, and any optimization merges the two. One function in every
 * `functionsPerSign` must show the sign, so that a few with optimization turned off do not speak for the object.
 * `graph` is scratch memory.
 */
export function isUnoptimized(notes: Notes, graph: FlowGraph, functionsPerSign: number): boolean {
  if (notes.clang) return true;
  let signsNeeded = Math.ceil(notes.functions.length / functionsPerSign);
  return notes.functions.some((fn) => hasUnmergedReturn(graph.load(notes, fn)) && --signsNeeded === 0);
}

/** Whether the returning block has just one arc into it, from a block that leads nowhere else. */
function hasUnmergedReturn(graph: FlowGraph): boolean {
  const { exit, firstIn, nextIn, from, flags } = graph;
  let returning = firstIn[exit];
  while (returning >= 0 && flags[returning] & ARC_FAKE) returning = nextIn[returning];
  const into = returning < 0 ? -1 : firstIn[from[returning]];
  if (into < 0 || nextIn[into] >= 0 || from[into] === ENTRY_BLOCK || waysOut(graph, from[into]) !== 1)
    return false;
  // An optimizer too may leave a block there, on the way out of a loop, but that has no line.
  const before = predecessorsOf(graph, from[into]);
  if (before.length !== 1 || !hasBranches(graph, before[0]) || endsInCall(graph, before[0])) return true;
  const { locations } = graph.tables;
  for (let run = graph.fn.locationsStart; run < graph.fn.locationsEnd; run = nextRun(locations, run))
    if (runBlock(locations, run) === from[into] && nextRun(locations, run) > linesStart(run)) return true;
  return false;
}
