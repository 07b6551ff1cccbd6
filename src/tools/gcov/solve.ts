/** Runs a batch's functions through src/flow, and files the results under their sources and lines. */
import { countBits } from "../../base/bits.js";
import { FlowGraph } from "../../flow/graph.js";
import { findGroups } from "../../flow/groups.js";
import {
  ANCHORED,
  DECIDES,
  entriesStart,
  entryBlock,
  LinePlacer,
  LISTED,
  nextRow,
  rowFlags,
  rowLine,
  rowSource,
} from "../../flow/line-rows.js";
import { lineCount } from "../../flow/lines.js";
import { conditionsOf, pathsTaken } from "../../flow/outcomes.js";
import { solveFlow } from "../../flow/solve.js";
import type { Batch, InputFunction } from "./batch.js";
import { blocksOf } from "./blocks.js";
import type { Invocation } from "./invocation.js";
import { emptyLine, type Line, type SolvedFunction, type Source } from "./model.js";
import { tracePaths } from "./prime-paths.js";

export function solveBatch(call: Invocation, batch: Batch): SolvedFunction[] {
  const inputs = batch.functions.filter(({ fn }) => !fn.artificial);
  const grouped = groupsAcrossObjects(inputs);
  const graph = new FlowGraph();
  const placer = new LinePlacer();
  /** The counts of the lines to which blocks are anchored; see line-rows.ts. Any other keeps the sum of its blocks. */
  const timesEntered = new Map<Line, number>();
  const functions = inputs.map((input, index) => {
    const solved = solveFunction(call, input, graph, batch.sources);
    // Notes before GCC 8 do not say where a function ends, so it has no lines of its own.
    if (grouped[index] && solved.endLine >= solved.startLine) solved.groupLines = new Map();
    placer.place(input.object.notes, input.fn, input.object.sourceNumbers);
    for (let { rows } = placer, row = 0; row < placer.length; row = nextRow(rows, row)) {
      const line = addRow(solved, rows, row, batch.sources);
      if (line && rowFlags(rows, row) & ANCHORED)
        timesEntered.set(line, (timesEntered.get(line) ?? 0) + lineCount(graph, rows, row));
    }
    solved.source.functions.push(solved);
    if (solved.dialect.linesReachFunctionEnd || call.options.filters.length > 0) {
      solved.source.lastLine = Math.max(solved.source.lastLine, solved.endLine);
    }
    return solved;
  });
  for (const [line, count] of timesEntered) line.count = count;
  return functions;
}

/** To gcov, the copies of an inline function in several objects are a group too. */
function groupsAcrossObjects(inputs: InputFunction[]): Uint8Array {
  const renumbered = inputs.map(({ fn, object }) => ({ ...fn, source: object.sourceNumbers[fn.source] }));
  return findGroups(renumbered);
}

function solveFunction(
  call: Invocation,
  { object, fn, name, demangledName, shownName, found }: InputFunction,
  graph: FlowGraph,
  sources: Source[],
): SolvedFunction {
  const { notes, counts, dialect, sourceNumbers } = object;
  const complain = (problem: string): void => call.err(`${notes.file}:${problem} for '${name}'\n`);
  const sourceOf = (number: number): Source => sources[sourceNumbers[number]];
  graph.load(notes, fn);
  if (counts && solveFlow(graph, counts, found) === "unsolvable") complain("graph is unsolvable");
  if (fn.locationsStart === fn.locationsEnd) complain("no lines");
  const blocks = blocksOf(graph, conditionsOf(fn, counts, found));
  const taken = pathsTaken(fn, counts, found);
  const paths = call.options.primePaths && fn.pathCount > 0 ? tracePaths(graph, taken, sourceOf) : [];
  if (!paths) complain("too many paths");
  return {
    name,
    demangledName,
    shownName,
    source: sourceOf(fn.source),
    dialect,
    startLine: fn.startLine,
    startColumn: fn.startColumn,
    endLine: fn.endLine,
    endColumn: fn.endColumn,
    blocks,
    exit: blocks[graph.exit],
    groupLines: undefined,
    newLines: 0,
    newLinesExecuted: 0,
    paths: paths ?? [],
    pathCount: paths?.length ?? fn.pathCount,
    pathsCovered: countBits(taken),
  };
}

/**
 * Adds a function's blocks on one line to that line. Until the whole batch is solved, a line's `count` is the sum
 * of its blocks, which `-f` goes by.
 */
function addRow(solved: SolvedFunction, rows: Int32Array, row: number, sources: Source[]): Line | undefined {
  if (!(rowFlags(rows, row) & LISTED)) return undefined;
  const { groupLines, blocks } = solved;
  const source = sources[rowSource(rows, row)];
  const number = rowLine(rows, row);
  // A member of a group keeps the lines within its own range apart from those of the source.
  const isOwn =
    groupLines && source === solved.source && number >= solved.startLine && number <= solved.endLine;
  const isInSummary = !isOwn || solved.dialect.summariesCountGroups;
  const lines = isOwn ? groupLines : source.lines;
  let line = lines.get(number);
  if (!line) {
    lines.set(number, (line = emptyLine()));
    source.lastLine = Math.max(source.lastLine, number);
    if (isInSummary) solved.newLines++;
  }
  for (const entry of rows.subarray(entriesStart(row), nextRow(rows, row))) {
    const block = blocks[entryBlock(entry)];
    if (entry & DECIDES) line.blocks.push(block);
    if (!(entry & LISTED)) continue;
    if (isInSummary && line.count === 0 && block.count !== 0) solved.newLinesExecuted++;
    line.count += block.count;
    line.unexceptional ||= !block.exceptional;
    line.hasUnexecutedBlock ||= !block.exceptional && block.count === 0;
  }
  return line;
}
