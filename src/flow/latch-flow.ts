import { ARC_FAKE, ENTRY_BLOCK } from "../gcno/notes.js";
import { dominance } from "./dominators.js";
import type { FunctionFlow } from "./function-flow.js";
import type { FlowGraph } from "./graph.js";
import { retreats, searchFlow } from "./search.js";

/**
 * The same count as `searchCycles`, in near-linear time. Undefined where the arcs that were taken are irreducible: some
 * cycle of them has more than one way in.
 *
 * A latch is an arc back to a loop's header. In a reducible graph each cycle has exactly one. Flow that is left on a
 * latch can be traced back to its header, as no block within a loop passes on more than it receives. So in whatever
 * order cycles are found, they use up just the counts of the latches, and the answer is the sum of those.
 */
export function latchFlow(graph: FlowGraph, blocks: readonly number[]): number | undefined {
  const flow = flowAmong(graph, blocks);
  const { from, to, counts } = flow;
  const search = searchFlow(flow);
  const dominates = dominance(flow, search);
  let total = 0;
  for (let arc = 0; arc < to.length; arc++) {
    if (from[arc] === ENTRY_BLOCK) continue;
    if (!search.followed[arc]) return undefined;
    if (!retreats(search, from[arc], to[arc])) continue;
    if (!dominates(to[arc], from[arc])) return undefined;
    total += counts[arc];
  }
  return total;
}

/**
 * The arcs taken among the blocks, which are numbered from 1. A new entry leads to each block that passes on more
 * than it receives from the others, and by a fake arc to any other that is entered from outside.
 */
function flowAmong(graph: FlowGraph, blocks: readonly number[]): FunctionFlow {
  const numbers = new Map([...new Set(blocks)].map((block, i) => [block, i + 1]));
  const flow: FunctionFlow = {
    blockCount: numbers.size + 1,
    exit: -1,
    from: [],
    to: [],
    flags: [],
    counts: [],
  };
  const addArc = (from: number, to: number, count: number, flags = 0): void => {
    flow.from.push(from);
    flow.to.push(to);
    flow.counts.push(count);
    flow.flags.push(flags);
  };
  const surplus = new Float64Array(flow.blockCount);
  for (const [block, to] of numbers) {
    for (let arc = graph.firstIn[block]; arc >= 0; arc = graph.nextIn[arc]) {
      const count = graph.arcCounts[arc];
      if (count <= 0) continue;
      const from = numbers.get(graph.from[arc]);
      if (from === undefined) addArc(ENTRY_BLOCK, to, count, ARC_FAKE);
      else {
        addArc(from, to, count);
        surplus[from] -= count;
        surplus[to] += count;
      }
    }
  }
  for (const to of numbers.values()) if (surplus[to] < 0) addArc(ENTRY_BLOCK, to, -surplus[to]);
  return flow;
}
