// The blocks and arcs of a solved graph that the flags ask to see. They are copied, as the graph is used again for the
// next function. Most blocks only lead on to the next one, and get no object unless a flag shows every block.
import { ARC_BRANCH, ARC_THROW, type FlowGraph } from "../../flow/graph.js";
import type { ConditionOutcomes } from "../../flow/outcomes.js";
import { endsInCall, waysOut } from "../../flow/shape.js";
import { ARC_FAKE, ARC_FALL_THROUGH, ENTRY_BLOCK } from "../../gcno/notes.js";
import type { Arc, Block } from "./model.js";
import type { GcovOptions } from "./options.js";

const NO_ARCS: Arc[] = [];

/** By number; undefined for a block of which nothing is shown. */
export function shownBlocks(
  graph: FlowGraph,
  exceptional: Uint8Array | undefined,
  conditions: Map<number, ConditionOutcomes>,
  options: GcovOptions,
): (Block | undefined)[] {
  const showsAll = options.allBlocks || options.json || options.debug || options.hotness;
  const showsArcs = options.branches || options.functionSummaries;
  const blocks = new Array<Block | undefined>(graph.blockCount);
  for (let number = 0; number < blocks.length; number++) {
    const arcs = showsArcs ? shownArcs(graph, number, options.unconditional) : NO_ARCS;
    const outcomes = conditions.size > 0 ? conditions.get(number) : undefined;
    if (!showsAll && arcs === NO_ARCS && !outcomes) continue;
    blocks[number] = {
      number,
      count: graph.blockCounts[number],
      arcs,
      exceptional: exceptional?.[number] === 1,
      followsCall: showsAll && followsCall(graph, number),
      conditions: outcomes,
    };
  }
  return blocks;
}

function shownArcs(graph: FlowGraph, block: number, withUnconditional: boolean): Arc[] {
  const { firstArc, flags, to, arcCounts } = graph;
  let arcs = NO_ARCS;
  for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) {
    const kind = kindOf(block, flags[arc]);
    if (kind === "unconditional" && (!withUnconditional || followsCall(graph, to[arc]))) continue;
    const shown = {
      kind,
      to: to[arc],
      endsFlow: waysOut(graph, to[arc]) === 0,
      count: arcCounts[arc],
      flags: flags[arc],
    };
    if (arcs === NO_ARCS) arcs = [shown];
    else arcs.push(shown);
  }
  return arcs;
}

function kindOf(from: number, flags: number): Arc["kind"] {
  // A fake arc from the entry leads to where `setjmp` returns. gcov counts it among the branches.
  if (flags & ARC_FAKE) return from === ENTRY_BLOCK ? "branch" : "call";
  return flags & ARC_BRANCH ? "branch" : "unconditional";
}

/** Whether the only way into a block is the return of a call that cannot throw. */
function followsCall(graph: FlowGraph, block: number): boolean {
  const { firstIn, nextIn, from, flags } = graph;
  const arc = firstIn[block];
  if (arc < 0 || nextIn[arc] >= 0 || from[arc] === ENTRY_BLOCK) return false;
  return (
    (flags[arc] & (ARC_FAKE | ARC_BRANCH | ARC_FALL_THROUGH)) === ARC_FALL_THROUGH &&
    endsInCall(graph, from[arc])
  );
}

/** 1 for each block that only an exception leads to. Undefined for a function in which nothing throws. */
export function exceptionalBlocks(graph: FlowGraph): Uint8Array | undefined {
  if (!graph.hasThrows) return undefined;
  const { firstArc, flags, to } = graph;
  const exceptional = new Uint8Array(graph.blockCount).fill(1);
  exceptional[ENTRY_BLOCK] = 0;
  const reached = [ENTRY_BLOCK];
  for (const block of reached) {
    for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) {
      if (flags[arc] & (ARC_FAKE | ARC_THROW) || !exceptional[to[arc]]) continue;
      exceptional[to[arc]] = 0;
      reached.push(to[arc]);
    }
  }
  return exceptional;
}

/** The blocks that ran, as gcov counts them: it takes the last one for the exit, and leaves it out. */
export function blocksExecuted({ blockCount, blockCounts }: FlowGraph): number {
  let executed = 0;
  for (let number = 1; number < blockCount - 1; number++) if (blockCounts[number] !== 0) executed++;
  return executed;
}

/** A fake arc to the exit counts the calls that never came back, which gcov does not take for returns. */
export function timesReturned({ exit, blockCounts, firstIn, nextIn, flags, arcCounts }: FlowGraph): number {
  let returned = blockCounts[exit];
  for (let arc = firstIn[exit]; arc >= 0; arc = nextIn[arc])
    if (flags[arc] & ARC_FAKE) returned -= arcCounts[arc];
  return returned;
}
