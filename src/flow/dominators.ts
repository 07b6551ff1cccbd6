import { type FunctionFlow, unset } from "./function-flow.js";
import type { DepthFirstSearch } from "./search.js";

/** Whether every path from the entry to `block` passes through `dominator`. Both must have been reached. */
export type Dominates = (dominator: number, block: number) => boolean;

/** Numbers the dominator tree so that each subtree is a range, which makes a query two comparisons. */
export function dominance(flow: FunctionFlow, search: DepthFirstSearch): Dominates {
  const idom = immediateDominators(flow, search);
  const size = new Array<number>(idom.length).fill(1);
  for (let node = idom.length - 1; node > 0; node--) size[idom[node]] += size[node];
  const start = [0];
  const free = [1];
  for (let node = 1; node < idom.length; node++) {
    start.push(free[idom[node]]);
    free.push(start[node] + 1);
    free[idom[node]] += size[node];
  }
  const { rank } = search;
  return (dominator, block) => {
    const offset = start[rank[block]] - start[rank[dominator]];
    return offset >= 0 && offset < size[rank[dominator]];
  };
}

/** Lengauer and Tarjan's algorithm with path compression. Nodes are positions in the search's preorder. */
function immediateDominators({ from }: FunctionFlow, search: DepthFirstSearch): number[] {
  const { preorder, rank, parent, followed, into } = search;
  const count = preorder.length;
  const semi = preorder.map((_, node) => node);
  const best = semi.slice();
  const [idom, ancestor, firstWaiting, nextWaiting] = [
    unset(count),
    unset(count),
    unset(count),
    unset(count),
  ];
  const path: number[] = [];

  /** The node with the least semidominator on the linked path above this one. */
  const leastAbove = (node: number): number => {
    for (let at = node; ancestor[at] >= 0 && ancestor[ancestor[at]] >= 0; at = ancestor[at]) path.push(at);
    while (path.length > 0) {
      const at = path.pop()!;
      if (semi[best[ancestor[at]]] < semi[best[at]]) best[at] = best[ancestor[at]];
      ancestor[at] = ancestor[ancestor[at]];
    }
    return best[node];
  };

  for (let node = count - 1; node > 0; node--) {
    for (let arc = into.first[preorder[node]]; arc >= 0; arc = into.next[arc]) {
      if (followed[arc]) semi[node] = Math.min(semi[node], semi[leastAbove(rank[from[arc]])]);
    }
    nextWaiting[node] = firstWaiting[semi[node]];
    firstWaiting[semi[node]] = node;
    const above = (ancestor[node] = rank[parent[preorder[node]]]);
    for (let waiting = firstWaiting[above]; waiting >= 0; waiting = nextWaiting[waiting]) {
      const least = leastAbove(waiting);
      idom[waiting] = semi[least] < semi[waiting] ? least : above;
    }
    firstWaiting[above] = -1;
  }
  for (let node = 1; node < count; node++) if (idom[node] !== semi[node]) idom[node] = idom[idom[node]];
  return idom;
}
