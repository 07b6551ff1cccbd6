/**
 * The prime paths of a function, numbered as GCC numbers them.
 *
 * A prime path repeats no block, except to end where it began, and is part of no longer such path. The notes
 * hold only how many there are, and bit N of the counters is path N in lexicographic order. So the set has
 * to be exactly GCC's, which is built from four families of candidates (after Fazli and Afsharchi, 2019),
 * where a *loop* is a strongly connected component. It departs from the definition in three ways, each
 * marked "GCC:" below.
 */
import { ARC_FAKE, ENTRY_BLOCK } from "../gcno/notes.js";
import type { FlowGraph } from "./graph.js";
import { PathTrie } from "./path-trie.js";

/** The default of GCC's `-fpath-coverage-limit`: it instruments no function with more paths. */
export const GCC_PATH_LIMIT = 250_000;

/**
 * The most blocks that the candidates of one function may hold together. N early returns make N paths of up to
 * N blocks, so the number of paths alone bounds neither time nor memory.
 */
const STEP_LIMIT = 30_000_000;

type Path = number[];
/** For each block, its distinct neighbours in ascending order. */
type Neighbours = number[][];

interface PathGraph {
  next: Neighbours;
  previous: Neighbours;
  /** The same, but only within a loop. */
  nextInLoop: Neighbours;
  previousInLoop: Neighbours;
  /** Only towards blocks from which the function can end. */
  nextToEnd: Neighbours;
  /** The blocks without predecessors: the entry, and where `setjmp` returns. */
  starts: number[];
  /** For each block, a number that it shares with just the blocks of its loop. */
  loopOf: number[];
}

class TooManyPaths extends Error {}

/**
 * Lists of blocks, without the entry and the exit. Undefined if a family has more than `limit` paths,
 * or the paths are too long.
 */
export function primePaths(graph: FlowGraph, limit = GCC_PATH_LIMIT): Path[] | undefined {
  const shape = shapeOf(graph);
  const standsAlone = (block: number): boolean =>
    shape.next[block].length + shape.previous[block].length === 0;
  try {
    return combineFamilies(shape, limit)
      .map((path) => path.filter((block) => block !== ENTRY_BLOCK && block !== graph.exit))
      .filter((path) => path.length > 0 && !standsAlone(path[0]));
  } catch (error) {
    if (error instanceof TooManyPaths) return undefined;
    throw error;
  }
}

function combineFamilies(shape: PathGraph, limit: number): Path[] {
  let steps = 0;
  const atMost = (most: number, paths: Iterable<Path>): Path[] => {
    const list: Path[] = [];
    for (const path of paths) {
      steps += path.length;
      if (list.push(path) > most || steps > STEP_LIMIT) throw new TooManyPaths();
    }
    return list;
  };
  const inside = atMost(limit + shape.next.length, pathsInsideLoops(shape));
  const through = atMost(limit, pathsToEnd(shape, shape.starts));
  const leaving = atMost(limit, pathsLeavingLoops(shape)).sort(lexicographically);
  const entering = new PathTrie(atMost(Infinity, pathsEnteringLoops(shape, [through, leaving])));
  const enteringCount = entering.countNovel();
  if (enteringCount > limit) throw new TooManyPaths();
  // GCC: it pours the smaller families into the largest. Paths that leave loops were stored without their
  // tails, so when they are the most, some parts of them survive as paths of their own.
  const keepsParts = leaving.length > Math.max(through.length, enteringCount);
  const all = new PathTrie([leaving, through, entering.maximal(), inside].flat());
  return all.maximal(keepsParts ? leaving.length : 0);
}

/** Cycles, and paths that cannot go on within their loop. A block outside any loop is such a path. */
function* pathsInsideLoops({ nextInLoop }: PathGraph): Generator<Path> {
  for (const start of nextInLoop.keys()) yield* longestPaths(start, nextInLoop, { cycles: true });
}

/** From any of `starts` to a block without successors: the exit, or a call that does not return. */
function* pathsToEnd({ next, nextToEnd }: PathGraph, starts: number[]): Generator<Path> {
  for (const start of starts) {
    for (const path of longestPaths(start, nextToEnd))
      if (next[path[path.length - 1]].length === 0) yield path;
  }
}

