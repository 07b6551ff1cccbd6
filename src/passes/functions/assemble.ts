// Turns judged functions into the model, without what the passes have marked.
import { append } from "../../base/lists.js";
import {
  blocksDecidingOn,
  decidesOn,
  type InlinedLambda,
  type JudgedFunction,
  stillBranches,
} from "../../branches/judged.js";
import { LineSums } from "../../coverage/line-sums.js";
import { inOrder, mergeInstances } from "../../coverage/merge.js";
import {
  emptyFile,
  type FileCoverage,
  type FunctionCoverage,
  modelCount,
  type Outcome,
  type Span,
} from "../../coverage/model.js";
import { ARC_BRANCH, ARC_THROW } from "../../flow/graph.js";
import {
  DECIDES,
  entriesStart,
  entryBlock,
  LISTED,
  nextRow,
  rowFlags,
  rowLine,
  rowSource,
} from "../../flow/line-rows.js";
import { isWithinFunction } from "../../flow/lines.js";
import { arcsInto } from "../../flow/shape.js";
import type { MeasuredInstance } from "../../measure/measurement.js";
import { type FunctionFacts, sumOfFacts } from "../../measure/run.js";
import type { MeasuredSource } from "../../measure/source-table.js";
import { type FunctionPassContext, keepsInstancesApart } from "../context.js";
import { numberingOf, numberingOfCompiler } from "../numbering.js";
import { lineCountsOf } from "./interrupted-lines.js";
import { warnOfUncertainMisses } from "./lost-arcs.js";

/** One source while its functions are added. */
interface Draft {
  file: FileCoverage;
  lines: LineSums;
  /** By id. One that is defined in several arms of an `#if` comes once for each. */
  functions: Map<string, FunctionCoverage[]>;
}

export class Assembler {
  /** By the number of a source, once it has been asked for. Null for one that is not in the report. */
  private readonly drafts: (Draft | null | undefined)[];
  private readonly sources: readonly MeasuredSource[];
  private readonly separatesInstances: boolean;
  private readonly listsOutcomes: boolean;
  private readonly isRaw: boolean;
  /** Scratch space for the branches of one line. The model gets exact copies, as an array that has grown keeps spare room. */
  private readonly arcs: number[] = [];
  private readonly counts: (number | null)[] = [];

  /** `isReported` takes the number of a source. */
  constructor(
    private readonly context: FunctionPassContext,
    private readonly isReported: (source: number) => boolean,
  ) {
    const { measurement, options, showsSource } = context;
    this.sources = measurement.sources;
    this.drafts = new Array<Draft | null | undefined>(this.sources.length).fill(undefined);
    this.separatesInstances = keepsInstancesApart(options);
    this.listsOutcomes = showsSource && !options.raw;
    this.isRaw = options.raw === true;
  }

  add(fn: JudgedFunction): void {
    const { instances, ids } = fn;
    if (fn.uncertainMisses) warnOfUncertainMisses(fn, this.context);
    const own = fn.unmeasured && this.draftOf(fn.plan.source)?.file;
    if (own && this.listsOutcomes) for (const span of fn.unmeasured!) (own.unmeasured ??= []).push(span);
    if (instances.length === 1) return this.addInstances(fn, ids[0], instances);
    const byId = new Map<string, MeasuredInstance[]>();
    instances.forEach((instance, i) => append(byId, ids[i], instance));
    for (const [id, folded] of byId) this.addInstances(fn, id, folded);
  }

  /** Every source that holds code, by its absolute path. One path may come several times. */
  finish(): FileCoverage[] {
    return this.drafts
      .filter((draft) => !!draft)
      .flatMap((draft) => {
        const functions = [...draft.functions.values()].flat();
        for (const fn of functions) {
          if (fn.instances.length === 1) continue;
          fn.instances = mergeInstances(fn.instances);
          fn.name = fn.instances[0].name;
        }
        const lines = draft.lines.finish();
        dropMeasured(draft.file);
        return lines.numbers.length + functions.length > 0
          ? inOrder({ ...draft.file, lines, functions })
          : [];
      });
  }

