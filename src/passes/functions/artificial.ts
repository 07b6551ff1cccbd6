import { lastLinesOf } from "../../branches/blocks.js";
import {
  blocksDecidingOn,
  type FunctionPass,
  type JudgedFunction,
  leaveOutBranchesOf,
  stillBranches,
} from "../../branches/judged.js";
import { isLambda } from "../../branches/readings.js";
import { MADE_BY_COMPILER, type Witness } from "../../branches/witness.js";
import { nextRow, rowLine, rowSource } from "../../flow/line-rows.js";
import { hasBranches } from "../../flow/shape.js";
import type { SourceText } from "../../source/store.js";
import { type FunctionPassContext, keepsInstancesApart } from "../context.js";
import { firstName, type FunctionPlaces } from "./places.js";

/** What GCC calls the body of a coroutine, and those of OpenMP's and OpenACC's constructs. */
const MOVED_BODY = /[.$]actor$|[.$]_omp_fn[.$]\d+$/;

/**
 * gcov leaves out the functions that the compiler marks as its own. But those may hold statements that it moved out of a
 * written function, initializers, and inlined code. Such a function has no entry of its own, and those parts count.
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
    const { name } = fn.instances[0];
    if (options.raw) fn.leftOut = MADE_BY_COMPILER;
    else if (MOVED_BODY.test(name)) {
      makePart(fn, places);
      if (name.endsWith("actor")) leaveOutCoroutineLines(fn);
      else if (!options.exceptionBranches) leaveOutWorkSharing(fn, sources.get(fn.path));
    }
    // A lambda that is used as a pointer has an artificial function that calls it. If the lambda was inlined into that and
    // has no other copy, that function counts as the lambda.
    else if (!isLambda(name) || places.startingWith(fn.plan).length > 0) makeImplicit(fn, name);
  };
}

/** The functions that run written initializers, whose tests GCC may put on their own first line. */
const RUNS_INITIALIZERS = /C[12]Ev$|CI[12]|^_GLOBAL__sub_I|__static_initialization_|^__tls_init/;

/**
 * The tests on an implicit function's first line are the compiler's. If it runs initializers, written tests may lie there
 * too, so only as many are left out as GCC is known to put first.
 */
function makeImplicit(fn: JudgedFunction, name: string): void {
  const { graph, plan } = fn;
  fn.isPart = fn.isImplicit = true;
  fn.ids = fn.ids.map(() => "");
  let own = RUNS_INITIALIZERS.test(name) ? testsBeforeInitializers(name) : Infinity;
  const lines = graph.hasTests ? lastLinesOf(fn) : [];
  for (let block = 0; block < lines.length && own > 0; block++) {
    if (lines[block] !== plan.startLine || !hasBranches(graph, block)) continue;
    leaveOutBranchesOf(fn, block, MADE_BY_COMPILER);
    own--;
  }
}

/** The function for globals tests its two parameters, and that for `thread_local` variables tests a guard. */
function testsBeforeInitializers(name: string): number {
  return name.endsWith("destruction_0ii") ? 2 : Number(name === "__tls_init");
}

/**
 * Of an implicit function, only the lines count that still have branches, or that were inlined from a written one. Its
 * other lines run whenever the code does that makes or destroys the object.
 */
export function implicitLines({ options }: FunctionPassContext, places: FunctionPlaces): FunctionPass {
  return (fn) => {
    if (!fn.isImplicit) return;
    const { rows, rowsStart, rowsEnd, rowCount, startLine, source } = fn.plan;
    const leftOut = (fn.linesLeftOut ??= new Map<number, Witness>());
    for (let row = rowsStart; row < rowsEnd; row = nextRow(rows, row)) {
      const place = { source: rowSource(rows, row), startLine: rowLine(rows, row) };
      const decides =
        !options.exceptionBranches && blocksDecidingOn(fn, row).some((block) => stillBranches(fn, block));
      const isInlined =
        !fn.plan.isUnoptimized &&
        (place.source !== source || (place.startLine !== startLine && places.around(place)));
      if (!decides && !isInlined) leftOut.set(row, MADE_BY_COMPILER);
    }
    if (leftOut.size === rowCount) fn.leftOut = MADE_BY_COMPILER;
  };
}

/** Makes a moved body count towards the function that it was written in. */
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
