import { mergeFiles } from "../coverage/merge.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { FlowGraph } from "../flow/graph.js";
import { nextRow, rowSource } from "../flow/line-rows.js";
import { resolve } from "../io/paths.js";
import type { FunctionPlan } from "../measure/function-plans.js";
import type { LeftOut, PassContext } from "./context.js";
import { Assembler } from "./functions/assemble.js";
import { unjudged } from "./functions/judged.js";
import { leftOutOf } from "./functions/left-out.js";
import { FILE_PASSES, functionPasses } from "./order.js";

/** Judges what was measured. Gives the sources that are in the report, by their absolute paths. */
export function runFunctionPasses(context: PassContext): FileCoverage[] {
  const { measurement, isReported, onLeftOut } = context;
  const { sources } = measurement;
  const reported = sources.map(({ path, wanted }) => wanted && isReported(path));
  const passes = functionPasses(context);
  const assembler = new Assembler(context);
  const graph = new FlowGraph();
  for (const measured of measurement.functions) {
    const { plan } = measured;
    if (!reported[plan.source] && !hasLinesIn(plan, reported)) continue;
    const fn = unjudged(measured, sources[plan.source].path, graph);
    for (let i = 0; i < passes.length && !fn.leftOut; i++) passes[i](fn);
    if (!fn.leftOut) assembler.add(fn);
    if (onLeftOut) for (const item of leftOutOf(fn, sources)) onLeftOut(item);
  }
  return mergeFiles(assembler.finish());
}

function hasLinesIn({ rows, rowsStart, rowsEnd }: FunctionPlan, sources: readonly boolean[]): boolean {
  for (let row = rowsStart; row < rowsEnd; row = nextRow(rows, row))
    if (sources[rowSource(rows, row)]) return true;
  return false;
}

export async function runFilePasses(coverage: Coverage, context: PassContext): Promise<Coverage> {
  for (const { reason, run } of FILE_PASSES) {
    const before = coverage;
    coverage = await run(before, context);
    if (reason && context.onLeftOut)
      for (const item of lostBetween(before, coverage, reason)) context.onLeftOut(item);
  }
  return coverage;
}

/** What a pass on files has left out. */
function* lostBetween(before: Coverage, after: Coverage, reason: string): Generator<LeftOut> {
  const linesOf = (file: FileCoverage | undefined): Record<LeftOut["what"], number[]> => ({
    function: file?.functions.map(({ line }) => line) ?? [],
    line: file?.lines.numbers ?? [],
    branch: file?.branches.flatMap(({ line, counts }) => counts.map(() => line)) ?? [],
  });
  for (const file of before.files) {
    const [had, has] = [file, after.files.find(({ path }) => path === file.path)].map(linesOf);
    for (const what of ["function", "line", "branch"] as const) {
      let next = 0;
      for (const line of had[what]) {
        if (has[what][next] === line) next++;
        else yield { path: resolve(before.root, file.path), line, what, reason };
      }
    }
  }
}
