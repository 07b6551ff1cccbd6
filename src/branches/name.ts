// Names the branches of matched blocks: which term or label each belongs to, and whether it is the true or the false one.
import { SEMICOLON } from "../base/ascii.js";
import { countBelow } from "../base/lists.js";
import type { Outcome, Span } from "../coverage/model.js";
import { ARC_LISTED_FIRST, type FlowGraph } from "../flow/graph.js";
import { arcsInto, endsInCall } from "../flow/shape.js";
import { spell } from "../source/c/spelling.js";
import { Budget, type Extent, type Token } from "../source/c/token.js";
import type { SourceText } from "../source/store.js";
import { GCC_16 } from "../wire/version.js";
import { firstLinesOf } from "./blocks.js";
import type { Comparison, MatchedGroup } from "./compare.js";
import type { JudgedFunction, TestBlock } from "./judged.js";
import { labelsByArc } from "./labels.js";
import type { Match } from "./match.js";
import { OptimizedCode } from "./optimized.js";
import { Routes } from "./routes.js";
import { otherOfTwo } from "./short-circuit.js";
import { isLibrarys } from "./written/library.js";
import { type Arms, HOLDS, type Step, type Test } from "./written/model.js";

/** A longer condition within a macro is cut. */
const LONGEST_CONDITION = 200;

export class Namer {
  private outcomes: (Outcome | undefined)[] = [];
  private readonly routes: Routes;
  private firstLines: number[] | undefined;

  constructor(
    private readonly fn: JudgedFunction,
    private readonly source: SourceText,
    private readonly showsInlining: () => boolean,
  ) {
    this.routes = new Routes(fn.graph, fn.exceptions?.reached, new Budget(Infinity));
    fn.outcomes = new Array<Outcome | undefined>(fn.graph.arcCount);
  }

  /** Where several texts may be the compiled one, a branch gets a name only if all that match its block most cheaply agree on it. */
  name(alternatives: readonly Comparison[]): void {
    const { graph, outcomes } = this.fn;
    if (alternatives.length === 1) {
      this.outcomes = outcomes!;
      this.nameAll(alternatives[0]);
      return this.noteUnmeasured(alternatives[0]);
    }
    const names = alternatives.map((comparison) => {
      this.outcomes = [];
      this.nameAll(comparison);
      return this.outcomes;
    });
    const costs = alternatives.map(costsByBlock);
    this.fn.terms = undefined;
    for (let arc = 0; alternatives.length > 0 && arc < graph.arcCount; arc++) {
      const own = costs.map((byBlock) => byBlock.get(graph.from[arc]) ?? Infinity);
      const all = names.filter((_, i) => own[i] === Math.min(...own)).map((each) => each[arc]);
      if (all[0] && all.every((each) => JSON.stringify(each) === JSON.stringify(all[0])))
        outcomes![arc] = all[0];
    }
  }

  /** In a function that one call of a macro defines, names the remaining branches after that call. `written` are its tokens. */
  nameRestAfter(written: readonly Token[]): void {
    const { outcomes, graph } = this.fn;
    const last = written.findLast((token) => token.code !== SEMICOLON) ?? written[0];
    const outcome = this.outcome("macro", { start: written[0].start, end: last.end });
    for (let arc = 0; arc < graph.arcCount; arc++) outcomes![arc] ??= outcome;
  }

  private nameAll(comparison: Comparison): void {
    const { isUnoptimized, conditions } = this.fn.plan;
    const optimized = isUnoptimized
      ? undefined
      : new OptimizedCode(this.fn, comparison.text, this.routes, this.showsInlining);
    if (optimized?.mayLackCounts()) return;
    for (const group of comparison.groups) {
      const { match, blocks } = group;
      if (!match || this.mayFitByChance(group, match) || optimized?.keepsAsWritten(group, match) === false)
        continue;
      match.tests.forEach((test, at) => {
        if (!test) return;
        if (!test.decision.labels) this.nameTerm(test, blocks[at].block, match.trueArcs[at]);
        else if (!comparison.text.isFragment) this.nameLabels(test, blocks[at].block);
      });
      if (conditions.length > 0) this.placeTerms(match.tests, blocks);
    }
  }