/** From as far back in a loop as can be, out of it, and on to an end. */
function* pathsLeavingLoops(shape: PathGraph): Generator<Path> {
  const { next, previousInLoop, loopOf } = shape;
  for (const last of reachable(shape.starts, next)) {
    const ways = next[last].filter((block) => loopOf[block] !== loopOf[last]);
    if (ways.length === 0 || previousInLoop[last].every((block) => block === last)) continue;
    for (const head of longestPaths(last, previousInLoop)) {
      head.reverse();
      for (const tail of pathsToEnd(shape, ways)) yield head.concat(tail);
    }
  }
}

/**
 * Along a path of another family into a loop, and then as far within it as can be.
 * GCC: all those paths reach an end, so no path enters a loop that has no way out.
 */
function* pathsEnteringLoops(
  { nextInLoop, previous, loopOf }: PathGraph,
  families: Path[][],
): Generator<Path> {
  for (const family of families) {
    for (const [first, onward] of nextInLoop.entries()) {
      const isWayIn = previous[first].some((block) => loopOf[block] !== loopOf[first]);
      if (!isWayIn || onward.every((block) => block === first)) continue;
      const heads = approaches(family, first).filter(
        (head) => loopOf[head[head.length - 1]] !== loopOf[first],
      );
      if (heads.length === 0) continue;
      for (const tail of longestPaths(first, nextInLoop)) for (const head of heads) yield head.concat(tail);
    }
  }
}

/**
 * The parts of sorted paths that come before `target`.
 * GCC: once it has found one, it skips all paths that start with it, even those that arrive by a detour.
 */
function approaches(paths: Path[], target: number): Path[] {
  const heads: Path[] = [];
  for (const path of paths) {
    const at = path.indexOf(target);
    if (at > 0 && !heads.at(-1)?.every((block, i) => block === path[i])) heads.push(path.slice(0, at));
  }
  return heads;
}

/** The paths from `start` that cannot go on without repeating a block, in lexicographic order. */
function* longestPaths(start: number, neighbours: Neighbours, { cycles = false } = {}): Generator<Path> {
  const path = [start];
  const nextChoice = [0];
  const onPath = new Set(path);
  let advanced = true;
  while (path.length > 0) {
    const depth = path.length - 1;
    const block = neighbours[path[depth]].at(nextChoice[depth]++);
    if (block === undefined) {
      if (advanced) yield [...path];
      advanced = false;
      onPath.delete(path.pop()!);
      nextChoice.pop();
    } else if (cycles && block === start) {
      yield [...path, start];
      advanced = false;
    } else if (!onPath.has(block)) {
      onPath.add(block);
      path.push(block);
      nextChoice.push(0);
      advanced = true;
    }
  }
}

function shapeOf({ blockCount, arcCount, from, to, flags }: FlowGraph): PathGraph {
  const next: Neighbours = Array.from({ length: blockCount }, () => []);
  const previous: Neighbours = Array.from({ length: blockCount }, () => []);
  for (let arc = 0; arc < arcCount; arc++) {
    if (flags[arc] & ARC_FAKE || next[from[arc]].at(-1) === to[arc]) continue;
    next[from[arc]].push(to[arc]);
    previous[to[arc]].push(from[arc]);
  }
  const loopOf = numberLoops(next, previous);
  const withinLoops = (all: Neighbours): Neighbours =>
    all.map((others, block) => others.filter((other) => loopOf[other] === loopOf[block]));
  const without = (all: Neighbours): number[] => [...all.keys()].filter((block) => all[block].length === 0);
  const canEnd = reachable(without(next), previous);
  return {
    next,
    previous,
    nextInLoop: withinLoops(next),
    previousInLoop: withinLoops(previous),
    nextToEnd: next.map((blocks) => blocks.filter((block) => canEnd.has(block))),
    starts: without(previous),
    loopOf,
  };
}

/** Numbers each loop by its lowest block, which is always entered from a higher one. */
function numberLoops(next: Neighbours, previous: Neighbours): number[] {
  const loopOf = [...next.keys()];
  for (const lowest of next.keys()) {
    if (loopOf[lowest] !== lowest || previous[lowest].every((block) => block <= lowest)) continue;
    const behind = reachable([lowest], previous);
    for (const block of reachable([lowest], next)) if (behind.has(block)) loopOf[block] = lowest;
  }
  return loopOf;
}

function reachable(starts: number[], neighbours: Neighbours): Set<number> {
  const found = new Set(starts);
  // A Set's iterator also visits what is added meanwhile.
  for (const block of found) for (const other of neighbours[block]) found.add(other);
  return found;
}

function lexicographically(a: Path, b: Path): number {
  const at = a.findIndex((block, i) => block !== b[i]);
  return at < 0 || at === b.length ? a.length - b.length : a[at] - b[at];
}