  private draftOf(source: number): Draft | null {
    const known = this.drafts[source];
    if (known !== undefined) return known;
    const { path, lastLine } = this.sources[source];
    return (this.drafts[source] = this.isReported(source)
      ? { file: emptyFile(path), lines: new LineSums(lastLine), functions: new Map() }
      : null);
  }

  private addInstances(fn: JudgedFunction, id: string, instances: readonly MeasuredInstance[]): void {
    const { plan, linesLeftOut } = fn;
    const facts =
      instances.length === 1 ? instances[0].facts : sumOfFacts(instances.map(({ facts }) => facts));
    const own = this.draftOf(plan.source);
    // clang gives line 0 to the functions that it makes up.
    if (own && !fn.isPart && plan.startLine > 0) addFunction(own, plan, id, instances);
    if (fn.standsFor) this.addInlinedLambda(fn, fn.standsFor, instances);
    if (own && plan.pathCount > 0) {
      const { startLine: line, cfgChecksum, pathCount: total } = plan;
      own.file.paths.push({ line, owner: id, cfgChecksum, total, covered: facts?.paths ?? 0n });
    }
    const lineCounts = facts && (this.isRaw ? facts.lineCounts : lineCountsOf(fn, facts, this.context));
    const decides = fn.graph.hasTests || fn.graph.hasThrows || plan.conditions.length > 0 || fn.handlers;
    for (let { rows, rowsStart: row } = plan, i = 0; row < plan.rowsEnd; row = nextRow(rows, row), i++) {
      const draft = this.draftOf(rowSource(rows, row));
      if (!draft || linesLeftOut?.has(row) || fn.linesOfLambdas?.has(row)) continue;
      if (rowFlags(rows, row) & LISTED)
        draft.lines.add(rowLine(rows, row), facts ? (countOfBlockFor(fn, facts, row) ?? lineCounts![i]) : 0);
      if (
        !decides ||
        !(rowFlags(rows, row) & DECIDES || fn.branchLines || fn.testsWithoutLine || fn.handlers)
      )
        continue;
      const { file } = draft;
      this.addBranches(file, fn, id, row, facts);
      if (plan.conditions.length > 0) this.addConditions(file, fn, id, row, facts);
    }
  }

  /** Adds a function for a lambda that was inlined into a library's. It has run as often as its line has. */
  private addInlinedLambda(
    { plan }: JudgedFunction,
    { idOf, row, index }: InlinedLambda,
    instances: readonly MeasuredInstance[],
  ): void {
    const draft = this.draftOf(rowSource(plan.rows, row));
    const place = { startLine: rowLine(plan.rows, row), endLine: 0 };
    for (const { name, facts } of draft ? instances : [])
      addFunction(draft!, place, idOf(name), [
        { name, facts: facts && { ...facts, calls: facts.lineCounts[index] } },
      ]);
  }

  private addBranches(
    { branches }: FileCoverage,
    fn: JudgedFunction,
    id: string,
    row: number,
    facts: FunctionFacts | undefined,
  ): void {
    const { firstArc, flags } = fn.graph;
    const { arcs, counts } = this;
    let size = 0;
    for (const block of blocksDecidingOn(fn, row)) {
      const start = firstArc[block];
      const end = firstArc[block + 1];
      let ran = false;
      for (let arc = start; facts && arc < end; arc++) ran ||= facts.arcCounts[arc] > 0;
      for (let arc = start; arc < end; arc++) {
        if (!(flags[arc] & ARC_BRANCH) || fn.branchesLeftOut?.[arc]) continue;
        arcs[size] = arc;
        counts[size++] = ran ? modelCount(facts!.arcCounts[arc]) : null;
      }
    }
    const line = rowLine(fn.plan.rows, row);
    const handlers = rowSource(fn.plan.rows, row) === fn.plan.source ? fn.handlers?.get(line) : undefined;
    if (size === 0 && !handlers) return;
    const throws: number[] = [];
    for (let i = 0; i < size; i++) if (flags[arcs[i]] & ARC_THROW) throws.push(i);
    const owner = this.ownerOf(fn, id, row);
    const numbering = this.isRaw ? numberingOfCompiler(fn) : numberingOf(fn, arcs, size);
    let total = size;
    for (const { block } of handlers ?? [])
      counts[total++] = facts
        ? modelCount(arcsInto(fn.graph, block).reduce((sum, arc) => sum + facts.arcCounts[arc], 0))
        : null;
    if (this.listsOutcomes || fn.differsFromVariants) {
      const outcomes = new Array<Outcome | null>(total);
      for (let i = 0; i < total; i++)
        outcomes[i] = i < size ? (fn.outcomes?.[arcs[i]] ?? null) : handlers![i - size].outcome;
      branches.push({ line, owner, block: 0, numbering, counts: counts.slice(0, total), throws, outcomes });
    } else branches.push({ line, owner, block: 0, numbering, counts: counts.slice(0, total), throws });
  }

