import { ARC_FAKE, ENTRY_BLOCK } from "../gcno/notes.js";
import { blockCountsOf, type FunctionFlow } from "./function-flow.js";
import { ARC_COMPUTED, ARC_THROW } from "./graph.js";
import { searchFlow } from "./search.js";

/**
 * Puts back the arcs of `goto *p`, without which a threaded interpreter would have no loop.
 *
 * GCC leads all of a function's computed gotos through one block, the dispatcher. The notes leave out its
 * arcs to the labels. In their place it has a fake arc to the exit, and each label has one from the entry,
 * with the count of the missing arc.
 */
export function joinComputedGotos(flow: FunctionFlow, hasLines: (block: number) => boolean): FunctionFlow {
  const { exit, from, to, flags, counts } = flow;
  const jumps = labelArcs(flow);
  if (jumps.length === 0) return flow;
  const total = jumps.reduce((sum, arc) => sum + counts[arc], 0);
  const goesOn = blocksThatGoOn(flow);
  const deadEnds = [...from.keys()].filter((arc) => to[arc] === exit && !goesOn.has(from[arc]));
  const dispatch = dispatchArc(flow, deadEnds, total, hasLines);
  if (dispatch === undefined) return flow;
  const joined = { ...flow, from: [...from], flags: [...flags], counts: [...counts] };
  joined.counts[dispatch] = Math.max(0, counts[dispatch] - total);
  for (const arc of jumps) {
    joined.from[arc] = from[dispatch];
    joined.flags[arc] = ARC_COMPUTED;
  }
  return joined;
}

/** The fake arcs from the entry that stand for a `goto *p` to a label. */
export function labelArcs(flow: FunctionFlow): number[] {
  const { exit, from, to, flags } = flow;
  const entries = [...from.keys()].filter((arc) => from[arc] === ENTRY_BLOCK && flags[arc] & ARC_FAKE);
  if (entries.length === 0) return entries;
  const goesOn = blocksThatGoOn(flow);
  const mayLeave = new Set(from.filter((_, arc) => to[arc] === exit));
  // `setjmp` is entered by a fake arc too. But it is a call, and GCC splits a label from any call after it.
  return entries.filter((arc) => goesOn.has(to[arc]) && !mayLeave.has(to[arc]));
}

/** The blocks that have a way out other than a fake arc. */
function blocksThatGoOn({ from, flags }: FunctionFlow): Set<number> {
  return new Set(from.filter((_, arc) => !(flags[arc] & ARC_FAKE)));
}

/**
 * The dispatcher's fake arc to the exit, among the `deadEnds`. The others are calls that do not return. The dispatcher
 * is reached from the entry without a jump or an exception. It has no line; or, where the optimizer merged it with the
 * only `goto`, it ran as often as the labels were jumped to.
 */
function dispatchArc(
  flow: FunctionFlow,
  deadEnds: number[],
  jumpCount: number,
  hasLines: (block: number) => boolean,
): number | undefined {
  const { from, to, flags } = flow;
  const plain = to.map((block, arc) => (flags[arc] & (ARC_FAKE | ARC_THROW) ? flow.exit : block));
  const { rank } = searchFlow({ ...flow, to: plain });
  const blockCounts = blockCountsOf(flow);
  const reached = deadEnds.filter((arc) => rank[from[arc]] >= 0);
  const unnamed = reached.filter((arc) => !hasLines(from[arc]));
  const balanced = (arc: number): boolean => blockCounts[from[arc]] === jumpCount;
  const others = reached.filter(balanced);
  return unnamed.find(balanced) ?? unnamed[0] ?? (others.length === 1 ? others[0] : undefined);
}
