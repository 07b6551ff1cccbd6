// Gives the branches of matched blocks their outcomes.
import { countBelow } from "../../base/lists.js";
import type { Outcome, Span } from "../../coverage/model.js";
import { ARC_LISTED_FIRST } from "../../flow/graph.js";
import type { Test } from "../../source/decisions/model.js";
import type { Extent } from "../../source/macros/token.js";
import type { SourceText } from "../../source/store.js";
import type { JudgedFunction } from "../functions/judged.js";
import { firstLinesOf, type TestBlock } from "./blocks.js";
import { labelsByArc } from "./labels.js";
import { trueArcOf } from "./lone-test.js";
import type { Match } from "./match.js";
import type { Routes } from "./routes.js";
import { otherOfTwo } from "./short-circuit.js";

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
