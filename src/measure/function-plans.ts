import { LinePlacer, nextRow, rowLine, rowSource } from "../flow/line-rows.js";
import { linesStart, nextRun, runBlock, runSource, writeRun } from "../gcno/locations.js";
import type { FunctionBody, FunctionTables } from "../gcno/notes.js";

/**
 * The structure of one function: its graph, and where its blocks lie in the source. It depends on no counts
 * and no flags. Functions with the same structure share one plan: an inline function in many objects, or the
 * instances of a template. Its source numbers are those of the `SourceTable`.
 */
export interface FunctionPlan extends FunctionBody, FunctionTables {
  /** Its position among the plans of its store. */
  number: number;
  /** Whether an object that holds it is known to have been compiled without optimization. */
  isUnoptimized: boolean;
  /** Its lines in sources that may be reported, as `flow/line-rows.ts` describes them. */
  rows: Int32Array;
  rowsStart: number;
  rowsEnd: number;
  rowCount: number;
  /** Whether all its rows lie in its own source, from its first line to its last. */
  isContained: boolean;
  highestLine: number;
}

/** GCC puts both the start and the end of such a function at the macro's call. False where the notes give no end. */
export function isDefinedByMacro({ startLine, startColumn, endLine, endColumn }: FunctionBody): boolean {
  return endColumn > 0 && endLine <= startLine && endColumn <= startColumn;
}

/** How the source numbers of one set of tables are read. */
export interface SourceMap {
  /** The number of each source in the `SourceTable`. */
  numbers: Int32Array;
  /** The same, but -1 for the sources that cannot be in the report. */
  wanted: Int32Array;
}

/** Plans lie side by side in pieces of memory of this many words, so that they cost few allocations. */
const PIECE_WORDS = 2 ** 16;

/** Holds each distinct plan once, so that memory follows the size of the sources and not of the build. */
export class FunctionPlans {
  /**
   * A hash table with chains: the latest plan with each hash, and by a plan's number the one before it with the same
   * hash.
   */
  private readonly byHash = new Map<number, FunctionPlan>();
  private readonly earlier: (FunctionPlan | undefined)[] = [];
  private readonly placer = new LinePlacer();
  private piece = new Int32Array(0);
  private used = 0;

  planOf(tables: FunctionTables, fn: FunctionBody, sources: SourceMap): FunctionPlan {
    const source = sources.numbers[fn.source];
    const size = fn.arcsEnd - fn.arcsStart + fn.locationsEnd - fn.locationsStart;
    const hash =
      (Math.imul(source, 0x9e3779b1) ^
        Math.imul(fn.startLine, 0x632be5ab) ^
        (fn.startColumn << 20) ^
        (size << 4)) >>
      2;
    const latest = this.byHash.get(hash);
    for (let plan = latest; plan; plan = this.earlier[plan.number])
      if (
        plan.source === source &&
        hasSameHead(plan, tables, fn) &&
        hasSameTables(plan, tables, fn, sources.numbers)
      )
        return plan;
    const plan = this.newPlan(tables, fn, sources);
    this.earlier.push(latest);
    this.byHash.set(hash, plan);
    return plan;
  }

