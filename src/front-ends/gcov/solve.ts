/** Runs a batch's functions through src/flow, and files the results under their sources and lines. */
import { countBits } from "../../base/bits.js";
import { append } from "../../base/lists.js";
import { ARC_BRANCH, ARC_THROW, FlowGraph } from "../../flow/graph.js";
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
import { findGroups, lineCount } from "../../flow/lines.js";
import { type ConditionOutcomes, conditionsOf, pathsTaken } from "../../flow/outcomes.js";
import { GCC_PATH_LIMIT, primePaths } from "../../flow/prime-paths.js";
import { solveFlow } from "../../flow/solve.js";
import { nextRun, runBlock, runLines, runSource } from "../../gcno/locations.js";
import { ARC_FAKE, ARC_FALL_THROUGH, ENTRY_BLOCK } from "../../gcno/notes.js";
import type { Batch, InputFunction } from "./batch.js";
import type { Invocation } from "./invocation.js";
import {
  type Arc,
  type Block,
  emptyLine,
  type Line,
  type PathStep,
  type PrimePath,
  type SolvedFunction,
  type Source,
} from "./model.js";

/** Stands for all the sources that have lines of each other's functions, which must be solved together. */
const SHARED = -1;

/** Solves a source's functions only when it is to be written, so that memory holds the blocks of few sources at a time. */
export class BatchSolver {
  private readonly inputs: InputFunction[];
  private readonly grouped: Uint8Array;
  /** The positions in `inputs` that are not solved yet, by the number of their source or by `SHARED`. */
  private readonly waiting = new Map<number, number[]>();
  private readonly shared = new Set<number>();
  private readonly graph = new FlowGraph();
  private readonly placer = new LinePlacer();

  constructor(
    private readonly call: Invocation,
    private readonly batch: Batch,
  ) {
    this.inputs = batch.functions.filter(({ fn }) => !fn.artificial);
    this.grouped = groupsAcrossObjects(this.inputs);
    for (const { fn, object } of this.inputs) {
      const { notes, sourceNumbers } = object;
      // gcov complains of the functions without lines in their order, so they too are solved together.
      if (fn.foreignLines || fn.locationsStart === fn.locationsEnd) this.shared.add(sourceNumbers[fn.source]);
      if (!fn.foreignLines) continue;
      for (let run = fn.locationsStart; run < fn.locationsEnd; run = nextRun(notes.locations, run))
        this.shared.add(sourceNumbers[runSource(notes.locations, run)]);
    }
    this.inputs.forEach(({ fn, object }, i) =>
      append(this.waiting, this.keyOf(object.sourceNumbers[fn.source]), i),
    );
  }

  /** Gives the functions in the order of the notes. */
  solveAll(): SolvedFunction[] {
    this.waiting.clear();
    return this.solve([...this.inputs.keys()]);
  }

  solveFor(source: Source): void {
    const key = this.keyOf(source.number);
    this.solve(this.waiting.get(key) ?? []);
    this.waiting.delete(key);
    for (const fn of source.functions) fn.groupLines?.forEach(settleCount);
    source.lines.forEach(settleCount);
  }

  private keyOf(source: number): number {
    return this.shared.has(source) ? SHARED : source;
  }

  private solve(positions: readonly number[]): SolvedFunction[] {
    const { call, graph, placer } = this;
    const { sources } = this.batch;
    return positions.map((position) => {
      const input = this.inputs[position];
      const solved = solveFunction(call, input, graph, sources);
      // Notes before GCC 8 do not say where a function ends, so it has no lines of its own.
      if (this.grouped[position] && solved.endLine >= solved.startLine) solved.groupLines = new Map();
      placer.place(input.object.notes, input.fn, input.object.sourceNumbers);
      for (let { rows } = placer, row = 0; row < placer.length; row = nextRow(rows, row)) {
        const line = addRow(solved, rows, row, sources);
        if (line && rowFlags(rows, row) & ANCHORED)
          line.timesEntered = (line.timesEntered ?? 0) + lineCount(graph, rows, row);
      }
      solved.source.functions.push(solved);
      if (solved.dialect.linesReachFunctionEnd || call.options.filters.length > 0)
        solved.source.lastLine = Math.max(solved.source.lastLine, solved.endLine);
      return solved;
    });
  }
}

/** A line without anchored blocks keeps the sum of its blocks. */
function settleCount(line: Line): void {
  line.count = line.timesEntered ?? line.count;
}

