import { type FunctionPass, isCxx, type JudgedFunction, leaveOutBranchesOf } from "../../branches/judged.js";
import { EXCEPTION } from "../../branches/witness.js";
import { findExceptionFlow } from "../../flow/exceptions.js";
import { ANCHORED, entriesStart, entryBlock, nextRow, rowFlags, rowLine } from "../../flow/line-rows.js";
import {
  type ExceptionFlow,
  LANDING_PAD,
  CLEAN_UP,
  THROWING_CALL,
  UNWINDS,
  WITHOUT_EXCEPTION,
} from "../../flow/unwinding.js";
import type { FunctionPassContext } from "../context.js";

/** A line that starts with a closing brace, after which no more of the same function's code can follow. */
const CLOSES_FUNCTION = /^[ \t]*\}[ \t}]*([\r\n;,()]|\/[/*]|$)/;

/** Leaves out the branches and lines that the compiler adds for exceptions and their clean-up. */
export function unwinding({ sources, options }: FunctionPassContext): FunctionPass {
  return (fn) => {
    const isClosingBrace = (line: number): boolean => {
      const source = sources.get(fn.path);
      if (!source || line > source.lineStarts.length) return false;
      const start = source.lineStarts[line - 1];
      return CLOSES_FUNCTION.test(source.bytes.toString("latin1", start, start + 200));
    };
    const flow = fn.plan.clang && !isCxx(fn) ? undefined : findExceptionFlow(fn.graph, isClosingBrace);
    if (!flow) return;
    fn.exceptions = flow;
    if (!flow.isCertain) return;
    fn.reached = flow.reached;
    if (options.exceptionBranches) return;
    for (let block = 0; block < fn.graph.blockCount; block++)
      if (flow.kinds[block] === THROWING_CALL || flow.kinds[block] === CLEAN_UP)
        leaveOutBranchesOf(fn, block, EXCEPTION);
    markLines(fn, flow);
  };
}

/**
 * Leaves out a line whose blocks all unwind, such as the brace after `return result;`, as nothing on it was written.
 * A line within a long initializer does hold written code, but gcov counts a line only by the blocks that end on it, and
 * there those all unwind. Such a line is counted by a block that passes through it.
 */
function markLines(fn: JudgedFunction, { reached, firstLines }: ExceptionFlow): void {
  const { rows, rowsStart, rowsEnd } = fn.plan;
  const padLine = fn.plan.clang ? firstLines[reached.findIndex((flags) => (flags & LANDING_PAD) !== 0)] : 0;
  for (let row = rowsStart, end: number; row < rowsEnd; row = end) {
    end = nextRow(rows, row);
    let passing = -1;
    let at = entriesStart(row);
    for (; at < end; at++) {
      const block = entryBlock(rows[at]);
      // One of clang's landing pads may go on into a handler, so only its first line is known to unwind.
      const opensPad =
        fn.plan.clang &&
        !(reached[block] & WITHOUT_EXCEPTION) &&
        firstLines[block] === padLine &&
        padLine === rowLine(rows, row);
      if (reached[block] & UNWINDS || opensPad) continue;
      if (rows[at] & ANCHORED || !(reached[block] & WITHOUT_EXCEPTION)) break;
      if (passing < 0) passing = block;
    }
    if (at < end) continue;
    if (passing < 0) (fn.linesLeftOut ??= new Map()).set(row, EXCEPTION);
    else if (rowFlags(rows, row) & ANCHORED) (fn.linesCountedBy ??= new Map()).set(row, passing);
  }
}
