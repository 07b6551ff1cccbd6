/** Runs a batch's functions through src/flow, and files the results under their sources and lines. */
import { countBits } from "../../base/bits.js";
import { append } from "../../base/lists.js";
import { FlowGraph } from "../../flow/graph.js";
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
import { conditionsOf, pathsTaken } from "../../flow/outcomes.js";
import { solveFlow } from "../../flow/solve.js";
import { nextRun, runSource } from "../../gcno/locations.js";
import { ENTRY_BLOCK } from "../../gcno/notes.js";
import type { Batch, InputFunction } from "./batch.js";
import { blocksExecuted, exceptionalBlocks, shownBlocks, timesReturned } from "./blocks.js";
import type { Invocation } from "./invocation.js";
import { emptyLine, type Line, type SolvedFunction, type Source } from "./model.js";
import { tracePaths } from "./trace-paths.js";

/** Stands for all the sources that have lines of each other's functions, which must be solved together. */
const SHARED = -1;

/**
 * Solves a source's functions only when it is to be written, so that memory holds the blocks of few sources at a time.
 */
export class BatchSolver {
  private readonly inputs: InputFunction[];
  /** 1 for each of `inputs` that is a member of a group. */
  private readonly grouped: Uint8Array;
  /** The positions in `inputs` that are not solved yet, by the number of their source or by `SHARED`. */
  private readonly waiting = new Map<number, number[]>();
  /** The numbers of the sources that `SHARED` stands for. */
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
    return positions.map((position) =>
      this.solveFunction(this.inputs[position], this.grouped[position] === 1),
    );
  }

  private solveFunction(input: InputFunction, isGrouped: boolean): SolvedFunction {
    const { object, fn, name, found } = input;
    const { notes, counts, dialect, sourceNumbers } = object;
    const { call, graph, placer } = this;
    const { options } = call;
    const { sources } = this.batch;
    const complain = (problem: string): void => call.err(`${notes.file}:${problem} for '${name}'\n`);
    const sourceOf = (number: number): Source => sources[sourceNumbers[number]];
    graph.load(notes, fn);
    if (counts && solveFlow(graph, counts, found) === "unsolvable") complain("graph is unsolvable");
    if (fn.locationsStart === fn.locationsEnd) complain("no lines");
    const exceptional = exceptionalBlocks(graph);
    const blocks = shownBlocks(graph, exceptional, conditionsOf(fn, counts, found), options);
    const taken = pathsTaken(fn, counts, found);
    const paths = options.primePaths && fn.pathCount > 0 ? tracePaths(graph, taken, sourceOf) : [];
    if (!paths) complain("too many paths");
    const source = sourceOf(fn.source);
    const solved: SolvedFunction = {
      name,
      demangledName: input.demangledName,
      shownName: input.shownName,
      source,
      dialect,
      startLine: fn.startLine,
      startColumn: fn.startColumn,
      endLine: fn.endLine,
      endColumn: fn.endColumn,
      called: graph.blockCounts[ENTRY_BLOCK],
      returned: timesReturned(graph),
      blockCount: graph.blockCount - 2,
      blocksExecuted: blocksExecuted(graph),
      blocks,
      // Notes before GCC 8 do not say where a function ends, so it has no lines of its own.
      groupLines: isGrouped && fn.endLine >= fn.startLine ? new Map() : undefined,
      newLines: 0,
      newLinesExecuted: 0,
      paths: paths ?? [],
      pathCount: paths?.length ?? fn.pathCount,
      pathsCovered: countBits(taken),
    };
    placer.place(notes, fn, sourceNumbers);
    for (let { rows } = placer, row = 0; row < placer.length; row = nextRow(rows, row))
      if (rowFlags(rows, row) & LISTED) this.addRow(solved, exceptional, row);
    source.functions.push(solved);
    if (dialect.linesReachFunctionEnd || options.filters.length > 0)
      source.lastLine = Math.max(source.lastLine, fn.endLine);
    return solved;
  }

  /**
   * Adds the blocks that the function at hand has on one line to that line. Until its whole source is solved, a line's
   * `count` is the sum of its blocks, which `-f` goes by.
   */
  private addRow(solved: SolvedFunction, exceptional: Uint8Array | undefined, row: number): void {
    const { graph } = this;
    const { rows } = this.placer;
    const { groupLines, blocks } = solved;
    const source = this.batch.sources[rowSource(rows, row)];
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
    for (let at = entriesStart(row), end = nextRow(rows, row); at < end; at++) {
      const entry = rows[at];
      const block = entryBlock(entry);
      const shown = entry & DECIDES ? blocks[block] : undefined;
      if (shown && line.blocks) line.blocks.push(shown);
      else if (shown) line.blocks = [shown];
      if (!(entry & LISTED)) continue;
      const count = graph.blockCounts[block];
      if (isInSummary && line.count === 0 && count !== 0) solved.newLinesExecuted++;
      line.count += count;
      if (exceptional?.[block]) continue;
      line.unexceptional = true;
      line.hasUnexecutedBlock ||= count === 0;
    }
    if (rowFlags(rows, row) & ANCHORED)
      line.timesEntered = (line.timesEntered ?? 0) + lineCount(graph, rows, row);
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
