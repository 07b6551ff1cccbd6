// A lambda is a function, but it often shares its line with the code that makes it, and a library's macro may make
// one that nobody wrote.
import { append, cached } from "../../base/lists.js";
import { lastLinesOf } from "../../branches/blocks.js";
import {
  blocksDecidingOn,
  type FunctionPass,
  isCxx,
  type JudgedFunction,
  stillBranches,
} from "../../branches/judged.js";
import { isLambda } from "../../branches/readings.js";
import type { Witness } from "../../branches/witness.js";
import { lambdaWitness } from "../../branches/written/function.js";
import {
  ANCHORED,
  entriesStart,
  entryBlock,
  nextRow,
  rowFlags,
  rowLine,
  rowSource,
} from "../../flow/line-rows.js";
import { predecessorsOf } from "../../flow/shape.js";
import { LANDING_PAD, UNWINDS } from "../../flow/unwinding.js";
import { ENTRY_BLOCK } from "../../gcno/notes.js";
import type { FunctionPlan } from "../../measure/function-plans.js";
import type { MeasuredFunction } from "../../measure/measurement.js";
import { OPEN_BRACKET } from "../../source/c/vocabulary.js";
import type { FunctionPassContext } from "../context.js";

/** Finds a lambda among the arguments in the mangled name of a template's instance. It captures the lambda's number within its function. */
const LAMBDA_ARGUMENT = /Ul.*?E(\d*)_/;
/** The start of a lambda, and a brace that may close it. */
const ON_ONE_LINE = /(^|[^\w)\]\s]|return)\s*\[[^\][]*\]\s*[({].*\}/;
/** How much of a line is searched for that. */
const LONGEST_LINE = 400;

export class Lambdas {
  private readonly witnesses = new Map<FunctionPlan, Witness | undefined>();
  /** By path and line, the lambdas that have all their code on that line. */
  private oneLiners: Map<string, Map<number, MeasuredFunction[]>> | undefined;

  /** The places at which lambdas start, as `path:line`. */
  private starts: Set<string> | undefined;

  constructor(private readonly context: FunctionPassContext) {}

  /** Leaves out the lambdas of libraries' macros, and lets a library's function stand for one that was inlined into it. */
  find(): FunctionPass {
    const { sources } = this.context.measurement;
    return (fn) => {
      const { plan, instances } = fn;
      if (sources[plan.source].wanted)
        fn.leftOut = isLambda(instances[0].name) ? this.witnessOf(plan) : undefined;
      else if (!plan.isUnoptimized && plan.rowCount > 0) this.findInlined(fn);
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
      const mayHoldInlined = !fn.plan.isUnoptimized && fn.graph.hasTests && isCxx(fn);
      for (let row = rowsStart; (byLine || mayHoldInlined) && row < rowsEnd; row = nextRow(rows, row)) {
        const line = rowLine(rows, row);
        if (rowSource(rows, row) !== source) continue;
        const mustCountAsRun = line === startLine || branchesOn(fn, row);
        if (byLine?.get(line)?.some(({ plan }) => !this.witnessOf(plan))) {
          if (!mustCountAsRun) (fn.linesOfLambdas ??= new Set()).add(row);
        } else if (mayHoldInlined) this.countInlined(fn, row, mustCountAsRun);
      }
    };
  }

  /** An optimizer may inline a lambda into the library's functions that call it, and leave no other copy. */
  private findInlined(fn: JudgedFunction): void {
    if (!LAMBDA_ARGUMENT.test(fn.instances[0].name)) return;
    const { rows, rowsStart, rowsEnd } = fn.plan;
    for (let row = rowsStart, index = 0; row < rowsEnd; row = nextRow(rows, row), index++) {
      if (!this.holdsLambda(rowSource(rows, row), rowLine(rows, row))) continue;
      const idOf = (name: string): string =>
        `lambda${LAMBDA_ARGUMENT.exec(name)?.[1] ?? ""}@${rowLine(rows, row)}`;
      fn.standsFor = { row, index, idOf };
      return;
    }
  }

  /**
   * An optimizer may also inline both the library's function and the lambda into the function around them. A test of the
   * library's then leads to the lambda's block, which counts the line, or is an outcome where it cannot do that.
   */
  private countInlined(fn: JudgedFunction, row: number, mustCountAsRun: boolean): void {
    const { rows, source } = fn.plan;
    if (!this.holdsLambda(source, rowLine(rows, row))) return;
    const lines = lastLinesOf(fn);
    const isLibrarysTest = (block: number): boolean => lines[block] === 0 && stillBranches(fn, block);
    const blocks = new Set(rows.subarray(entriesStart(row), nextRow(rows, row)).map(entryBlock));
    const guarded = [...blocks].filter((block) => {
      const before = predecessorsOf(fn.graph, block);
      return (
        before.length === 1 &&
        isLibrarysTest(before[0]) &&
        !(fn.reached && fn.reached[block] & (UNWINDS | LANDING_PAD))
      );
    });
    if (guarded.length !== 1) return;
    const line = rowLine(rows, row);
    if (mustCountAsRun || this.startsLambda(source, line)) {
      fn.handlers ??= new Map();
      append(fn.handlers, line, { block: guarded[0], outcome: null });
    } else (fn.linesCountedBy ??= new Map()).set(row, guarded[0]);
  }

  /** Whether a lambda that is a function of its own starts on a line, and so adds its runs to that line's count. */
  private startsLambda(source: number, line: number): boolean {
    const { sources, functions } = this.context.measurement;
    this.starts ??= new Set(
      functions.flatMap(({ plan, instances }) =>
        isLambda(instances[0].name) ? `${sources[plan.source].path}:${plan.startLine}` : [],
      ),
    );
    return this.starts.has(`${sources[source].path}:${line}`);
  }

  /** Whether the text of a line seems to hold all of a lambda. */
  private holdsLambda(source: number, line: number): boolean {
    const text = this.context.sources.get(this.context.measurement.sources[source].path);
    const start = text?.lineStarts[line - 1];
    if (!text || start === undefined) return false;
    return ON_ONE_LINE.test(
      text.bytes.toString("latin1", start, Math.min(start + LONGEST_LINE, text.lineStarts[line] ?? Infinity)),
    );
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

  /** The witness of a lambda that a library's macro made, and that holds no code of the project's. */
  private witnessOf(plan: FunctionPlan): Witness | undefined {
    return cached(this.witnesses, plan, () => {
      const { context } = this;
      const { path } = context.measurement.sources[plan.source];
      const source = context.verdicts.textAsCompiled(path);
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
      const reading = context.reader.read(source, place, { libraries: true });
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
