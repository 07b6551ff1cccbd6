import type { FlowGraph } from "./graph.js";

/**
 * How often control went round loops that lie wholly within `blocks`, the blocks of one line.
 *
 * Each elementary cycle carries the least count left on its arcs, which is then used up. The cycles are
 * found by Johnson's search, from each block through blocks of a higher number. The order matters where
 * cycles share arcs, and is gcov's.
 */
export function cycleFlow(graph: FlowGraph, blocks: readonly number[]): number {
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
  const forced = forcedFlow([...nodes.values()]);
  if (forced !== undefined) return forced;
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
  left: number;
}

/** A node on the search path. The edge that the path leaves it by is the one before `next`. */
interface Step {
  node: Node;
  next: number;
  foundCycle: boolean;
}

/**
 * The search takes time by cycles times their length, which a plain loop does not need. Say that one node
 * is on every cycle, and that no other passes on more than it receives. Any flow still entering that node can
 * then be traced back to it, so every order of search uses all of that flow up. Undefined for other shapes.
 */
function forcedFlow(nodes: readonly Node[]): number | undefined {
  const latches = nodes.filter((node) => node.edges.some(({ to }) => to.block <= node.block));
  const headers = nodes.filter((node) => node.closesCycle);
  const first = headers.reduce((lowest, { block }) => Math.min(lowest, block), Infinity);
  const last = latches.reduce((highest, { block }) => Math.max(highest, block), -1);
  const surplus = new Map(
    nodes.filter(({ block }) => block >= first && block <= last).map((node) => [node, 0]),
  );
  const received = new Map<Node, number>();
  for (const node of surplus.keys()) {
    for (const { to, left } of node.edges) {
      if (!surplus.has(to)) continue;
      surplus.set(node, surplus.get(node)! - left);
      surplus.set(to, surplus.get(to)! + left);
      received.set(to, (received.get(to) ?? 0) + left);
    }
  }
  const givers = [...surplus.keys()].filter((node) => surplus.get(node)! < 0);
  const onEveryCycle = [headers, latches].filter(({ length }) => length === 1).flat();
  const pivot = onEveryCycle.find((node) => givers.every((giver) => giver === node));
  return pivot && (received.get(pivot) ?? 0);
}

function flowThrough(start: Node, search: number): number {
  const usable = (edge: Edge): boolean => edge.left > 0 && edge.to.block >= start.block;
  const path: Step[] = [];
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

function release(first: Node, search: number): void {
  const pending = [first];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.blockedIn !== search) continue;
    node.blockedIn = 0;
    for (const waiter of node.waiting) pending.push(waiter);
  }
}
