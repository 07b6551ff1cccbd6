// Whether each source of a build is still the text that was compiled.
import { append } from "../base/lists.js";
import { LISTED, nextRow, rowFlags, rowLine, rowSource } from "../flow/line-rows.js";
import type { MeasuredFunction, Measurement } from "../measure/measurement.js";
import {
  compareWithBuild,
  type CompiledSource,
  type PlacedFunction,
  type Verdict,
} from "../source/compiled-text.js";
import type { SourceStore } from "../source/store.js";
import type { PassContext } from "./context.js";

/** Each source is judged once, when it is first asked about. */
export function sourceVerdicts(measurement: Measurement, store: SourceStore): PassContext["verdictOf"] {
  const verdicts = new Map<string, Verdict | undefined>();
  let compiled: Map<string, CompiledSource> | undefined;
  return (path) => {
    if (!verdicts.has(path)) {
      const facts = (compiled ??= compiledSources(measurement)).get(path);
      const source = facts && store.get(path);
      verdicts.set(path, facts && source && compareWithBuild(source, facts));
    }
    return verdicts.get(path);
  };
}

/** By path. Several of the measurement's sources may have the same one, such as a header and its copy. */
function compiledSources({ sources, functions }: Measurement): Map<string, CompiledSource> {
  const lastLines = new Uint32Array(sources.length);
  const bySource = sources.map((): MeasuredFunction[] => []);
  for (const fn of functions) {
    const { rows, rowsStart, rowsEnd, source, artificial } = fn.plan;
    if (artificial) continue;
    bySource[source].push(fn);
    for (let row = rowsStart; row < rowsEnd; row = nextRow(rows, row))
      if (rowLine(rows, row) > lastLines[rowSource(rows, row)])
        lastLines[rowSource(rows, row)] = rowLine(rows, row);
  }
  const numbersByPath = new Map<string, number[]>();
  sources.forEach(({ path }, number) => append(numbersByPath, path, number));
  return new Map(
    Array.from(numbersByPath, ([path, numbers]) => {
      const own = numbers.flatMap((number) => bySource[number]);
      const compiled: CompiledSource = {
        get functions() {
          return own.map(placed);
        },
        get lines() {
          return linesOf(own);
        },
        lastLine: numbers.reduce((last, number) => Math.max(last, lastLines[number]), 0),
        time: numbers.reduce((time, number) => Math.min(time, sources[number].builtAt), Infinity),
      };
      return [path, compiled];
    }),
  );
}

function placed({ plan, instances }: MeasuredFunction): PlacedFunction {
  return { name: instances[0].name, line: plan.startLine, endLine: plan.endLine, endColumn: plan.endColumn };
}

/** The lines that the functions have in their own source. */
function linesOf(functions: readonly MeasuredFunction[]): number[] {
  const lines: number[] = [];
  for (const { plan } of functions) {
    const { rows, rowsEnd, source } = plan;
    for (let row = plan.rowsStart; row < rowsEnd; row = nextRow(rows, row))
      if (rowSource(rows, row) === source && rowFlags(rows, row) & LISTED) lines.push(rowLine(rows, row));
  }
  return lines;
}
