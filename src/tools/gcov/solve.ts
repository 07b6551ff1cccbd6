/** Runs a batch's functions through src/flow, and files the results under their sources and lines. */
import { countBits } from "../../base/bits.js";
import { FlowGraph } from "../../flow/graph.js";
import { findGroups } from "../../flow/groups.js";
import { LineTable } from "../../flow/lines.js";
import { conditionsOf, pathsTaken } from "../../flow/outcomes.js";
import { solveFlow } from "../../flow/solve.js";
import type { Batch, InputFunction } from "./batch.js";
import { blocksOf } from "./blocks.js";
import type { Invocation } from "./invocation.js";
import { emptyLine, type Line, type SolvedFunction, type Source } from "./model.js";
import { tracePaths } from "./paths.js";

export function solveBatch(call: Invocation, batch: Batch): SolvedFunction[] {
  const inputs = batch.functions.filter(({ fn }) => !fn.artificial);
  const grouped = groupsAcrossObjects(inputs, batch.sources);
  const graph = new FlowGraph();
  const table = new LineTable();
  const linesBySlot: Line[] = [];
  const functions = inputs.map((input, index) => {
    const solved = solveFunction(call, input, graph, batch.sources);
    // Notes before GCC 8 do not say where a function ends, so it has no lines of its own.
    if (grouped[index] && solved.endLine >= solved.startLine) solved.groupLines = new Map();
    addLines(solved, input, graph, table, linesBySlot, batch.sources);
    solved.source.functions.push(solved);
    if (solved.dialect.linesReachFunctionEnd || call.options.filters.length > 0) {
      solved.source.lastLine = Math.max(solved.source.lastLine, solved.endLine);
    }
    return solved;
  });
  linesBySlot.forEach((line, slot) => (line.count = table.countAt(slot)));
  return functions;
}

/** To gcov, the copies of an inline function in several objects are a group too. */
function groupsAcrossObjects(inputs: InputFunction[], sources: Source[]): Uint8Array {
  const renumbered = inputs.map(({ fn, object }) => ({ ...fn, source: object.sourceNumbers[fn.source] }));
  return findGroups(renumbered, Int32Array.from(sources.keys()));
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
    pathsCovered: countBits(taken),
  };
}

/** Until the whole batch is in the table, a line's `count` is the sum of its blocks, which `-f` goes by. */
function addLines(
  solved: SolvedFunction,
  { object }: InputFunction,
  graph: FlowGraph,
  table: LineTable,
  linesBySlot: Line[],
  sources: Source[],
): void {
  const { groupLines, blocks } = solved;
  table.add(graph, object.sourceNumbers, groupLines !== undefined, (slot, blockNumber) => {
    const source = sources[table.sourceAt(slot)];
    const number = table.lineAt(slot);
    const own =
      groupLines && source === solved.source && number >= solved.startLine && number <= solved.endLine;
    const summed = !own || solved.dialect.summariesCountGroups;
    if (slot === linesBySlot.length) {
      linesBySlot.push(emptyLine());
      (own ? groupLines : source.lines).set(number, linesBySlot[slot]);
      source.lastLine = Math.max(source.lastLine, number);
      if (summed) solved.newLines++;
    }
    const line = linesBySlot[slot];
    const { count, exceptional } = blocks[blockNumber];
    if (summed && line.count === 0 && count !== 0) solved.newLinesExecuted++;
    line.count += count;
    line.unexceptional ||= !exceptional;
    line.hasUnexecutedBlock ||= !exceptional && count === 0;
  });
  for (const slot of table.anchoredSlots.subarray(0, table.anchoredCount)) {
    for (let anchor = table.firstAnchor[slot]; anchor >= 0; anchor = table.nextAnchor[anchor]) {
      if (table.anchorDecides[anchor]) linesBySlot[slot].blocks.push(blocks[table.anchorBlock[anchor]]);
    }
  }
}
