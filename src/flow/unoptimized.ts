import { ARC_FAKE, ENTRY_BLOCK, type Notes } from "../gcno/notes.js";
import type { FlowGraph } from "./graph.js";
import { waysOut } from "./shape.js";

/**
 * Whether an object has its graphs as they were written; clang's always do. Notes do not hold the flags. But at -O0
 * GCC returns a value from a block of its own, even where one block falls straight into that, and any optimization
 * merges the two. One function in `functionsPerSign` must show this, so that a few with optimization turned off do
 * not speak for the object. `graph` is scratch memory.
 */
export function isUnoptimized(notes: Notes, graph: FlowGraph, functionsPerSign: number): boolean {
  if (notes.clang) return true;
  let signsNeeded = Math.ceil(notes.functions.length / functionsPerSign);
  return notes.functions.some((fn) => hasUnmergedReturn(graph.load(notes, fn)) && --signsNeeded === 0);
}

function hasUnmergedReturn(graph: FlowGraph): boolean {
  const { exit, firstIn, nextIn, from, flags } = graph;
  let returning = firstIn[exit];
  while (returning >= 0 && flags[returning] & ARC_FAKE) returning = nextIn[returning];
  const into = returning < 0 ? -1 : firstIn[from[returning]];
  return into >= 0 && nextIn[into] < 0 && from[into] !== ENTRY_BLOCK && waysOut(graph, from[into]) === 1;
}