  /** Whether a match is too doubtful to take names from. */
  private mayFitByChance(group: MatchedGroup, match: Match): boolean {
    const { steps, mayHoldMacro, hasUnreadNeighbour, isCrowded } = group;
    if (match.isSurprising || isCrowded) return true;
    // The test of a macro that was not read may stand for one that the compiler did without, or push one into its place.
    const mayBeAdded = (): boolean =>
      match.roles.some((roles) => roles.some(({ step, isSure }) => !step.decision && !isSure));
    const mayFold = (): boolean => steps.some(({ decision }) => decision?.mayFold);
    if (hasUnreadNeighbour && (mayFold() || (mayHoldMacro && !this.fn.plan.isUnoptimized))) return true;
    return mayHoldMacro && (match.cost > 0 || mayFold() || mayBeAdded());
  }

  /** Notes the written decisions on lines with code that no account has a block for. */
  private noteUnmeasured({ groups, withoutBlocks }: Comparison): void {
    const note = (steps: readonly Step[], measured?: Set<Step>): void => {
      for (const step of steps) {
        const { decision } = step;
        if (
          !decision ||
          step !== decision.tests[0] ||
          isLibrarys(step.operator) ||
          step.atRunTime !== undefined
        )
          continue;
        if (decision.tests.some((test) => measured?.has(test))) continue;
        const extent = step.operator.from?.call ?? {
          start: step.start,
          end: Math.max(step.end, decision.tests.at(-1)!.end),
        };
        (this.fn.unmeasured ??= []).push(this.span(extent));
      }
    };
    for (const { steps } of withoutBlocks) note(steps);
    for (const { steps, match } of groups) {
      if (!match || steps.length < 2) continue;
      // Where one of two was left without a branch, and it is not known which, neither is said to be measured.
      const measured = match.roles.flatMap(
        (roles, at) => match.tests[at] ?? roles.filter(({ isSure }) => !isSure).map(({ step }) => step),
      );
      note(steps, new Set(measured));
    }
  }

  private nameTerm(test: Test, block: number, known: number | undefined): void {
    const first = this.routes.firstOfTwo(block);
    const trueArc = test.decision.tests.length > 1 ? known : trueArcOf(test, first, this.routes);
    const call = test.operator.from?.call;
    if (trueArc === undefined) {
      if (call && test.decision.tests.length === 1)
        this.outcomes[first] = this.outcomes[first + 1] = this.outcome("macro", call);
      return;
    }
    const span = this.span(call ?? test);
    const condition = call && this.textOf(test.first, test.last);
    for (const when of [true, false])
      this.outcomes[when ? trueArc : otherOfTwo(first, trueArc)] = call
        ? { kind: "macro", ...span, condition, when }
        : { kind: when ? "true" : "false", ...span };
  }

  private nameLabels(test: Test, block: number): void {
    this.firstLines ??= firstLinesOf(this.fn);
    for (const [arc, labels] of labelsByArc(block, test.decision.labels!, this.fn.graph, this.firstLines)) {
      // An optimizer that knows the value on some way jumps straight to the label, and the switch does not count that.
      if (!this.fn.plan.isUnoptimized && arcsInto(this.fn.graph, this.fn.graph.to[arc]).length > 1) continue;
      const call = (labels?.first ?? test.operator).from?.call;
      const kind = !labels || labels.hasDefault ? "default" : "case";
      this.outcomes[arc] = call
        ? {
            ...this.outcome("macro", call),
            condition: labels ? this.textOf(labels.first, labels.last) : "default",
          }
        : this.outcome(kind, labels ?? test);
    }
  }

  private textOf(first: Token, last: Token): string {
    return spell(this.source, first, last).text.slice(0, LONGEST_CONDITION).toWellFormed();
  }

