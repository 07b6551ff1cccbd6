import { cached } from "../../base/lists.js";
import { lastLinesOf } from "../../branches/blocks.js";
import { blocksDecidingOn, type FunctionPass, type JudgedFunction, unjudged } from "../../branches/judged.js";
import { functionId } from "../../coverage/function-id.js";
import { ARC_LISTED_FIRST, FlowGraph } from "../../flow/graph.js";
import { nextRow, rowLine } from "../../flow/line-rows.js";
import { endsInCall } from "../../flow/shape.js";
import type { MeasuredFunction, Measurement } from "../../measure/measurement.js";
import { numberingOfBlock } from "../numbering.js";
import { firstName, type FunctionPlaces } from "./places.js";

/**
 * Marks the functions whose text was compiled to graphs with different tests: by two compilers, at two levels of
 * optimization, or as instances of a template. Their branches can be joined only by name, so every report needs those.
 */
export function differingVariants(measurement: Measurement, places: FunctionPlaces): FunctionPass {
  const ofSeveralCompilers = sourcesOfSeveralCompilers(measurement);
  const known = new Map<readonly MeasuredFunction[], Set<string>>();
  const scratch = new FlowGraph();
  return (fn) => {
    const neighbours = fn.isPart ? [] : places.startingWith(fn.plan);
    const differing = (): Set<string> => {
      const first = new Map<string, { fn: MeasuredFunction; tests: string | undefined }>();
      const found = new Set<string>();
      for (const other of neighbours) {
        const text = textOf(other);
        if (!first.has(text)) first.set(text, { fn: other, tests: undefined });
        else if (!found.has(text)) {
          const known = first.get(text)!;
          known.tests ??= testsOf(unjudged(known.fn, fn, scratch));
          if (testsOf(unjudged(other, fn, scratch)) !== known.tests) found.add(text);
        }
      }
      return found;
    };
    fn.differsFromVariants =
      ofSeveralCompilers.has(fn.path) ||
      (neighbours.length > 1 && cached(known, neighbours, differing).has(textOf(fn)));
  };
}

/** What tells apart the functions that start at one place. All that a macro defines end there too. */
function textOf(fn: MeasuredFunction): string {
  const { startLine, startColumn, endLine, endColumn } = fn.plan;
  const hasOwnEnd = endLine > startLine || endColumn > startColumn;
  return hasOwnEnd ? `${endLine}:${endColumn}` : functionId(firstName(fn), startLine, startColumn);
}

function sourcesOfSeveralCompilers({ sources, functions }: Measurement): Set<string> {
  const compilers = new Map<string, number>();
  const found = new Set<string>();
  for (const { plan } of functions) {
    const compiler = 2 * plan.header.version.level + Number(plan.clang);
    const { path } = sources[plan.source];
    if (cached(compilers, path, () => compiler) !== compiler) found.add(path);
  }
  return found;
}

/**
 * Equal for two graphs only if they list the same branches on the same lines in the same order. A test may be shown on
 * another line than its own, and that differs between builds with and without exceptions.
 */
function testsOf(fn: JudgedFunction): string {
  const { graph, plan } = fn;
  if (!graph.hasTests) return "";
  const { rows } = plan;
  const ownLines = lastLinesOf(fn);
  const tests: string[] = [];
  for (let row = plan.rowsStart; row < plan.rowsEnd; row = nextRow(rows, row))
    for (const block of blocksDecidingOn(fn, row)) {
      if (endsInCall(graph, block)) continue;
      const startsWithTrue = graph.flags[graph.firstArc[block]] & ARC_LISTED_FIRST;
      tests.push(`${rowLine(rows, row)}:${ownLines[block]}:${startsWithTrue}:${numberingOfBlock(fn, block)}`);
    }
  return tests.join(" ");
}
