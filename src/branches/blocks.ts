// The blocks of a function that test something, and where they lie.
import { DECIDES, entriesStart, entryBlock, nextRow, rowLine, rowSource } from "../flow/line-rows.js";
import { linesStart, nextRun, runBlock, runSource } from "../gcno/locations.js";
import type { MeasuredSource } from "../measure/source-table.js";
import { type JudgedFunction, stillBranches, type TestBlock } from "./judged.js";

/**
 * The blocks with branches that no pass has left out, in the order of the graph. A block with lines in another of the project's
 * sources is not among them, as its test may be written there.
 */
export function testBlocksOf(fn: JudgedFunction, sources: readonly MeasuredSource[]): TestBlock[] {
  const { rows, rowsStart, rowsEnd, locations, locationsStart, locationsEnd, source } = fn.plan;
  const lines = new Array<number>(fn.graph.blockCount).fill(0);
  for (let row = rowsStart, end: number; row < rowsEnd; row = end) {
    end = nextRow(rows, row);
    if (rowSource(rows, row) !== source) continue;
    for (let at = entriesStart(row); at < end; at++) {
      const block = entryBlock(rows[at]);
      if (rows[at] & DECIDES && stillBranches(fn, block)) lines[block] = rowLine(rows, row);
    }
  }
  let endingInLibrary: Set<number> | undefined;
  for (let run = locationsStart, end: number; run < locationsEnd; run = end) {
    end = nextRun(locations, run);
    const block = runBlock(locations, run);
    if (lines[block] === 0 || end === linesStart(run)) continue;
    endingInLibrary?.delete(block);
    if (runSource(locations, run) === source) lines[block] = lineOfTest(fn, run);
    else if (sources[runSource(locations, run)].wanted) lines[block] = 0;
    else (endingInLibrary ??= new Set()).add(block);
  }
  const blocks: TestBlock[] = [];
  for (let block = 0; block < lines.length; block++)
    if (lines[block] > 0)
      blocks.push({ block, line: lines[block], endsInLibrary: endingInLibrary?.has(block) === true });
  return blocks;
}

/**
 * A block's test is on the last line of its run of lines. In a coroutine, GCC may end a block with statements of its own
 * on the function's first or last line, and those are passed over.
 */
function lineOfTest({ plan: { locations }, host, isPart }: JudgedFunction, run: number): number {
  const isOutermost = (line: number): boolean => line === host.plan.startLine || line === host.plan.endLine;
  let at = nextRun(locations, run) - 1;
  while (isPart && at > linesStart(run) && isOutermost(locations[at])) at--;
  return locations[at] >>> 0;
}

/** The lines of the function's own source that hold its code, ascending. */
export function codeLinesOf({ plan: { rows, rowsStart, rowsEnd, source } }: JudgedFunction): number[] {
  const lines: number[] = [];
  for (let row = rowsStart; row < rowsEnd; row = nextRow(rows, row))
    if (rowSource(rows, row) === source) lines.push(rowLine(rows, row));
  return lines.sort((a, b) => a - b);
}

/** By block, its first line in the function's own source, or 0. */
export function firstLinesOf({ plan, graph }: JudgedFunction): number[] {
  const { locations } = plan;
  const lines = new Array<number>(graph.blockCount).fill(0);
  for (let run = plan.locationsStart; run < plan.locationsEnd; run = nextRun(locations, run))
    if (runSource(locations, run) === plan.source && nextRun(locations, run) > linesStart(run))
      lines[runBlock(locations, run)] ||= locations[linesStart(run)] >>> 0;
  return lines;
}

/** By block, its last line in the function's own source, or 0. */
export function lastLinesOf({ plan, graph }: JudgedFunction): number[] {
  const { locations } = plan;
  const lines = new Array<number>(graph.blockCount).fill(0);
  for (let run = plan.locationsStart; run < plan.locationsEnd; run = nextRun(locations, run))
    if (runSource(locations, run) === plan.source && nextRun(locations, run) > linesStart(run))
      lines[runBlock(locations, run)] = locations[nextRun(locations, run) - 1] >>> 0;
  return lines;
}

/** 1 for each block that has a line in any source. */
export function blocksWithLines(fn: JudgedFunction): Uint8Array {
  if (fn.hasLines) return fn.hasLines;
  const { plan, graph } = fn;
  const { locations } = plan;
  const found = (fn.hasLines = new Uint8Array(graph.blockCount));
  for (let run = plan.locationsStart; run < plan.locationsEnd; run = nextRun(locations, run))
    if (nextRun(locations, run) > linesStart(run)) found[runBlock(locations, run)] = 1;
  return found;
}
