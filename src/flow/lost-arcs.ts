// clang's notes lose some arcs. To count a critical arc (from a block P with several ways out, to a block D with
// several ways in), clang puts a new block between the two. But it then writes neither that counter nor the arc from P
// to the new block, which is left an *orphan*. So P's test is missing from the notes, and how often the arc was taken
// is not recorded. The arc can be put back, and its count lies between bounds that the other arcs set.
import { linesStart, nextRun, runBlock } from "../gcno/locations.js";
import { ENTRY_BLOCK } from "../gcno/notes.js";
import type { FlowGraph } from "./graph.js";
import { waysOut } from "./shape.js";

/**
 * For each orphan, its parent: the block that should lead to it. An orphan is numbered straight after its parent, or
 * after another orphan of that parent, and has no lines but its parent's. The labels of a switch that share their code
 * are one branch, so an orphan is passed over where its parent already has a way to the same block.
 */
export function findOrphans(graph: FlowGraph): Map<number, number> {
  const { firstIn, nextIn, firstArc, counter, to, exit } = graph;
  const orphans = new Map<number, number>();
  let lines: number[][] | undefined;
  let latest = { block: -1, parent: -1, targets: new Set<number>() };
  for (let block = 3; block < graph.blockCount; block++) {
    const arc = firstArc[block];
    if (firstIn[block] >= 0 || waysOut(graph, block) !== 1 || counter[arc] >= 0 || to[arc] === exit) continue;
    const parent = latest.block === block - 1 ? latest.parent : block - 1;
    const parentLines = (lines ??= linesByBlock(graph))[parent];
    const isJoin = nextIn[firstIn[to[arc]]] >= 0;
    const mayBranch = waysOut(graph, parent) > 0 && to[firstArc[parent]] !== exit;
    if (!isJoin || !mayBranch || !lines[block].every((line) => parentLines.includes(line))) continue;
    const targets =
      latest.parent === parent
        ? latest.targets
        : new Set(to.subarray(firstArc[parent], firstArc[parent + 1]));
    if (!targets.has(to[arc])) orphans.set(block, parent);
    latest = { block, parent, targets: targets.add(to[arc]) };
  }
  return orphans;
}

function linesByBlock({ tables: { locations }, fn, blockCount }: FlowGraph): number[][] {
  const lines = Array.from({ length: blockCount }, (): number[] => []);
  for (let run = fn.locationsStart; run < fn.locationsEnd; run = nextRun(locations, run))
    for (let at = linesStart(run); at < nextRun(locations, run); at++)
      lines[runBlock(locations, run)].push(locations[at]);
  return lines;
}

export interface Bounds {
  /** By arc: the lowest and the highest count that it can have had. */
  least: number[];
  most: number[];
  /** By block: the lowest count that it can have had. */
  leastOfBlocks: number[];
}

/** What is known of a count: `base`, plus or minus the unknown counts of some lost arcs. */
interface Sum {
  base: number;
  /** By lost arc, how many times its count is added. */
  times: Map<number, number>;
}

/**
 * The bounds of all counts. `graph` has the `lost` arcs put back, and `counts` has the value of each of its counters.
 */
export function boundsOf(graph: FlowGraph, lost: ReadonlySet<number>, counts: readonly number[]): Bounds {
  const arcs = arcSums(graph, lost, counts);
  const lows = new Map(Array.from(lost, (arc) => [arc, 0]));
  const highs = new Map(Array.from(lost, (arc) => [arc, Infinity]));
  // The highest (sign 1) or lowest (sign -1) value of a sum by the bounds so far, leaving out the lost arc `without`.
  const limit = ({ base, times }: Sum, sign: 1 | -1, without = -1): number => {
    for (const [arc, factor] of times)
      if (arc !== without && factor !== 0) base += factor * (factor * sign > 0 ? highs : lows).get(arc)!;
    return base;
  };
  // Each arc's sum is at least 0, which bounds the lost arcs in it. A new bound on one lost arc may tighten that of
  // another, so this is done a few times.
  for (let round = 0; round < 3; round++)
    for (const sum of arcs)
      for (const [arc, factor] of sum.times) {
        const rest = limit(sum, 1, arc);
        if (factor < 0) highs.set(arc, Math.max(lows.get(arc)!, Math.min(highs.get(arc)!, rest)));
        else if (factor > 0) lows.set(arc, Math.min(highs.get(arc)!, Math.max(lows.get(arc)!, -rest)));
      }
  const blocks = Array.from({ length: graph.blockCount }, (): Sum => ({ base: 0, times: new Map() }));
  arcs.forEach((sum, arc) => add(blocks[graph.from[arc]], sum, 1));
  const least = (sum: Sum): number => Math.max(0, limit(sum, -1));
  return { least: arcs.map(least), most: arcs.map((sum) => limit(sum, 1)), leastOfBlocks: blocks.map(least) };
}

function add(sum: Sum, { base, times }: Sum, sign: number): void {
  sum.base += sign * base;
  for (const [arc, factor] of times) sum.times.set(arc, (sum.times.get(arc) ?? 0) + sign * factor);
}

/**
 * Each arc's count in terms of the lost arcs. It is solved as `solveFlow` does with plain numbers: at a leaf of the
 * spanning tree, flow in equals flow out.
 */
function arcSums(
  { blockCount, arcCount, exit, from, to, counter }: FlowGraph,
  lost: ReadonlySet<number>,
  counts: readonly number[],
): Sum[] {
  const sums = Array.from({ length: arcCount }, (): Sum => ({ base: 0, times: new Map() }));
  const surplus = Array.from({ length: blockCount }, (): Sum => ({ base: 0, times: new Map() }));
  const unknown = Array.from({ length: blockCount }, () => new Set<number>());
  const settle = (arc: number): void => {
    add(surplus[to[arc]], sums[arc], 1);
    add(surplus[from[arc]], sums[arc], -1);
    for (const block of [from[arc], to[arc]]) unknown[block].delete(arc);
  };
  for (let arc = 0; arc < arcCount; arc++) {
    if (lost.has(arc)) sums[arc].times.set(arc, 1);
    else if (counter[arc] >= 0) sums[arc].base = counts[counter[arc]];
    if (lost.has(arc) || counter[arc] >= 0) settle(arc);
    else for (const block of [from[arc], to[arc]]) unknown[block].add(arc);
  }
  for (let start = 0; start < blockCount; start++)
    for (let block = start; unknown[block].size === 1 && block !== ENTRY_BLOCK && block !== exit;) {
      const [arc] = unknown[block];
      add(sums[arc], surplus[block], from[arc] === block ? 1 : -1);
      settle(arc);
      block = from[arc] === block ? to[arc] : from[arc];
    }
  return sums;
}
