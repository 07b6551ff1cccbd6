import { type FunctionPass, stillBranches } from "../../branches/judged.js";
import {
  DECIDES,
  entriesStart,
  entryBlock,
  nextRow,
  rowFlags,
  rowLine,
  rowSource,
} from "../../flow/line-rows.js";
import { linesStart, nextRun, runBlock, runSource } from "../../gcno/locations.js";

/**
 * GCC gives some statements of its own the line of the function's closing brace, and gcov shows a block's branches on
 * its highest line. This moves them from the brace to the line of their test, which is the block's last.
 */
export function branchesOnClosingBrace(): FunctionPass {
  return (fn) => {
    const { rows, rowsStart, rowsEnd, locations, locationsStart, locationsEnd, source, endLine } = fn.plan;
    if (!fn.graph.hasTests) return;
    let brace = rowsStart;
    while (brace < rowsEnd && (rowLine(rows, brace) !== endLine || rowSource(rows, brace) !== source))
      brace = nextRow(rows, brace);
    if (brace === rowsEnd || !(rowFlags(rows, brace) & DECIDES)) return;
    const blocks = new Set<number>();
    for (let at = entriesStart(brace); at < nextRow(rows, brace); at++)
      if (rows[at] & DECIDES && stillBranches(fn, entryBlock(rows[at]))) blocks.add(entryBlock(rows[at]));
    for (let run = locationsStart; blocks.size > 0 && run < locationsEnd; run = nextRun(locations, run)) {
      const end = nextRun(locations, run);
      if (
        blocks.has(runBlock(locations, run)) &&
        runSource(locations, run) === source &&
        end > linesStart(run)
      )
        (fn.branchLines ??= new Map()).set(runBlock(locations, run), locations[end - 1] >>> 0);
    }
  };
}
