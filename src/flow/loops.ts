// The loops of a function with their counts, for `tsgcov loops`. `loop-forest.ts` finds which blocks they hold.
import { ARC_FAKE, ENTRY_BLOCK, exitBlock, type Notes, type NotesFunction } from "../gcno/notes.js";
import { type FunctionFlow, unset } from "./function-flow.js";
import { findLoopForest, type LoopForest } from "./loop-forest.js";
import { retreats, type DepthFirstSearch, searchFlow } from "./search.js";

/** A natural loop or an irreducible region, with its counts. Arcs and blocks are numbers in the flow. */
export interface Loop {
  header: number;
  irreducible: boolean;
  /** The loop or region directly around it. */
  parent: Loop | undefined;
  /** One more than the number of natural loops around it. As in GCC, a region adds no level. */
  depth: number;
  /** Its blocks, without those of the loops inside it. */
  blocks: number[];
  entryArcs: number[];
  /** The arcs that start another round. */
  latches: number[];
  exits: number[];
  entries: number;
  /** The latches' counts together. */
  repeats: number;
  /** The only exit, or the only one that is taken more than rarely. */
  likelyExit: number | undefined;
  /** From the header, by the arc most taken at each step. An inner loop is one step: the block it is entered at. */
  hotPath: number[];
}

/** An exit is rare if it takes no more than this share of all exits. It is GCC's bound for "very unlikely". */
const RARE = 1 / 2000;

/**
 * False for a function that certainly has no loop, told without building its graph. A cycle needs an arc to an earlier
 * block, or a computed `goto`.
 */
export function mayLoop(notes: Notes, fn: NotesFunction): boolean {
  const { arcs } = notes;
  const exit = exitBlock(notes, fn);
  for (let at = fn.arcsStart; at < fn.arcsEnd; at += 3) {
    if (arcs[at + 1] <= arcs[at] && arcs[at + 1] !== exit) return true;
    if (arcs[at] === ENTRY_BLOCK && arcs[at + 2] & ARC_FAKE) return true;
  }
  return false;
}

/** A function's loops, each after those around it. The time is near-linear in the graph and the result. */
export function findLoops(flow: FunctionFlow): Loop[] {
  const search = searchFlow(flow);
  const forest = findLoopForest(flow, search);
  if (forest.nests.length === 0) return [];
  const tree = growTree(forest, search);
  assignArcs(flow, search, tree);
  const visitedBy = unset(flow.blockCount);
  return tree.nodes.map((node) => {
    const { loop } = node;
    loop.likelyExit = likelyExit(loop.exits, flow.counts);
    if (loop.entries + loop.repeats > 0) loop.hotPath = hotPath(flow, tree, node, visitedBy);
    return loop;
  });
}

interface LoopNode {
  loop: Loop;
  parent: LoopNode | undefined;
  /** How many nodes are above it. */
  level: number;
  /** Its most taken exit among those that stay in its parent, or -1. */
  hottestExit: number;
}

interface Tree {
  nodes: LoopNode[];
  /** Per block, the innermost node that holds it. */
  nodeOf: (LoopNode | undefined)[];
  /** Per block, its most taken arc among those that stay in that node, or -1. */
  hottestArc: number[];
}

function growTree({ nests, nestOf }: LoopForest, { rank }: DepthFirstSearch): Tree {
  // The search reaches a header before all that it holds. A region may share the header of a loop inside it.
  const order = nests
    .map((_, index) => index)
    .sort((a, b) => rank[nests[a].header] - rank[nests[b].header] || b - a);
  const byNest = new Array<LoopNode>(nests.length);
  const nodes = order.map((index) => {
    const { header, irreducible } = nests[index];
    const parent = nests[index].parent < 0 ? undefined : byNest[nests[index].parent];
    const loop: Loop = {
      header,
      irreducible,
      parent: parent?.loop,
      depth: parent ? parent.loop.depth + (parent.loop.irreducible ? 0 : 1) : 1,
      blocks: [],
      entryArcs: [],
      latches: [],
      exits: [],
      entries: 0,
      repeats: 0,
      likelyExit: undefined,
      hotPath: [],
    };
    return (byNest[index] = { loop, parent, level: parent ? parent.level + 1 : 0, hottestExit: -1 });
  });
  const nodeOf = nestOf.map((nest) => (nest < 0 ? undefined : byNest[nest]));
  nodeOf.forEach((node, block) => node?.loop.blocks.push(block));
  return { nodes, nodeOf, hottestArc: unset(nestOf.length) };
}

/**
 * Gives each loop its entries, exits and latches. It climbs from both ends of each arc to the loop that holds them
 * both: the arc leaves the loops on the one side, and enters those on the other.
 */
function assignArcs(
  { from, to, counts }: FunctionFlow,
  search: DepthFirstSearch,
  { nodeOf, hottestArc }: Tree,
): void {
  const hotter = (arc: number, other: number): number =>
    other < 0 || counts[arc] > counts[other] ? arc : other;
  for (let arc = 0; arc < to.length; arc++) {
    if (!search.followed[arc]) continue;
    let source = nodeOf[from[arc]];
    let target = nodeOf[to[arc]];
    let lastLeft: LoopNode | undefined;
    while (source !== target) {
      if (source && (!target || source.level >= target.level)) {
        source.loop.exits.push(arc);
        lastLeft = source;
        source = source.parent;
      } else if (target) {
        target.loop.entryArcs.push(arc);
        target.loop.entries += counts[arc];
        target = target.parent;
      }
    }
    if (!source) continue;
    if (lastLeft) lastLeft.hottestExit = hotter(arc, lastLeft.hottestExit);
    else hottestArc[from[arc]] = hotter(arc, hottestArc[from[arc]]);
    if (!retreats(search, from[arc], to[arc])) continue;
    source.loop.latches.push(arc);
    source.loop.repeats += counts[arc];
  }
}

function likelyExit(exits: number[], counts: number[]): number | undefined {
  if (exits.length === 1) return exits[0];
  const total = exits.reduce((sum, arc) => sum + counts[arc], 0);
  const likely = exits.filter((arc) => counts[arc] > RARE * total);
  return likely.length === 1 ? likely[0] : undefined;
}

function hotPath({ to, counts }: FunctionFlow, tree: Tree, node: LoopNode, visitedBy: number[]): number[] {
  const { loop, level } = node;
  const path: number[] = [];
  // A region can be entered without its header ever running.
  let block = to[loop.entryArcs.reduce((best, arc) => (counts[arc] > counts[best] ? arc : best))];
  // Nodes of one level share no block, so the level tells this walk from earlier ones.
  while (visitedBy[block] !== level) {
    visitedBy[block] = level;
    path.push(block);
    let inner = tree.nodeOf[block]!;
    while (inner.level > level + 1) inner = inner.parent!;
    const arc = inner === node ? tree.hottestArc[block] : inner.hottestExit;
    if (arc < 0 || counts[arc] === 0) break;
    block = to[arc];
  }
  return path;
}
