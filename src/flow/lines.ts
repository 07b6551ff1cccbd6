import { ENTRY_BLOCK } from "../gcno/notes.js";
import { cycleFlow } from "./cycles.js";
import type { FlowGraph } from "./graph.js";
import { ANCHORED, entriesStart, entryBlock, nextRow, rowFlags } from "./line-rows.js";

/**
 * How often a solved function ran the line of one of its rows, by gcov's rules. A line with anchored blocks
 * counts the times that control entered those blocks from elsewhere, plus the turns of loops among them. Any
 * other line sums its blocks' counts.
 */
export function lineCount(graph: FlowGraph, rows: Int32Array, row: number): number {
  const start = entriesStart(row);
  const end = nextRow(rows, row);
  if (rowFlags(rows, row) & ANCHORED) return timesEntered(graph, rows, start, end);
  let count = 0;
  for (let at = start; at < end; at++) count += graph.blockCounts[entryBlock(rows[at])];
  return count;
}

function timesEntered(graph: FlowGraph, rows: Int32Array, start: number, end: number): number {
  const { firstIn, nextIn, from, arcCounts, marks } = graph;
  const mark = graph.newMark();
  for (let at = start; at < end; at++) if (rows[at] & ANCHORED) marks[entryBlock(rows[at])] = mark;
  let count = 0;
  let mayLoop = false;
  for (let at = start; at < end; at++) {
    if (!(rows[at] & ANCHORED)) continue;
    const block = entryBlock(rows[at]);
    if (block === ENTRY_BLOCK) count += graph.blockCounts[block];
    for (let arc = firstIn[block]; arc >= 0; arc = nextIn[arc]) {
      if (marks[from[arc]] !== mark) count += arcCounts[arc];
      else if (from[arc] >= block && arcCounts[arc] > 0) mayLoop = true;
    }
  }
  if (!mayLoop) return count;
  const blocks: number[] = [];
  for (let at = start; at < end; at++) if (rows[at] & ANCHORED) blocks.push(entryBlock(rows[at]));
  return count + cycleFlow(graph, blocks);
}
