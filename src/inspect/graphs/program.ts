import { blockCountsOf } from "../../flow/function-flow.js";
import { ARC_COMPUTED, ARC_THROW } from "../../flow/graph.js";
import { ARC_FAKE, ENTRY_BLOCK } from "../../gcno/notes.js";
import { readableNames } from "../../source/names/readable.js";
import { type CallBlock, placeCalls } from "./call-blocks.js";
import { type BuiltFunction, type FunctionView, type Place, viewOf } from "./functions.js";
import type { LinkedCall } from "./link.js";

export const GRAPH_VERSION = 1;

/** What `graph` draws and `graph --json` gives; docs/graphs-and-loops.md describes each field. */
export interface ProgramGraph {
  functions: ProgramFunction[];
  calls: ProgramCall[];
}

export interface ProgramFunction {
  id: number;
  name: string;
  symbol: string;
  file: string;
  line: number;
  count: number;
  entry: number;
  exit: number;
  blocks: ProgramBlock[];
  arcs: ProgramArc[];
}

export interface ProgramBlock {
  id: number;
  count: number;
  lines: Place[];
}

export type ArcKind = "normal" | "exception" | "fake" | "computed";

export interface ProgramArc {
  from: number;
  to: number;
  count: number;
  kind: ArcKind;
  hot: boolean;
}

export interface ProgramCall extends CallBlock {
  caller: number;
  callee: number;
  line: number;
}

/** An arc is hot from this share of the busiest one's count. */
const HOT_SHARE = 1 / 4;

/** The graph of these functions, with the calls among them. */
export async function buildProgram(
  chosen: readonly BuiltFunction[],
  callsOf: (fn: BuiltFunction) => LinkedCall[],
): Promise<ProgramGraph> {
  const demangle = await readableNames(chosen);
  const ids = new Map(chosen.map((fn, id) => [fn, id]));
  const program: ProgramGraph = { functions: [], calls: [] };
  for (const [fn, id] of ids) {
    const view = viewOf(fn);
    const { symbol, file, line } = fn;
    program.functions.push({ id, name: demangle(symbol), symbol, file, line, ...blocksAndArcs(view) });
    const calls = callsOf(fn);
    if (calls.length === 0) continue;
    placeCalls(view, calls).forEach((block, i) => {
      const { targets, line } = calls[i];
      // Where several programs define the callee, nothing says how the calls were shared out.
      const counts = targets.length > 1 && { count: null, returnCount: null };
      for (const target of targets) {
        const callee = ids.get(target);
        if (callee !== undefined) program.calls.push({ caller: id, callee, line, ...block, ...counts });
      }
    });
  }
  markHotArcs(program.functions.flatMap(({ arcs }) => arcs).filter(({ kind }) => kind !== "fake"));
  return program;
}

function blocksAndArcs(
  view: FunctionView,
): Pick<ProgramFunction, "count" | "entry" | "exit" | "blocks" | "arcs"> {
  const { exit, from, to, flags, counts } = view.flow;
  const arcs = from.map((block, arc) => ({
    from: block,
    to: to[arc],
    count: counts[arc],
    kind: kindOf(flags[arc]),
    hot: false,
  }));
  const blocks = blockCountsOf(view.flow).map((count, id) => ({ id, count, lines: view.placesOf(id) }));
  // A fake arc from the entry is a return from `longjmp`, not a call.
  const calls = arcs.filter((arc) => arc.from === ENTRY_BLOCK && arc.kind !== "fake");
  return { count: calls.reduce((sum, arc) => sum + arc.count, 0), entry: ENTRY_BLOCK, exit, blocks, arcs };
}

function kindOf(flags: number): ArcKind {
  if (flags & ARC_FAKE) return "fake";
  if (flags & ARC_THROW) return "exception";
  return flags & ARC_COMPUTED ? "computed" : "normal";
}

function markHotArcs(arcs: ProgramArc[]): void {
  const busiest = arcs.reduce((most, { count }) => Math.max(most, count), 0);
  for (const arc of arcs) arc.hot = arc.count > 1 && arc.count >= HOT_SHARE * busiest;
}
