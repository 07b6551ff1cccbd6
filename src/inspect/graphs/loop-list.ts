import { chainArcs } from "../../flow/function-flow.js";
import { ARC_THROW } from "../../flow/graph.js";
import { findLoops, type Loop } from "../../flow/loops.js";
import { ENTRY_BLOCK } from "../../gcno/notes.js";
import { readableNames } from "../../source/names/readable.js";
import { type BuiltFunction, type FunctionView, type Place, viewOf } from "./functions.js";

export const LOOPS_VERSION = 1;

/** A loop as `loops --json` gives it; docs/graphs-and-loops.md describes each field. */
export interface ListedLoop {
  id: number;
  file: string;
  function: string;
  symbol: string;
  line: number;
  depth: number;
  parent: number | null;
  irreducible: boolean;
  entries: number;
  repeats: number;
  iterations: number;
  exits: ListedExit[];
  abandoned: number;
  hotPath: number[];
  header: number;
  blocks: number[];
  /** This and the next three are set with `--remarks`. Null where no record has the loop. */
  vectorized?: boolean | null;
  copies?: { vectorized: number; total: number };
  dependences?: ListedDependence[];
  reasons?: string[];
}

export interface ListedDependence {
  kind: "carried" | "checked" | "unknown";
  distance?: number;
  references: { file: string; line: number; column: number; text: string }[];
}

/** The lines of each loop's own code, without those of its inner loops; and the last lines before it is entered. */
export type LoopLines = Map<ListedLoop, { own: Set<number>; before: Set<number> }>;

export interface ListedExit {
  from: number | null;
  to: number | null;
  count: number;
  likely: boolean;
  exception: boolean;
}

/** How far to look past blocks without lines, which the compiler puts between those with them. */
const MAX_BLOCKS_WITHOUT_LINES = 8;

/**
 * The loops of these functions, hottest first. Those that tie stay in the order of their functions. `lines`, where it
 * is given, gets an entry for each.
 */
export async function listLoops(
  functions: readonly BuiltFunction[],
  lines?: LoopLines,
): Promise<ListedLoop[]> {
  const loops: ListedLoop[] = [];
  for (const fn of functions) addLoops(fn, loops, lines);
  const demangle = await readableNames(loops);
  for (const loop of loops) loop.function = demangle(loop.symbol);
  return loops.sort((a, b) => b.repeats - a.repeats || b.entries - a.entries);
}

function addLoops(fn: BuiltFunction, list: ListedLoop[], lines?: LoopLines): void {
  const view = viewOf(fn);
  const { flow } = view;
  const loops = findLoops(flow);
  if (loops.length === 0) return;
  const placesFrom = onwardPlaces(view);
  const firstArcInto = lines && chainArcs(flow.blockCount, flow.to).first;
  // A loop without a place is not listed. It gets the id of the loop around it, which so becomes its inner loops'
  // parent.
  const ids = new Map<Loop | undefined, number | null>();
  for (const loop of loops) {
    const place = placeOf(loop, view, fn);
    const parent = ids.get(loop.parent) ?? null;
    ids.set(loop, place ? list.length : parent);
    if (!place) continue;
    const linesIn = (places: Place[]): number[] =>
      places.filter(({ file }) => file === place.file).map(({ line }) => line);
    const linesOf = (block: number): number[] => linesIn(view.placesOf(block));
    const exits = loop.exits.map((arc) => ({
      from: linesOf(flow.from[arc]).at(-1) ?? (flow.from[arc] === loop.header ? place.line : null),
      to: linesIn(placesFrom(flow.to[arc])).at(0) ?? null,
      count: flow.counts[arc],
      likely: arc === loop.likelyExit,
      exception: (flow.flags[arc] & ARC_THROW) !== 0,
    }));
    const { entries, repeats } = loop;
    list.push({
      id: list.length,
      file: place.file,
      function: fn.symbol,
      symbol: fn.symbol,
      line: place.line,
      depth: loop.depth,
      parent,
      irreducible: loop.irreducible,
      entries,
      repeats,
      iterations: entries > 0 ? repeats / entries : 0,
      exits,
      abandoned: Math.max(0, entries - exits.reduce((sum, { count }) => sum + count, 0)),
      hotPath: loop.hotPath.flatMap(linesOf).filter((line, i, lines) => line !== lines[i - 1]),
      header: loop.header,
      blocks: loop.blocks,
    });
    if (!firstArcInto) continue;
    // The block that enters a loop may hold only the jump to its test, so the block before that one is looked at too.
    const lineBefore = (block: number): number[] =>
      [flow.from[firstArcInto[block]] ?? block, block]
        .flatMap(linesOf)
        .filter((line) => line < place.line)
        .slice(-1);
    lines.set(list.at(-1)!, {
      own: new Set(loop.blocks.flatMap(linesOf)),
      before: new Set(loop.entryArcs.flatMap((arc) => lineBefore(flow.from[arc]))),
    });
  }
}

/**
 * The header's first line, preferring the function's own source to inlined code. A header with no line
 * borrows one. A loop with none under the root was inlined from a library, and has no place.
 */
function placeOf(loop: Loop, view: FunctionView, fn: BuiltFunction): Place | undefined {
  const { from } = view.flow;
  const best = (among: Place[]): Place | undefined => among.find(({ file }) => file === fn.file) ?? among[0];
  const places = view.placesOf(loop.header);
  // A function's first block also has the line of its name, which is no statement.
  if (from[loop.entryArcs[0]] === ENTRY_BLOCK && places.length > 1 && places[0].line === fn.line)
    places.shift();
  const own = best(places);
  if (own) return own;
  const inside = best(loop.blocks.flatMap((block) => view.placesOf(block)));
  if (view.hasLines(loop.header)) return inside;
  const before = view.placesOf(from[loop.entryArcs[0]]).at(-1);
  // The dispatcher of computed gotos is shown at the first of them.
  return loop.header === view.dispatcher ? (before ?? inside) : (inside ?? before);
}

/** Gives a block's places, or those of the first block after it that has any. */
function onwardPlaces(view: FunctionView): (block: number) => Place[] {
  const { blockCount, from, to } = view.flow;
  const { first, next } = chainArcs(blockCount, from);
  return (start) => {
    let block = start;
    for (let steps = 0; steps < MAX_BLOCKS_WITHOUT_LINES && !view.hasLines(block); steps++) {
      if (first[block] < 0 || next[first[block]] >= 0) break;
      block = to[first[block]];
    }
    return view.placesOf(block);
  };
}