  /** MC/DC counts each term as it was compiled, so a term whose opposite was compiled gets no text. */
  private placeTerms(tests: Match["tests"], blocks: readonly TestBlock[]): void {
    const { fn, outcomes } = this;
    const { firstArc, flags } = fn.graph;
    const spans = new Map<Test, Span>();
    tests.forEach((test, at) => {
      const first = firstArc[blocks[at].block];
      const outcome = outcomes[flags[first] & ARC_LISTED_FIRST ? first : first + 1];
      if (test && outcome?.kind === "true") spans.set(test, this.span(test));
    });
    tests.forEach((test, at) => {
      const terms =
        test && test === test.decision.tests[0] ? test.decision.tests.map((each) => spans.get(each)) : [];
      if (terms.length > 0 && terms.every((span) => span !== undefined))
        (fn.terms ??= new Map()).set(blocks[at].block, terms);
    });
  }

  outcome(kind: Outcome["kind"], extent: Extent): Outcome {
    const { line, column, endLine, endColumn } = this.span(extent);
    return { kind, line, column, endLine, endColumn };
  }

  private span({ start, end }: Extent): Span {
    const { lineStarts } = this.source;
    const line = countBelow(lineStarts, start + 1);
    const endLine = line < lineStarts.length && end > lineStarts[line] ? countBelow(lineStarts, end) : line;
    return {
      line,
      column: start - lineStarts[line - 1] + 1,
      endLine,
      endColumn: end - lineStarts[endLine - 1] + 1,
    };
  }
}

/** By block, the cost of its group's match. It is -1 where an unread macro prevents a match, so that no other text names the block. */
function costsByBlock({ groups, verdicts }: Comparison): Map<number, number> {
  const costs = new Map<number, number>();
  for (const { blocks, match } of groups)
    for (const { block } of blocks) if (verdicts.has(block)) costs.set(block, match?.cost ?? -1);
  return costs;
}

/** The arc that is taken when the term is true, of `first` and the next; undefined where that is not certain. */
export function trueArcOf(test: Test, first: number, routes: Routes): number | undefined {
  const { kind, arms, followsBody } = test.decision;
  const { graph } = routes;
  const { flags, to } = graph;
  /** The arc that is taken when the whole condition holds. */
  let holds: number | undefined;
  // A choice with only one arm in the graph is one that GCC made `&&` or `||` of, as of `a ? b : false`. It may have
  // turned the condition round.
  if (arms && routes.hasOneArm(graph.from[first])) {
    const [onward, ...more] = [first, first + 1].filter((arc) => arcsInto(graph, to[arc]).length === 1);
    const isKnown = arms.evaluated !== undefined && onward !== undefined && more.length === 0;
    if (isKnown) holds = arms.evaluated ? onward : otherOfTwo(first, onward);
  }
  // GCC may turn the test at the top of a loop round, and clang lists arcs in any order. Both lay the true arm out first.
  else if (kind === "loop" && !followsBody) holds = routes.onwardArc(first);
  else if (graph.tables.clang) holds = to[first] < to[first + 1] ? first : first + 1;
  else {
    const listedFirst = flags[first] & ARC_LISTED_FIRST ? first : first + 1;
    const isSwapped = arms && areSwapped(arms, graph, listedFirst, otherOfTwo(first, listedFirst));
    if (!arms || isSwapped !== undefined) holds = isSwapped ? otherOfTwo(first, listedFirst) : listedFirst;
  }
  return holds === undefined || test.onTrue === HOLDS ? holds : otherOfTwo(first, holds);
}

/** Whether GCC has swapped the arms of a choice; undefined if neither the text nor the calls in the arms show it. */
function areSwapped(
  { order, calls, mayAlwaysSwap, startsWithString }: Arms,
  graph: FlowGraph,
  firstArc: number,
  secondArc: number,
): boolean | undefined {
  const [firstCalls, secondCalls] = [
    endsInCall(graph, graph.to[firstArc]),
    endsInCall(graph, graph.to[secondArc]),
  ];
  // An arm that calls something is not simple, even if the call is a constructor that the text does not show.
  if (order === "kept" || (secondCalls && !mayAlwaysSwap)) return false;
  if (firstCalls !== secondCalls && !calls.includes(undefined) && calls[0] !== calls[1])
    return calls[0] !== firstCalls;
  if (startsWithString && graph.tables.header.version.level >= GCC_16) return undefined;
  return order === "swapped" ? true : undefined;
}
