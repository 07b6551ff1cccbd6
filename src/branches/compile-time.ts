// `std::is_constant_evaluated()` is false whenever the program runs. Without optimization GCC compiles the test and its
// other arm all the same, and no run can take that.
import { dominance } from "../flow/dominators.js";
import { copyFlow } from "../flow/function-flow.js";
import { entriesStart, entryBlock, nextRow } from "../flow/line-rows.js";
import { searchFlow } from "../flow/search.js";
import { predecessorsOf } from "../flow/shape.js";
import { Budget } from "../source/c/token.js";
import type { Comparison } from "./compare.js";
import { type JudgedFunction, leaveOutBranchesOf } from "./judged.js";
import { trueArcOf } from "./name.js";
import { Routes } from "./routes.js";
import { otherOfTwo } from "./short-circuit.js";
import { construct } from "./witness.js";

const COMPILE_TIME = construct("`std::is_constant_evaluated()`");

export function leaveOutCompileTimeArms(fn: JudgedFunction, { groups }: Comparison): void {
  for (const { blocks, match } of groups)
    match?.tests.forEach((test, at) => {
      if (test?.atRunTime === undefined || match.roles[at].some(({ step }) => step !== test)) return;
      const routes = new Routes(fn.graph, fn.exceptions?.reached, new Budget(Infinity));
      const { block } = blocks[at];
      const first = routes.firstOfTwo(block);
      const trueArc = test.decision.tests.length > 1 ? match.trueArcs[at] : trueArcOf(test, first, routes);
      if (trueArc === undefined) return;
      leaveOutBranchesOf(fn, block, COMPILE_TIME);
      const arm = fn.graph.to[test.atRunTime ? otherOfTwo(first, trueArc) : trueArc];
      if (predecessorsOf(fn.graph, arm).length === 1) leaveOutAllBehind(fn, arm);
    });
}

/** Leaves out the branches and lines that can only be reached through the block `arm`. */
function leaveOutAllBehind(fn: JudgedFunction, arm: number): void {
  const flow = copyFlow(fn.graph);
  const search = searchFlow(flow);
  const dominates = dominance(flow, search);
  const isBehind = (block: number): boolean => search.rank[block] >= 0 && dominates(arm, block);
  for (let block = 0; block < flow.blockCount; block++)
    if (isBehind(block)) leaveOutBranchesOf(fn, block, COMPILE_TIME);
  const { rows, rowsStart, rowsEnd } = fn.plan;
  for (let row = rowsStart; row < rowsEnd; row = nextRow(rows, row))
    if (rows.subarray(entriesStart(row), nextRow(rows, row)).every((entry) => isBehind(entryBlock(entry))))
      (fn.linesLeftOut ??= new Map()).set(row, COMPILE_TIME);
}
