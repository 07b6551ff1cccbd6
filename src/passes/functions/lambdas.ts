// A lambda is a function, but it often shares its line with the code that makes it, and a library's macro may make
// one that nobody wrote.
import { cached } from "../../base/lists.js";
import {
  blocksDecidingOn,
  type FunctionPass,
  type JudgedFunction,
  stillBranches,
} from "../../branches/judged.js";
import { isLambda } from "../../branches/readings.js";
import type { Witness } from "../../branches/witness.js";
import { lambdaWitness } from "../../branches/written/function.js";
import { ANCHORED, nextRow, rowFlags, rowLine, rowSource } from "../../flow/line-rows.js";
import { ENTRY_BLOCK } from "../../gcno/notes.js";
import type { FunctionPlan } from "../../measure/function-plans.js";
import type { MeasuredFunction } from "../../measure/measurement.js";
import { OPEN_BRACKET } from "../../source/c/vocabulary.js";
import type { FunctionPassContext } from "../context.js";
import { readerOf } from "../units.js";

/** What the standard library calls a stored lambda through. An optimizer may leave no other copy of the lambda. */
const CALLS_LAMBDA = /(Ul.*_|\$_\d+).*(9_M_invoke|6_M_run)E/;

export class Lambdas {
  private readonly witnesses = new Map<FunctionPlan, Witness | undefined>();
  /** By path and line, the lambdas that have all their code on that line. */
  private oneLiners: Map<string, Map<number, MeasuredFunction[]>> | undefined;

  constructor(private readonly context: FunctionPassContext) {}

  /** Leaves out the lambdas of libraries' macros, and lets a library's function stand for one that was inlined into it. */
  find(): FunctionPass {
    const { sources } = this.context.measurement;
    return (fn) => {
      const { plan, instances } = fn;
      if (sources[plan.source].wanted)
        fn.leftOut = isLambda(instances[0].name) ? this.witnessOf(plan) : undefined;
      else if (plan.rowCount > 0 && !plan.isUnoptimized && CALLS_LAMBDA.test(instances[0].name))
        fn.standsFor = {
          source: rowSource(plan.rows, plan.rowsStart),
          line: rowLine(plan.rows, plan.rowsStart),
        };
    };
  }

  /**
   * A line that holds all of a lambda is counted by the lambda alone, so that it is missed if the lambda never ran. Where
   * the function around it starts or branches there, the line must count as run, and the lambda is a missed function.
   */
  countLines(): FunctionPass {
    return (fn) => {
      const byLine = this.oneLinersOf(fn.path);
      const { rows, rowsStart, rowsEnd, source, startLine } = fn.plan;
      // gcov gives a lambda no count on a line that its blocks only pass through, as those of an empty one do.
      if (
        byLine?.get(startLine)?.some(({ plan }) => plan === fn.plan) &&
        !(rowFlags(rows, rowsStart) & ANCHORED)
      )
        (fn.linesCountedBy ??= new Map()).set(rowsStart, ENTRY_BLOCK);
      for (let row = rowsStart; byLine && row < rowsEnd; row = nextRow(rows, row)) {
        const line = rowLine(rows, row);
        if (line === startLine || rowSource(rows, row) !== source || branchesOn(fn, row)) continue;
        if (byLine.get(line)?.some(({ plan }) => !this.witnessOf(plan)))
          (fn.linesOfLambdas ??= new Set()).add(row);
      }
    };
  }

  private oneLinersOf(path: string): Map<number, MeasuredFunction[]> | undefined {
    const { sources, functions } = this.context.measurement;
    if (!this.oneLiners) {
      this.oneLiners = new Map();
      for (const fn of functions) {
        const { rowCount, artificial, source, startLine, rows, rowsStart } = fn.plan;
        if (
          rowCount !== 1 ||
          artificial ||
          rowLine(rows, rowsStart) !== startLine ||
          !isLambda(fn.instances[0].name)
        )
          continue;
        const byLine = cached(
          this.oneLiners,
          sources[source].path,
          () => new Map<number, MeasuredFunction[]>(),
        );
        cached(byLine, startLine, () => []).push(fn);
      }
    }
    return this.oneLiners.get(path);
  }

  private witnessOf(plan: FunctionPlan): Witness | undefined {
    return cached(this.witnesses, plan, () => {
      const { context } = this;
      const { path } = context.measurement.sources[plan.source];
      const source = context.verdicts.of(path)?.state === "edited" ? undefined : context.sources.get(path);
      const { startLine, startColumn, endLine, endColumn } = plan;
      const lineStart = source?.lineStarts[startLine - 1];
      if (!source || lineStart === undefined) return undefined;
      // A lambda that is written out has its bracket where it starts. clang gives only the line.
      const text = source.bytes.subarray(
        lineStart,
        startColumn > 0 ? lineStart + startColumn : source.lineStarts[startLine],
      );
      if (startColumn > 0 ? text.at(-1) === OPEN_BRACKET : text.includes(OPEN_BRACKET)) return undefined;
      const place = { startLine, startColumn, endLine, endColumn, codeLines: [startLine] };
      const reading = readerOf(context).read(source, place, { libraries: true });
      return reading && lambdaWitness(reading, context.sources.vocabulary);
    });
  }
}

function branchesOn(fn: JudgedFunction, row: number): boolean {
  return (
    fn.handlers?.has(rowLine(fn.plan.rows, row)) === true ||
    blocksDecidingOn(fn, row).some((block) => stillBranches(fn, block))
  );
}
