import type { FlowGraph } from "../../../flow/graph.js";
import { ARC_FAKE, ENTRY_BLOCK, type Notes } from "../../../gcno/notes.js";

/** One function in so many must show it, so that a few with optimization turned off do not speak for the object. */
const FUNCTIONS_PER_SIGN = 12;

/**
 * Whether GCC may have inlined calls before it placed the counters; clang never does. Notes do not hold the flags.
 * But at -O0 a function returns its value from a block of its own, even where one block falls straight into it,
 * and any optimization merges the two.
 */
export function mayBeOptimized(notes: Notes, graph: FlowGraph): boolean {
  if (notes.clang) return false;
  let signsNeeded = Math.ceil(notes.functions.length / FUNCTIONS_PER_SIGN);
  for (const fn of notes.functions)
    if (hasUnmergedReturn(graph.load(notes, fn)) && --signsNeeded === 0) return false;
  return true;
}

function hasUnmergedReturn({ exit, firstIn, nextIn, firstArc, from, flags }: FlowGraph): boolean {
  let returning = firstIn[exit];
  while (returning >= 0 && flags[returning] & ARC_FAKE) returning = nextIn[returning];
  const into = returning < 0 ? -1 : firstIn[from[returning]];
  if (into < 0 || nextIn[into] >= 0) return false;
  const before = from[into];
  return before !== ENTRY_BLOCK && firstArc[before + 1] - firstArc[before] === 1;
}
