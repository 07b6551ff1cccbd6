/** A solved flow graph as blocks and arcs that outlive it, with gcov's names for their parts. */
import { ARC_BRANCH, ARC_THROW, type FlowGraph } from "../../flow/graph.js";
import type { ConditionOutcomes } from "../../flow/outcomes.js";
import { ARC_FAKE, ARC_FALL_THROUGH, ENTRY_BLOCK } from "../../gcno/notes.js";
import type { Arc, Block } from "./model.js";

export function blocksOf(graph: FlowGraph, conditions: Map<number, ConditionOutcomes>): Block[] {
  const blocks: Block[] = [];
  for (let number = 0; number < graph.blockCount; number++) {
    blocks.push({
      number,
      count: graph.blockCounts[number],
      arcs: [],
      exceptional: graph.hasThrows,
      followsCall: false,
      conditions: conditions.get(number),
    });
  }
  for (let arc = 0; arc < graph.arcCount; arc++) {
    const [from, flags] = [graph.from[arc], graph.flags[arc]];
    const to = blocks[graph.to[arc]];
    blocks[from].arcs.push({ kind: kindOf(from, flags), to, count: graph.arcCounts[arc], flags });
  }
  for (const block of blocks) markCallReturn(block, graph);
  if (graph.hasThrows) clearExceptional(blocks[ENTRY_BLOCK]);
  return blocks;
}

function kindOf(from: number, flags: number): Arc["kind"] {
  // A fake arc from the entry leads to where `setjmp` returns. gcov counts it among the branches.
  if (flags & ARC_FAKE) return from === ENTRY_BLOCK ? "branch" : "call";
  return flags & ARC_BRANCH ? "branch" : "unconditional";
}

function markCallReturn({ arcs }: Block, { firstIn, nextIn }: FlowGraph): void {
  if (!arcs.some(({ kind }) => kind === "call")) return;
  const onward = arcs.find(({ kind, flags }) => kind === "unconditional" && flags & ARC_FALL_THROUGH)?.to;
  if (onward && nextIn[firstIn[onward.number]] < 0) onward.followsCall = true;
}

function clearExceptional(entry: Block): void {
  const reached = new Set([entry]);
  for (const block of reached) {
    block.exceptional = false;
    for (const { to, flags } of block.arcs) if (!(flags & (ARC_FAKE | ARC_THROW))) reached.add(to);
  }
}
