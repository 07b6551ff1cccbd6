import { ENTRY_BLOCK, type FunctionBody } from "../gcno/notes.js";
import { cycleFlow } from "./cycles.js";
import type { FlowGraph } from "./graph.js";
import { LineIndex } from "./line-index.js";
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

/**
 * For each function, 1 if it is in a group: another starts on the same line of the same source, as the instances of a
 * template do. gcov counts the lines within each member of a group apart. Artificial functions are in no group, and
 * neither is an undefined entry. `starts` is scratch memory.
 */
export function findGroups(
  functions: readonly (Pick<FunctionBody, "artificial" | "source" | "startLine"> | undefined)[],
  starts = new LineIndex(),
): Uint8Array {
  const grouped = new Uint8Array(functions.length);
  const firstAt: number[] = [];
  starts.clear();
  for (let i = 0; i < functions.length; i++) {
    const fn = functions[i];
    if (!fn || fn.artificial) continue;
    const slot = starts.slotOf(fn.source, fn.startLine);
    if (slot === firstAt.length) firstAt.push(i);
    else grouped[firstAt[slot]] = grouped[i] = 1;
  }
  return grouped;
}

/** Whether a line lies between the first and last line of a function. */
export function isWithinFunction(fn: FunctionBody, source: number, line: number): boolean {
  return source === fn.source && line >= fn.startLine && line <= fn.endLine;
}
