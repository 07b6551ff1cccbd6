import { ENTRY_BLOCK, type Notes } from "../gcno/notes.js";
import type { FlowGraph } from "./graph.js";
import { endsInCall, predecessorsOf, soleSuccessor } from "./shape.js";

/** Small functions show it as well as large ones, and are quicker to look at. */
const MOST_BLOCKS = 100;

/**
 * Whether an object was certainly compiled with the graphs as they were written; clang's always are. Notes do not hold
 * the flags. But at -O0 GCC returns a value from a block of its own, even where one block falls straight into that,
 * and any optimization merges the two. `graph` is scratch memory.
 */
export function isUnoptimized(notes: Notes, graph: FlowGraph): boolean {
  return (
    notes.clang ||
    notes.functions.some((fn) => fn.blockCount <= MOST_BLOCKS && hasUnmergedReturn(graph.load(notes, fn)))
  );
}

function hasUnmergedReturn(graph: FlowGraph): boolean {
  const last = graph.blockCount - 1;
  const before = soleSuccessor(graph, last) === graph.exit ? predecessorsOf(graph, last) : [];
  return (
    before.length === 1 &&
    before[0] !== ENTRY_BLOCK &&
    soleSuccessor(graph, before[0]) === last &&
    !endsInCall(graph, before[0])
  );
}
