import { ARC_BRANCH } from "../../flow/graph.js";
import { entriesStart, entryBlock, nextRow, rowLine, rowSource } from "../../flow/line-rows.js";
import type { MeasuredSource } from "../../measure/source-table.js";
import type { LeftOut } from "../context.js";
import { decidesOn, type JudgedFunction } from "./judged.js";

/** The marks that the passes have put on a function, by their places in the source. */
export function* leftOutOf(fn: JudgedFunction, sources: readonly MeasuredSource[]): Generator<LeftOut> {
  const { plan, graph, leftOut } = fn;
  if (leftOut) yield { path: fn.path, line: plan.startLine, what: "function", reason: leftOut };
  for (let { rows, rowsStart: row } = plan; !leftOut && row < plan.rowsEnd; row = nextRow(rows, row)) {
    const place = { path: sources[rowSource(rows, row)].path, line: rowLine(rows, row) };
    const lineReason = fn.linesLeftOut?.get(row);
    if (lineReason) yield { ...place, what: "line", reason: lineReason };
    for (const entry of rows.subarray(entriesStart(row), nextRow(rows, row))) {
      const block = entryBlock(entry);
      for (
        let arc = graph.firstArc[block];
        decidesOn(fn, row, entry) && arc < graph.firstArc[block + 1];
        arc++
      ) {
        const reason = fn.branchesLeftOut?.[arc];
        if (reason && graph.flags[arc] & ARC_BRANCH) yield { ...place, what: "branch", reason };
      }
    }
  }
}
