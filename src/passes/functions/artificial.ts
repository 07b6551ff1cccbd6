import { nextRow, rowLine, rowSource } from "../../flow/line-rows.js";
import { isAda } from "../../source/comments.js";
import type { PassContext } from "../context.js";
import type { FunctionPass, JudgedFunction } from "./judged.js";
import { firstName, type FunctionPlaces } from "./places.js";

/** What GCC calls the body of a coroutine, and those of OpenMP's and OpenACC's constructs. */
const MOVED_BODY = /[.$]actor$|[.$]_omp_fn[.$]\d+$/;
const REASON = "made by the compiler";

/**
 * Leaves out the functions that the compiler marks as its own, as gcov does. But some of those hold statements that
 * it moved out of a written function, and they count as parts of that.
 */
export function artificialFunctions({ options }: PassContext, places: FunctionPlaces): FunctionPass {
  const separates = options.raw === true || options.separateInstances === true;
  return (fn) => {
    // Unlike gcov, clang's own tool counts them.
    if (!fn.plan.artificial || (fn.plan.clang && separates)) return;
    if (!options.raw && isAda(fn.path)) return;
    if (options.raw || !MOVED_BODY.test(fn.instances[0].name)) fn.leftOut = REASON;
    else makePart(fn, places);
  };
}

function makePart(fn: JudgedFunction, places: FunctionPlaces): void {
  fn.isPart = true;
  fn.host = places.around(fn.plan) ?? fn.host;
  fn.ids = fn.ids.map(() => firstName(fn.host));
  // A coroutine's body has its machinery on the first and last line of the function, which counts those itself.
  const { startLine, endLine } = fn.host.plan;
  if (!fn.instances[0].name.endsWith("actor") || endLine <= startLine) return;
  for (let { rows, rowsStart: row } = fn.plan; row < fn.plan.rowsEnd; row = nextRow(rows, row)) {
    const isOutermost = rowLine(rows, row) === startLine || rowLine(rows, row) === endLine;
    if (isOutermost && rowSource(rows, row) === fn.plan.source)
      (fn.linesLeftOut ??= new Map()).set(row, REASON);
  }
}
