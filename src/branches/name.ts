// Gives the branches of matched blocks their outcomes.
import { SEMICOLON } from "../base/ascii.js";
import { countBelow } from "../base/lists.js";
import type { Outcome, Span } from "../coverage/model.js";
import { ARC_LISTED_FIRST, type FlowGraph } from "../flow/graph.js";
import { endsInCall, waysOut } from "../flow/shape.js";
import { spell } from "../source/c/spelling.js";
import { Budget, type Extent, type Token } from "../source/c/token.js";
import type { SourceText } from "../source/store.js";
import { GCC_16 } from "../wire/version.js";
import { firstLinesOf } from "./blocks.js";
import { type Comparison, holds, type MatchedGroup } from "./compare.js";
import { isCxx, type JudgedFunction, type TestBlock } from "./judged.js";
import { labelsByArc } from "./labels.js";
import type { Match } from "./match.js";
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
    private readonly codeLines: readonly number[],
  ) {
    this.routes = new Routes(fn.graph, fn.reached, new Budget(Infinity));
    fn.outcomes = new Array<Outcome | undefined>(fn.graph.arcCount);
  }

  /** Where several texts may be the compiled one, a branch is named only as those agree that account for it best. */
  name(alternatives: readonly Comparison[]): void {
    const { graph, outcomes } = this.fn;
    if (alternatives.length === 1) {
      this.outcomes = outcomes!;
      this.nameAll(alternatives[0]);
      return this.noteUnmeasured(alternatives[0]);
    }
    const names = alternatives.map(
      (comparison) => ((this.outcomes = []), this.nameAll(comparison), this.outcomes),
    );
    const costs = alternatives.map(
      ({ groups }) =>
        new Map(groups.flatMap(({ blocks, match }) => blocks.map(({ block }) => [block, match?.cost]))),
    );
    this.fn.terms = undefined;
    for (let arc = 0; alternatives.length > 0 && arc < graph.arcCount; arc++) {
      const own = costs.map((byBlock) => byBlock.get(graph.from[arc]) ?? Infinity);
      const all = names.filter((_, i) => own[i] === Math.min(...own)).map((each) => each[arc]);
      if (all[0] && all.every((each) => JSON.stringify(each) === JSON.stringify(all[0])))
        outcomes![arc] = all[0];
    }
  }

  /** For a function that one call of a macro defines. `written` are the tokens of that. */
  nameRestAfter(written: readonly Token[]): void {
    const { outcomes, graph } = this.fn;
    const last = written.findLast((token) => token.code !== SEMICOLON) ?? written[0];
    const outcome = this.outcome("macro", { start: written[0].start, end: last.end });
    for (let arc = 0; arc < graph.arcCount; arc++) outcomes![arc] ??= outcome;
  }

  private nameAll(comparison: Comparison): void {
    const { isUnoptimized, conditions } = this.fn.plan;
    if (!isUnoptimized && !this.isAsWritten(comparison)) return;
    for (const group of comparison.groups) {
      const { match, blocks } = group;
      if (!match || (!isUnoptimized && !this.survivesOptimizing(group, match))) continue;
      match.tests.forEach((test, at) => {
        // The test of a macro that was not read may stand where the compiler did without a written one.
        if (!test || (group.mayHoldMacro && test.decision.mayFold)) return;
        if (!test.decision.labels) this.nameTerm(test, blocks[at].block, match.trueArcs[at]);
        else if (!comparison.text.isFragment) this.nameLabels(test, blocks[at].block);
      });
      if (conditions.length > 0) this.placeTerms(match.tests, blocks);
    }
  }

  /** Whether all of a function matches its text, though it may have been optimized. */
  private isAsWritten({ text, groups, withoutBlocks }: Comparison): boolean {
    return (
      !text.isFragment &&
      this.codeLines.every((line) => holds(text.lines, line)) &&
      groups.every(({ match }) => match?.cost === 0) &&
      withoutBlocks.every(({ steps }) => steps.every(({ decision }) => decision?.mayFold !== false))
    );
  }

  /**
   * An optimizer turns the tests of a value round, and merges labels, and tests of neighbouring statements. In C++, a
   * condition with several terms may be a value too.
   */
  private survivesOptimizing({ blocks, steps }: MatchedGroup, { tests }: Match): boolean {
    const decision = tests[0]?.decision;
    if (!decision || decision.kind === "value" || decision.kind === "choice") return false;
    if (steps.some((step) => step.decision && step.decision !== decision)) return false;
    const { labels } = decision;
    if (labels) {
      const ways = labels.length + Number(!labels.some(({ hasDefault }) => hasDefault));
      // It also moves the arms, so that only their lines tell them apart.
      const hasOwnLines = labels.every(({ first }, i) => first.line !== labels[i - 1]?.first.line);
      if (ways !== waysOut(this.fn.graph, blocks[0].block) || !hasOwnLines) return false;
    }
    return tests.every((test) => test?.decision === decision) && (tests.length === 1 || !isCxx(this.fn));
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
      if (call) this.outcomes[first] = this.outcomes[first + 1] = this.outcome("macro", call);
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

// Tells true from false in a decision with one term, where the shape of the graph does not.

/** The arc that is taken when the term is true, of `first` and the next; undefined where that is not certain. */
export function trueArcOf(test: Test, first: number, routes: Routes): number | undefined {
  const { kind, arms, followsBody } = test.decision;
  const { graph } = routes;
  const { flags, to } = graph;
  // GCC has made `&&` or `||` of such a choice, and may have turned its condition round.
  if (arms && routes.hasOneArm(graph.from[first])) return undefined;
  let holds: number | undefined;
  // GCC may turn the test at the top of a loop round, and clang lists arcs in any order. Both lay the true arm out first.
  if (kind === "loop" && !followsBody) holds = routes.onwardArc(first);
  else if (graph.tables.clang) holds = to[first] < to[first + 1] ? first : first + 1;
  else {
    const listedFirst = flags[first] & ARC_LISTED_FIRST ? first : first + 1;
    const isSwapped = arms && areSwapped(arms, graph, listedFirst, otherOfTwo(first, listedFirst));
    if (!arms || isSwapped !== undefined) holds = isSwapped ? otherOfTwo(first, listedFirst) : listedFirst;
  }
  return holds === undefined || test.onTrue === HOLDS ? holds : otherOfTwo(first, holds);
}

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