  private addConditions(
    file: FileCoverage,
    fn: JudgedFunction,
    id: string,
    row: number,
    facts: FunctionFacts | undefined,
  ): void {
    const { rows, conditions } = fn.plan;
    let index = 0;
    for (let at = entriesStart(row); at < nextRow(rows, row); at++) {
      const block = entryBlock(rows[at]);
      const terms = decidesOn(fn, row, rows[at])
        ? conditions.findLast((each) => each.block === block)?.terms
        : 0;
      if (!terms || (fn.branchesLeftOut?.[fn.graph.firstArc[block]] && !stillBranches(fn, block))) continue;
      const perTerm = (bits = 0n): boolean[] =>
        Array.from({ length: terms }, (_, term) => ((bits >> BigInt(term)) & 1n) === 1n);
      const spans = fn.terms?.get(block);
      file.conditions.push({
        line: rowLine(rows, row),
        owner: this.ownerOf(fn, id, row),
        index: index++,
        coveredTrue: perTerm(facts?.conditions?.get(block)?.coveredTrue),
        coveredFalse: perTerm(facts?.conditions?.get(block)?.coveredFalse),
        ...(spans?.length === terms && { terms: spans }),
      });
    }
  }

  /** Branches outside the function's own lines were inlined into it. With no owner they are summed with the other copies. */
  private ownerOf({ plan, host }: JudgedFunction, id: string, row: number): string {
    const source = rowSource(plan.rows, row);
    const endIsUnknown = plan.clang || host.plan.endLine === 0;
    const isOwn = endIsUnknown
      ? source === plan.source
      : isWithinFunction(host.plan, source, rowLine(plan.rows, row));
    return isOwn || this.separatesInstances ? id : "";
  }
}

/** Takes off the file's `unmeasured` list what was measured after all. A decision has been if any instance of its function has a branch for it. */
function dropMeasured(file: FileCoverage): void {
  if (!file.unmeasured) return;
  const lines = new Set(file.unmeasured.map(({ line }) => line));
  const startOf = ({ line, column }: Span): string => `${line}:${column}`;
  const named = file.branches.flatMap(({ outcomes = [] }) =>
    outcomes.filter((outcome) => outcome && lines.has(outcome.line)),
  );
  const measured = new Set(named.map((outcome) => startOf(outcome!)));
  file.unmeasured = file.unmeasured.filter((span) => !measured.has(startOf(span)));
  if (file.unmeasured.length === 0) delete file.unmeasured;
}

/** The count of the block that a pass has chosen to count a row, if there is one. */
function countOfBlockFor(
  { linesCountedBy, graph }: JudgedFunction,
  facts: FunctionFacts,
  row: number,
): number | undefined {
  const block = linesCountedBy?.get(row);
  if (block === undefined) return undefined;
  let count = 0;
  for (let arc = graph.firstArc[block]; arc < graph.firstArc[block + 1]; arc++) count += facts.arcCounts[arc];
  return count;
}

function addFunction(
  { functions }: Draft,
  plan: { startLine: number; endLine: number },
  id: string,
  instances: readonly MeasuredInstance[],
): void {
  let fn = functions.get(id)?.find(({ line }) => line === plan.startLine);
  if (!fn) {
    fn = { id, name: instances[0].name, line: plan.startLine, endLine: 0, count: 0, instances: [] };
    append(functions, id, fn);
  }
  fn.endLine = Math.max(fn.endLine, plan.endLine);
  for (const { name, facts } of instances) {
    const count = modelCount(facts?.calls ?? 0);
    fn.count += count;
    fn.instances.push({ name, count });
  }
}