/** To gcov, the copies of an inline function in several objects are a group too. */
function groupsAcrossObjects(inputs: InputFunction[]): Uint8Array {
  const renumbered = inputs.map(({ fn, object }) => ({
    artificial: false,
    source: object.sourceNumbers[fn.source],
    startLine: fn.startLine,
  }));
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
 * Adds a function's blocks on one line to that line. Until its whole source is solved, a line's `count` is the sum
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
  for (let at = entriesStart(row); at < nextRow(rows, row); at++) {
    const entry = rows[at];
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

const NO_ARCS: Arc[] = [];

/** A solved flow graph as blocks and arcs that outlive it, with gcov's names for their parts. */
function blocksOf(graph: FlowGraph, conditions: Map<number, ConditionOutcomes>): Block[] {
  const blocks: Block[] = [];
  for (let number = 0; number < graph.blockCount; number++) {
    blocks.push({
      number,
      count: graph.blockCounts[number],
      arcs: NO_ARCS,
      exceptional: graph.hasThrows,
      followsCall: false,
      conditions: conditions.size > 0 ? conditions.get(number) : undefined,
    });
  }
  const { firstArc, flags, to, arcCounts } = graph;
  const arcOf = (from: number, arc: number): Arc => ({
    kind: kindOf(from, flags[arc]),
    to: blocks[to[arc]],
    count: arcCounts[arc],
    flags: flags[arc],
  });
  for (const block of blocks) {
    const { number } = block;
    // A list that grows by `push` takes room for many more than the one or two that most blocks have.
    const arcs = (block.arcs = new Array<Arc>(firstArc[number + 1] - firstArc[number]));
    for (let i = 0; i < arcs.length; i++) arcs[i] = arcOf(number, firstArc[number] + i);
    markCallReturn(block, graph);
  }
  if (graph.hasThrows) clearExceptional(blocks[ENTRY_BLOCK]);
  return blocks;
}

function kindOf(from: number, flags: number): Arc["kind"] {
  // A fake arc from the entry leads to where `setjmp` returns. gcov counts it among the branches.
  if (flags & ARC_FAKE) return from === ENTRY_BLOCK ? "branch" : "call";
  return flags & ARC_BRANCH ? "branch" : "unconditional";
}

function markCallReturn({ arcs }: Block, { firstIn, nextIn }: FlowGraph): void {
  let isCall = false;
  let onward: Block | undefined;
  for (const { kind, flags, to } of arcs) {
    if (kind === "call") isCall = true;
    else if (kind === "unconditional" && flags & ARC_FALL_THROUGH) onward ??= to;
  }
  if (isCall && onward && nextIn[firstIn[onward.number]] < 0) onward.followsCall = true;
}

function clearExceptional(entry: Block): void {
  const reached = new Set([entry]);
  for (const block of reached) {
    block.exceptional = false;
    for (const { to, flags } of block.arcs) if (!(flags & (ARC_FAKE | ARC_THROW))) reached.add(to);
  }
}

/** Prime paths with what gcov shows of them: each block's lines, and the arc that leaves it. */

/** Undefined if the paths are too long to list, or far more than the notes say, which only damage can cause. */
function tracePaths(
  graph: FlowGraph,
  taken: bigint,
  sourceOf: (number: number) => Source,
): PrimePath[] | undefined {
  const locations = locationsByBlock(graph, sourceOf);
  // Paths share their steps: one for each arc, and one for each block as the end of a path.
  const ends = locations.map((here, block): PathStep => ({ block, locations: here, exitFlags: 0 }));
  const onward = ends.map(() => new Map<number, PathStep>());
  for (let arc = graph.arcCount - 1; arc >= 0; arc--) {
    onward[graph.from[arc]].set(graph.to[arc], { ...ends[graph.from[arc]], exitFlags: graph.flags[arc] });
  }
  const digits = taken.toString(2);
  // The build may have raised the limit, and there are more candidates than paths.
  const limit = Math.max(GCC_PATH_LIMIT, 4 * graph.fn.pathCount);
  return primePaths(graph, limit)?.map((path, number) => ({
    covered: digits[digits.length - 1 - number] === "1",
    steps: path.map((block, at) => onward[block].get(path[at + 1]) ?? ends[block]),
  }));
}

function locationsByBlock(graph: FlowGraph, sourceOf: (number: number) => Source): PathStep["locations"][] {
  const byBlock = Array.from({ length: graph.blockCount }, (): PathStep["locations"] => []);
  const { locations } = graph.tables;
  for (let run = graph.fn.locationsStart; run < graph.fn.locationsEnd; run = nextRun(locations, run)) {
    const lines = runLines(locations, run).sort((a, b) => a - b);
    if (lines.length > 0)
      byBlock[runBlock(locations, run)].push({ source: sourceOf(runSource(locations, run)), lines });
  }
  return byBlock;
}
