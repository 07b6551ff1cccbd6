import { ARC_FAKE, ENTRY_BLOCK } from "../gcno/notes.js";
import { type ArcChains, chainArcs, type FunctionFlow, unset } from "./function-flow.js";

/** A depth-first search from the entry block. */
export interface DepthFirstSearch {
  /** The blocks in the order that they were reached, and in the order that they were finished. */
  preorder: number[];
  postorder: number[];
  /** Per block: its position in `preorder` (-1 if never reached), and the last position among its descendants. */
  rank: number[];
  lastRank: number[];
  /** Per block, the one that it was reached from. */
  parent: number[];
  /** Per arc, whether it is part of the graph that was searched. */
  followed: boolean[];
  into: ArcChains;
}

/**
 * Searches without recursion. Fake arcs are left out, as the function's code does not decide to take them. The
 * exception is one from the entry to a block that nothing else reaches, such as the label of a non-local `goto`.
 */
export function searchFlow({ blockCount, from, to, flags }: FunctionFlow): DepthFirstSearch {
  const { first, next } = chainArcs(blockCount, from);
  const [rank, lastRank, parent] = [unset(blockCount), unset(blockCount), unset(blockCount)];
  const followed = new Array<boolean>(to.length).fill(false);
  const preorder = [ENTRY_BLOCK];
  const postorder: number[] = [];
  const pending = first.slice();
  const path = [ENTRY_BLOCK];
  let takesFakeArcs = false;
  rank[ENTRY_BLOCK] = 0;
  while (path.length > 0) {
    const block = path[path.length - 1];
    const arc = pending[block];
    if (arc >= 0) {
      pending[block] = next[arc];
      const target = to[arc];
      if (flags[arc] & ARC_FAKE && !(takesFakeArcs && block === ENTRY_BLOCK && rank[target] < 0)) continue;
      // Only damaged notes lead back to the entry.
      followed[arc] = target !== ENTRY_BLOCK;
      if (rank[target] >= 0) continue;
      rank[target] = preorder.push(target) - 1;
      parent[target] = block;
      path.push(target);
    } else if (block === ENTRY_BLOCK && !takesFakeArcs) {
      takesFakeArcs = true;
      pending[block] = first[block];
    } else {
      lastRank[block] = preorder.length - 1;
      postorder.push(path.pop()!);
    }
  }
  return { preorder, postorder, rank, lastRank, parent, followed, into: chainArcs(blockCount, to) };
}

/** Whether an arc leads to a block that was still open when the search met it. Every cycle has such an arc. */
export function retreats({ rank, lastRank }: DepthFirstSearch, from: number, to: number): boolean {
  return rank[to] <= rank[from] && rank[from] <= lastRank[to];
}
