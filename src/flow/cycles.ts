// Counts the turns of loops that lie within one line, as in `for (…) x++;`. gcov adds them to the line's count.
import type { FlowGraph } from "./graph.js";
import { latchFlow } from "./latch-flow.js";

/**
 * Up to this many blocks, `searchCycles` is cheaper than `latchFlow`. Its time grows with the number of cycles times
 * their length.
 */
const FEW_BLOCKS = 24;

/** How often control went round loops that lie wholly within `blocks`, the blocks of one line. */
export function cycleFlow(graph: FlowGraph, blocks: readonly number[]): number {
  return (blocks.length > FEW_BLOCKS ? latchFlow(graph, blocks) : undefined) ?? searchCycles(graph, blocks);
}

/**
 * gcov's way to count turns: each elementary cycle adds the least count that is left on its arcs, and that much is
 * taken off them all. The cycles are found by Johnson's search, from each block through blocks of a higher number. The
 * order matters where cycles share arcs, and is gcov's.
 */
export function searchCycles(graph: FlowGraph, blocks: readonly number[]): number {
  const nodes = new Map(
    blocks.map((block): [number, Node] => [
      block,
      { block, edges: [], closesCycle: false, blockedIn: 0, waiting: new Set() },
    ]),
  );
  for (const node of nodes.values()) {
    for (let arc = graph.firstArc[node.block]; arc < graph.firstArc[node.block + 1]; arc++) {
      const to = nodes.get(graph.to[arc]);
      if (!to || graph.arcCounts[arc] <= 0) continue;
      node.edges.push({ to, left: graph.arcCounts[arc] });
      if (to.block <= node.block) to.closesCycle = true;
    }
  }
  let total = 0;
  let search = 0;
  for (const block of blocks) {
    const start = nodes.get(block)!;
    if (start.closesCycle) total += flowThrough(start, ++search);
  }
  return total;
}

interface Node {
  block: number;
  edges: Edge[];
  /** Whether an edge leads back to it from itself or a later block. If not, no cycle starts here. */
  closesCycle: boolean;
  /** The number of the search in which it is on the path, or known to lead nowhere. */
  blockedIn: number;
  /** Nodes that lead nowhere until this one is free again. */
  waiting: Set<Node>;
}

interface Edge {
  to: Node;
  /** The part of the arc's count that no cycle has used up yet. */
  left: number;
}

/** A node on the search path. The edge that the path leaves it by is the one before `next`. */
interface SearchStep {
  node: Node;
  next: number;
  foundCycle: boolean;
}

/**
 * The turns of the cycles whose lowest block is `start`. `search` numbers this search, so that no marks need clearing.
 */
function flowThrough(start: Node, search: number): number {
  const usable = (edge: Edge): boolean => edge.left > 0 && edge.to.block >= start.block;
  const path: SearchStep[] = [];
  const enter = (node: Node): void => {
    node.blockedIn = search;
    node.waiting.clear();
    path.push({ node, next: 0, foundCycle: false });
  };
  let total = 0;
  // The first step whose edge is used up. The path may not grow again until it has backed out of that edge.
  let spentAt = Infinity;
  enter(start);
  while (path.length > 0) {
    const depth = path.length - 1;
    const step = path[depth];
    if (spentAt >= depth) spentAt = Infinity;
    const edge = spentAt === Infinity ? step.node.edges[step.next++] : undefined;
    if (!edge) {
      path.pop();
      if (step.foundCycle) {
        release(step.node, search);
        if (depth > 0) path[depth - 1].foundCycle = true;
      } else for (const next of step.node.edges) if (usable(next)) next.to.waiting.add(step.node);
    } else if (usable(edge) && edge.to === start) {
      const cycle = path.map(({ node, next }) => node.edges[next - 1]);
      const flow = cycle.reduce((least, { left }) => Math.min(least, left), Infinity);
      for (const used of cycle) used.left -= flow;
      total += flow;
      spentAt = cycle.findIndex(({ left }) => left <= 0);
      step.foundCycle = true;
    } else if (usable(edge) && edge.to.blockedIn !== search) enter(edge.to);
  }
  return total;
}

/** Johnson's "unblock": frees a node to be entered again, and with it all that wait for it. */
function release(first: Node, search: number): void {
  const pending = [first];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.blockedIn !== search) continue;
    node.blockedIn = 0;
    for (const waiter of node.waiting) pending.push(waiter);
  }
}
