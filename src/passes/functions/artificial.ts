import {
  blocksDecidingOn,
  type FunctionPass,
  type JudgedFunction,
  leaveOutBranchesOf,
} from "../../branches/judged.js";
import { MADE_BY_COMPILER } from "../../branches/witness.js";
import { nextRow, rowLine, rowSource } from "../../flow/line-rows.js";
import type { SourceText } from "../../source/store.js";
import { type FunctionPassContext, keepsInstancesApart } from "../context.js";
import { firstName, type FunctionPlaces } from "./places.js";

/** What GCC calls the body of a coroutine, and those of OpenMP's and OpenACC's constructs. */
const MOVED_BODY = /[.$]actor$|[.$]_omp_fn[.$]\d+$/;

/**
 * Leaves out the functions that the compiler marks as its own, as gcov does. But some of those hold statements that
 * it moved out of a written function, and they count as parts of that.
 */
export function artificialFunctions(
  { options, sources }: FunctionPassContext,
  places: FunctionPlaces,
): FunctionPass {
  const separates = keepsInstancesApart(options);
  return (fn) => {
    // Unlike gcov, clang's own tool counts them.
    if (!fn.plan.artificial || (fn.plan.clang && separates)) return;
    if (!options.raw && fn.language === "ada") return;
    if (options.raw || !MOVED_BODY.test(fn.instances[0].name)) fn.leftOut = MADE_BY_COMPILER;
    else {
      makePart(fn, places);
      if (fn.instances[0].name.endsWith("actor")) leaveOutCoroutineLines(fn);
      else if (!options.exceptionBranches) leaveOutWorkSharing(fn, sources.get(fn.path));
    }
  };
}

function makePart(fn: JudgedFunction, places: FunctionPlaces): void {
  fn.isPart = true;
  fn.host = places.around(fn.plan) ?? fn.host;
  fn.ids = fn.ids.map(() => firstName(fn.host));
}

/** The tests on the line of `#pragma omp` share the work among threads. */
function leaveOutWorkSharing(fn: JudgedFunction, source: SourceText | undefined): void {
  const { rows, rowsStart, rowsEnd, startLine } = fn.plan;
  const start = source?.lineStarts[startLine - 1];
  if (start === undefined || !/^[ \t]*#/.test(source!.bytes.toString("latin1", start, start + 200))) return;
  for (let row = rowsStart; row < rowsEnd; row = nextRow(rows, row))
    if (rowLine(rows, row) === startLine && rowSource(rows, row) === fn.plan.source)
      for (const block of blocksDecidingOn(fn, row)) leaveOutBranchesOf(fn, block, MADE_BY_COMPILER);
}

/** A coroutine's body has its machinery on the first and last line of the function, which counts those itself. */
function leaveOutCoroutineLines(fn: JudgedFunction): void {
  const { startLine, endLine } = fn.host.plan;
  if (endLine <= startLine) return;
  for (let { rows, rowsStart: row } = fn.plan; row < fn.plan.rowsEnd; row = nextRow(rows, row)) {
    const isOutermost = rowLine(rows, row) === startLine || rowLine(rows, row) === endLine;
    if (isOutermost && rowSource(rows, row) === fn.plan.source)
      (fn.linesLeftOut ??= new Map()).set(row, MADE_BY_COMPILER);
  }
}