  private newPlan(tables: FunctionTables, fn: FunctionBody, { numbers, wanted }: SourceMap): FunctionPlan {
    const { placer } = this;
    placer.place(tables, fn, wanted);
    const size = fn.arcsEnd - fn.arcsStart + fn.locationsEnd - fn.locationsStart + placer.length;
    if (this.used + size > this.piece.length) {
      this.piece = new Int32Array(Math.max(size, PIECE_WORDS));
      this.used = 0;
    }
    const { piece, used: arcsStart } = this;
    const locationsStart = copy(tables.arcs, fn.arcsStart, fn.arcsEnd, piece, arcsStart);
    const rowsStart = copy(tables.locations, fn.locationsStart, fn.locationsEnd, piece, locationsStart);
    const rowsEnd = (this.used = copy(placer.rows, 0, placer.length, piece, rowsStart));
    for (let run = locationsStart; run < rowsStart; run = nextRun(piece, run))
      writeRun(piece, run, runBlock(piece, run), numbers[runSource(piece, run)], nextRun(piece, run));
    let rowCount = 0;
    let highestLine = 0;
    let isContained = true;
    for (let row = rowsStart; row < rowsEnd; row = nextRow(piece, row), rowCount++) {
      const line = rowLine(piece, row);
      if (line > highestLine) highestLine = line;
      isContained &&=
        rowSource(piece, row) === numbers[fn.source] && line >= fn.startLine && line <= fn.endLine;
    }
    return {
      number: this.earlier.length,
      isUnoptimized: false,
      header: tables.header,
      clang: tables.clang,
      source: numbers[fn.source] | 0,
      startLine: fn.startLine,
      startColumn: fn.startColumn,
      endLine: fn.endLine,
      endColumn: fn.endColumn,
      artificial: fn.artificial,
      cfgChecksum: fn.cfgChecksum,
      conditions: fn.conditions,
      pathCount: fn.pathCount,
      suppressed: fn.suppressed,
      blockCount: fn.blockCount,
      arcs: piece,
      arcsStart,
      arcsEnd: locationsStart,
      locations: piece,
      locationsStart,
      locationsEnd: rowsStart,
      rows: piece,
      rowsStart,
      rowsEnd,
      rowCount,
      isContained,
      highestLine,
    };
  }
}

/** From this many words on, `set` pays for the view that it needs. */
const LONG_COPY = 64;

/** Gives the position after the copy. */
function copy(from: Int32Array, start: number, end: number, to: Int32Array, at: number): number {
  const length = (end - start) | 0;
  if (length >= LONG_COPY) to.set(from.subarray(start, end), at);
  else for (let i = 0; i < length; i++) to[at + i] = from[start + i];
  return (at + length) | 0;
}

function hasSameHead(plan: FunctionPlan, tables: FunctionTables, fn: FunctionBody): boolean {
  return (
    plan.startLine === fn.startLine &&
    plan.startColumn === fn.startColumn &&
    plan.endLine === fn.endLine &&
    plan.endColumn === fn.endColumn &&
    plan.blockCount === fn.blockCount &&
    plan.arcsEnd - plan.arcsStart === fn.arcsEnd - fn.arcsStart &&
    plan.locationsEnd - plan.locationsStart === fn.locationsEnd - fn.locationsStart &&
    plan.artificial === fn.artificial &&
    plan.suppressed?.join() === fn.suppressed?.join() &&
    plan.clang === tables.clang &&
    plan.header.version.level === tables.header.version.level &&
    plan.pathCount === fn.pathCount &&
    (fn.pathCount === 0 || plan.cfgChecksum === fn.cfgChecksum) &&
    (plan.conditions.length + fn.conditions.length === 0 ||
      JSON.stringify(plan.conditions) === JSON.stringify(fn.conditions))
  );
}

function hasSameTables(
  plan: FunctionPlan,
  { arcs, locations }: FunctionTables,
  fn: FunctionBody,
  numbers: Int32Array,
): boolean {
  for (let at = fn.arcsStart, own = plan.arcsStart; at < fn.arcsEnd;)
    if (arcs[at++] !== plan.arcs[own++]) return false;
  const known = plan.locations;
  const shift = plan.locationsStart - fn.locationsStart;
  for (let run = fn.locationsStart, end: number; run < fn.locationsEnd; run = end) {
    end = nextRun(locations, run);
    if (
      runBlock(known, run + shift) !== runBlock(locations, run) ||
      nextRun(known, run + shift) !== end + shift
    )
      return false;
    if (runSource(known, run + shift) !== numbers[runSource(locations, run)]) return false;
    for (let at = linesStart(run); at < end; at++) if (locations[at] !== known[at + shift]) return false;
  }
  return true;
}
