// `goto *p` has no branch on its line, so a label that is never jumped to shows only as a missed line. Where it shares its line
// with other code, this counts it as one outcome, as is done for such a handler.
import { append } from "../../base/lists.js";
import { firstLinesOf } from "../../branches/blocks.js";
import type { FunctionPass } from "../../branches/judged.js";
import { labelArcs } from "../../flow/computed-goto.js";
import { dominance } from "../../flow/dominators.js";
import { copyFlow } from "../../flow/function-flow.js";
import { blocksOfRow, nextRow, rowLine, rowSource } from "../../flow/line-rows.js";
import { searchFlow } from "../../flow/search.js";
import { hasBranches } from "../../flow/shape.js";
import { ENTRY_BLOCK } from "../../gcno/notes.js";
import type { FunctionPassContext } from "../context.js";

const COMPUTED_GOTO = /\bgoto[\s(]*\*/;

export function labelsOnSharedLines({ sources }: FunctionPassContext): FunctionPass {
  return (fn) => {
    const { graph, plan } = fn;
    // With GCC each label has an arc from the entry, beside the one to the function's first block.
    const mayJump = plan.clang
      ? graph.hasTests && fn.language === "c" && sources.get(fn.path)?.holds(COMPUTED_GOTO)
      : graph.firstArc[ENTRY_BLOCK + 1] - graph.firstArc[ENTRY_BLOCK] > 1;
    if (!mayJump) return;
    const flow = copyFlow(graph);
    const dominates = dominance(flow, searchFlow(flow));
    const { rows } = plan;
    const blocksByLine = new Map<number, number[]>();
    for (let row = plan.rowsStart; row < plan.rowsEnd; row = nextRow(rows, row))
      if (rowSource(rows, row) === plan.source && !fn.linesLeftOut?.has(row))
        blocksByLine.set(rowLine(rows, row), blocksOfRow(rows, row));
    const lines = firstLinesOf(fn);
    // clang leads all of them through one block that has no line.
    const isJump = (arc: number): boolean =>
      lines[flow.from[arc]] === 0 && hasBranches(graph, flow.from[arc]);
    const jumps = plan.clang ? [...flow.from.keys()].filter(isJump) : labelArcs(flow);
    for (const block of jumps.map((arc) => flow.to[arc])) {
      const isShared = blocksByLine.get(lines[block])?.some((other) => !dominates(block, other));
      if (!isShared) continue;
      fn.handlers ??= new Map();
      append(fn.handlers, lines[block], { block, outcome: null });
    }
  };
}
