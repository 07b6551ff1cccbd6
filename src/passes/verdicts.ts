// Whether each source of a build is still the text that was compiled.
import { append, cached } from "../base/lists.js";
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
  // Several of the measurement's sources may have one path, such as a header and its copy.
  const numbersByPath = new Map<string, number[]>();
  measurement.sources.forEach(({ path }, number) => append(numbersByPath, path, number));
  // Made on first use: a source that is older than its notes is accepted without a look at its functions.
  let code: SourceCode[] | undefined;
  const codeOf = (number: number): SourceCode => (code ??= codeBySource(measurement))[number];
  const compiledFrom = (numbers: readonly number[]): CompiledSource => ({
    time: numbers.reduce((time, number) => Math.min(time, measurement.sources[number].builtAt), Infinity),
    get functions() {
      return numbers.flatMap((number) => codeOf(number).functions.map(placed));
    },
    get lines() {
      return linesOf(numbers.flatMap((number) => codeOf(number).functions));
    },
    get lastLine() {
      return numbers.reduce((last, number) => Math.max(last, codeOf(number).lastLine), 0);
    },
  });
  const verdicts = new Map<string, Verdict | undefined>();
  return (path) =>
    cached(verdicts, path, () => {
      const numbers = numbersByPath.get(path);
      const source = numbers && store.get(path);
      return numbers && source && compareWithBuild(source, compiledFrom(numbers));
    });
}

interface SourceCode {
  /** Those that start in the source, without the artificial ones. */
  functions: MeasuredFunction[];
  /** Its highest line in any function. */
  lastLine: number;
}

function codeBySource({ sources, functions }: Measurement): SourceCode[] {
  const code = sources.map((): SourceCode => ({ functions: [], lastLine: 0 }));
  for (const fn of functions) {
    const { rows, rowsStart, rowsEnd, source, artificial, isContained, highestLine } = fn.plan;
    if (artificial) continue;
    code[source].functions.push(fn);
    if (isContained) code[source].lastLine = Math.max(code[source].lastLine, highestLine);
    for (let row = rowsStart; !isContained && row < rowsEnd; row = nextRow(rows, row)) {
      const holder = code[rowSource(rows, row)];
      holder.lastLine = Math.max(holder.lastLine, rowLine(rows, row));
    }
  }
  return code;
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
