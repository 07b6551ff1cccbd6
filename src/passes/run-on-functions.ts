import { decidesOn, type JudgedFunction, type SourceKind, sourceKind, unjudged } from "../branches/judged.js";
import { reasonOf } from "../branches/witness.js";
import type { FileCoverage } from "../coverage/model.js";
import { ARC_BRANCH, FlowGraph } from "../flow/graph.js";
import { entriesStart, entryBlock, nextRow, rowLine, rowSource } from "../flow/line-rows.js";
import { limitGarbage } from "../io/heap.js";
import type { FunctionPlan } from "../measure/function-plans.js";
import type { MeasuredFunction } from "../measure/measurement.js";
import type { MeasuredSource } from "../measure/source-table.js";
import type { FunctionPassContext, LeftOut } from "./context.js";
import { Assembler } from "./functions/assemble.js";
import { functionPasses } from "./order.js";

/**
 * What the passes found for each function. That depends on no counts, so `--watch` judges a function once. It must then
 * name the branches of functions that never ran too, as they may run later.
 */
export class KeptVerdicts {
  readonly graph = new FlowGraph();
  readonly functions = new Map<MeasuredFunction, JudgedFunction>();
}

/** Judges what was measured. Gives the sources that are in the report, by their absolute paths, which may repeat. */
export function runFunctionPasses(context: FunctionPassContext, kept?: KeptVerdicts): FileCoverage[] {
  const { measurement, isReported, onLeftOut } = context;
  const { sources } = measurement;
  // One batch of a large build has functions in few of its sources, so the filter is asked only about those.
  const reported = new Array<boolean | undefined>(sources.length);
  const isInReport = (source: number): boolean =>
    (reported[source] ??= sources[source].wanted && isReported(sources[source].path));
  const passes = functionPasses(context);
  const assembler = new Assembler(context, isInReport);
  const graph = kept?.graph ?? new FlowGraph();
  const kinds = new Array<SourceKind | undefined>(sources.length);
  const functions = measurement.functions.filter(
    ({ plan }) => isInReport(plan.source) || hasLinesIn(plan, isInReport),
  );
  // In the order of the text, which is then read from start to end, and gives lists that need little sorting.
  functions.sort((a, b) => a.plan.source - b.plan.source || a.plan.startLine - b.plan.startLine);
  for (const measured of functions) {
    limitGarbage();
    let fn = kept?.functions.get(measured);
    if (fn) graph.load(fn.plan, fn.plan);
    else {
      const { source } = measured.plan;
      fn = unjudged(measured, (kinds[source] ??= sourceKind(sources[source].path)), graph);
      for (let i = 0; i < passes.length && !fn.leftOut; i++) passes[i](fn);
      // A pass that corrects counts gives the function copies of its instances, which later counts would not reach.
      if (fn.instances === measured.instances) kept?.functions.set(measured, fn);
    }
    if (!fn.leftOut) assembler.add(fn);
    if (onLeftOut) for (const item of leftOutOf(fn, sources)) onLeftOut(item);
  }
  return assembler.finish();
}

function hasLinesIn(
  { rows, rowsStart, rowsEnd }: FunctionPlan,
  isInReport: (source: number) => boolean,
): boolean {
  for (let row = rowsStart; row < rowsEnd; row = nextRow(rows, row))
    if (isInReport(rowSource(rows, row))) return true;
  return false;
}

/** The marks that the passes have put on a function, by their places in the source. */
function* leftOutOf(fn: JudgedFunction, sources: readonly MeasuredSource[]): Generator<LeftOut> {
  const { plan, graph, leftOut } = fn;
  if (leftOut) yield { path: fn.path, line: plan.startLine, what: "function", reason: reasonOf(leftOut) };
  for (let { rows, rowsStart: row } = plan; !leftOut && row < plan.rowsEnd; row = nextRow(rows, row)) {
    const place = { path: sources[rowSource(rows, row)].path, line: rowLine(rows, row) };
    const lineReason = fn.linesLeftOut?.get(row);
    if (lineReason) yield { ...place, what: "line", reason: reasonOf(lineReason) };
    for (const entry of rows.subarray(entriesStart(row), nextRow(rows, row))) {
      const block = entryBlock(entry);
      for (
        let arc = graph.firstArc[block];
        decidesOn(fn, row, entry) && arc < graph.firstArc[block + 1];
        arc++
      ) {
        const reason = fn.branchesLeftOut?.[arc];
        if (reason && graph.flags[arc] & ARC_BRANCH)
          yield { ...place, what: "branch", reason: reasonOf(reason) };
      }
    }
  }
}
