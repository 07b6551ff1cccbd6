// Leaves out what lies under `#pragma GCC suppress_coverage`, which GCC 17 lists in the notes, by the rules of its gcov.
import { type FunctionPass, leaveOutBranch } from "../../branches/judged.js";
import type { Witness } from "../../branches/witness.js";
import { entriesStart, entryBlock, LISTED, nextRow } from "../../flow/line-rows.js";
import { ENTRY_BLOCK } from "../../gcno/notes.js";
import type { FunctionPassContext } from "../context.js";

const PRAGMA: Witness = { kind: "marker", on: "target" };

export function suppressedByPragma({ options }: FunctionPassContext): FunctionPass {
  return (fn) => {
    const { plan, graph } = fn;
    if (!plan.suppressed || options.markers === false) return;
    const blocks = new Set(plan.suppressed);
    if (blocks.has(ENTRY_BLOCK)) return void (fn.leftOut = PRAGMA);
    for (let arc = 0; arc < graph.arcCount; arc++)
      if (blocks.has(graph.from[arc]) || blocks.has(graph.to[arc])) leaveOutBranch(fn, arc, PRAGMA);
    for (let { rows, rowsStart: row } = plan; row < plan.rowsEnd; row = nextRow(rows, row)) {
      const entries = rows.subarray(entriesStart(row), nextRow(rows, row));
      if (entries.some((entry) => entry & LISTED && blocks.has(entryBlock(entry))))
        (fn.linesLeftOut ??= new Map()).set(row, PRAGMA);
    }
  };
}
