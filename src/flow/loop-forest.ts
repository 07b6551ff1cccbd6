import { dominance } from "./dominators.js";
import { type FunctionFlow, unset } from "./function-flow.js";
import { retreats, type DepthFirstSearch } from "./search.js";

/** A natural loop or an irreducible region. */
export interface Nest {
  /** A loop's only way in. Of a region's several, the first that the search reached. */
  header: number;
  irreducible: boolean;
  /** The position of the nest directly around it, or -1. */
  parent: number;
}

export interface LoopForest {
  nests: Nest[];
  /** Per block, the position of the innermost nest that holds it, or -1. */
  nestOf: number[];
}

/**
 * Finds loops by GCC's definitions. A *latch* is an arc to a block that dominates its source. That block
 * heads a natural loop: all that reaches one of its latches without passing it. With the latches gone and
 * each inner loop shrunk to its header, any cycles that remain are irreducible regions.
 */
export function findLoopForest(flow: FunctionFlow, search: DepthFirstSearch): LoopForest {
  const { blockCount, from, to } = flow;
  const forest: LoopForest = { nests: [], nestOf: unset(blockCount) };
  const retreating: number[] = [];
  for (let arc = 0; arc < to.length; arc++)
    if (search.followed[arc] && retreats(search, from[arc], to[arc])) retreating.push(arc);
  if (retreating.length === 0) return forest;
  const dominates = dominance(flow, search);
  const latches = retreating.filter((arc) => dominates(to[arc], from[arc]));
  const shrunkFrom = addNaturalLoops(forest, flow, search, latches);
  if (latches.length < retreating.length) addRegions(forest, search, shrunkFrom);
  return forest;
}

/**
 * Moves a block from the nest `outer` into one within it. A block that lies deeper stands for the loop that it heads.
 */
function adopt({ nests, nestOf }: LoopForest, block: number, outer: number, nest: number): void {
  if (nestOf[block] === outer) nestOf[block] = nest;
  else nests[nestOf[block]].parent = nest;
}

/**
 * Works from the innermost loop out, shrinking each to its header, so that an arc is walked once however
 * deep it lies. Returns each arc's source in the shrunk graph, or -1 where it can be on no cycle there.
 */
function addNaturalLoops(
  forest: LoopForest,
  flow: FunctionFlow,
  search: DepthFirstSearch,
  latches: number[],
): number[] {
  const { blockCount, from, to } = flow;
  const { rank, followed, into } = search;
  const shrunkFrom = unset(to.length);
  const shrunkInto = unset(blockCount);
  const seenIn = unset(blockCount);

  const standIn = (block: number): number => {
    let top = block;
    while (shrunkInto[top] >= 0) top = shrunkInto[top];
    for (let at = block; at !== top;) {
      const above = shrunkInto[at];
      shrunkInto[at] = top;
      at = above;
    }
    return top;
  };

  latches.sort((a, b) => rank[to[b]] - rank[to[a]]);
  for (let next = 0; next < latches.length;) {
    const header = to[latches[next]];
    const nest = forest.nests.push({ header, irreducible: false, parent: -1 }) - 1;
    const body: number[] = [];
    const include = (block: number): void => {
      if (seenIn[block] !== nest) body.push(block);
      seenIn[block] = nest;
    };
    forest.nestOf[header] = seenIn[header] = nest;
    for (; next < latches.length && to[latches[next]] === header; next++)
      include(standIn(from[latches[next]]));
    for (let i = 0; i < body.length; i++) {
      for (let arc = into.first[body[i]]; arc >= 0; arc = into.next[arc]) {
        const source = followed[arc] ? standIn(from[arc]) : header;
        if (source !== header) include((shrunkFrom[arc] = source));
      }
    }
    for (const block of body) {
      adopt(forest, block, -1, nest);
      shrunkInto[block] = header;
    }
  }
  for (let arc = 0; arc < to.length; arc++)
    if (followed[arc] && shrunkInto[to[arc]] < 0) shrunkFrom[arc] = standIn(from[arc]);
  return shrunkFrom;
}

/** The second pass of Kosaraju's search for strongly connected components. `search` serves as the first. */
function addRegions(forest: LoopForest, { postorder, into }: DepthFirstSearch, shrunkFrom: number[]): void {
  const { nests, nestOf } = forest;
  const seen = new Array<boolean>(nestOf.length).fill(false);
  for (const header of postorder.toReversed()) {
    if (seen[header]) continue;
    seen[header] = true;
    const members = [header];
    for (let i = 0; i < members.length; i++) {
      for (let arc = into.first[members[i]]; arc >= 0; arc = into.next[arc]) {
        const source = shrunkFrom[arc];
        if (source < 0 || seen[source]) continue;
        seen[source] = true;
        members.push(source);
      }
    }
    if (members.length === 1) continue;
    const inner = nestOf[header];
    const parent = inner >= 0 && nests[inner].header === header ? nests[inner].parent : inner;
    const region = nests.push({ header, irreducible: true, parent }) - 1;
    for (const block of members) adopt(forest, block, parent, region);
  }
}
