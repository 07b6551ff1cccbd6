// Gives the branches of matched blocks their outcomes.
import { countBelow } from "../base/lists.js";
import type { Outcome, Span } from "../coverage/model.js";
import { ARC_LISTED_FIRST, type FlowGraph } from "../flow/graph.js";
import { endsInCall } from "../flow/shape.js";
import type { Extent } from "../source/macros/token.js";
import type { SourceText } from "../source/store.js";
import { GCC_16 } from "../wire/version.js";
import { firstLinesOf } from "./blocks.js";
import type { JudgedFunction, TestBlock } from "./judged.js";
import { labelsByArc } from "./labels.js";
import type { Match } from "./match.js";
import type { Routes } from "./routes.js";
import { otherOfTwo } from "./short-circuit.js";
import { type Arms, HOLDS, type Test } from "./written/model.js";

export class Namer {
  private readonly outcomes: (Outcome | undefined)[];
  private firstLines: number[] | undefined;

  constructor(
    private readonly fn: JudgedFunction,
    private readonly source: SourceText,
    private readonly routes: Routes,
  ) {
    this.outcomes = fn.outcomes = new Array<Outcome | undefined>(fn.graph.arcCount);
  }

  nameMatch({ tests, trueArcs }: Match, blocks: readonly TestBlock[]): void {
    for (let at = 0; at < tests.length; at++) {
      const test = tests[at];
      if (test?.decision.labels) this.nameLabels(test, blocks[at].block);
      else if (test) this.nameTerm(test, blocks[at].block, trueArcs[at]);
    }
    if (this.fn.plan.conditions.length > 0) this.placeTerms(tests, blocks);
  }

  nameAfterMacro(block: number, call: Extent): void {
    const { firstArc } = this.fn.graph;
    this.outcomes.fill(this.outcome("macro", call), firstArc[block], firstArc[block + 1]);
  }

  private nameTerm(test: Test, block: number, known: number | undefined): void {
    if (test.decision.tests.length > 1 && known === undefined) return;
    if (test.call) return this.nameAfterMacro(block, test.call);
    const first = this.routes.firstOfTwo(block);
    const trueArc = known ?? trueArcOf(test, first, this.routes);
    if (trueArc === undefined) return;
    const { line, column, endLine, endColumn } = (this.outcomes[trueArc] = this.outcome("true", test));
    this.outcomes[otherOfTwo(first, trueArc)] = { kind: "false", line, column, endLine, endColumn };
  }

  private nameLabels(test: Test, block: number): void {
    this.firstLines ??= firstLinesOf(this.fn);
    for (const [arc, labels] of labelsByArc(block, test.decision.labels!, this.fn.graph, this.firstLines)) {
      const { call } = labels ?? test;
      const kind = !labels || labels.hasDefault ? "default" : "case";
      this.outcomes[arc] = call ? this.outcome("macro", call) : this.outcome(kind, labels ?? test);
    }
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

  private outcome(kind: Outcome["kind"], extent: Extent): Outcome {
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
