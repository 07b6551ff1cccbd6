// GCC optimizes a little before it adds its counters: it inlines small functions, turns tests round, merges them, and
// jumps past one whose outcome it knows. This finds the decisions that still mean what was written.
import { countWhile } from "../base/lists.js";
import { ARC_LISTED_FIRST } from "../flow/graph.js";
import { hasBranches, predecessorsOf, waysOut } from "../flow/shape.js";
import { linesStart, nextRun, runBlock, runSource } from "../gcno/locations.js";
import { CLOSE_PAREN, NOT } from "../source/c/vocabulary.js";
import { lastLinesOf } from "./blocks.js";
import { holds, type MatchedGroup } from "./compare.js";
import { isCxx, type JudgedFunction } from "./judged.js";
import type { Match } from "./match.js";
import type { Routes } from "./routes.js";
import { otherOfTwo } from "./short-circuit.js";
import { FAILS, type FunctionText, type Test } from "./written/model.js";

/** The most blocks that a function has if GCC may inline it that early. */
const LARGEST_INLINED = 8;

export class OptimizedCode {
  private withInlinedCode: Set<number> | undefined;
  private lastLines: number[] | undefined;

  constructor(
    private readonly fn: JudgedFunction,
    private readonly text: FunctionText,
    private readonly routes: Routes,
    /** Whether any function of its source has code inlined. If none has, the object may not be optimized after all. */
    private readonly showsInlining: () => boolean,
  ) {}

  /**
   * Whether some runs of the function may be missing from its counts. Where a call with constant arguments is inlined, its tests vanish and nothing counts them. That happens to small
   * functions, and to others if all their work vanishes too, which leaves the function itself never run.
   */
  mayLackCounts(): boolean {
    const { graph, instances, differsFromVariants } = this.fn;
    const mayBeInlined =
      instances.every(({ facts }) => !facts) || (graph.blockCount <= LARGEST_INLINED && this.showsInlining());
    return this.text.isFragment || (mayBeInlined && !differsFromVariants);
  }

  /** Whether a group's tests still mean what was written. Only an `if`, a loop or a switch with its lines to itself qualifies. */
  keepsAsWritten({ blocks, steps }: MatchedGroup, { tests, trueArcs }: Match): boolean {
    const { fn } = this;
    const decision = tests[0]?.decision;
    if (!decision || decision.kind === "value" || decision.kind === "choice") return false;
    if (steps.some((step) => step.decision && step.decision !== decision) || tests.some((test) => !test))
      return false;
    // If the optimizer did without the decision, the test of an assertion beside it would be taken for it.
    if (steps.some((step) => !step.decision && step.witness.kind === "assertion")) return false;
    if (blocks.some(({ block }) => this.holdsInlinedCode(block))) return false;
    const { labels } = decision;
    if (labels) {
      // The arms may have moved, so that only their lines tell them apart.
      const hasOwnLines = labels.every(({ first }, i) => first.line !== labels[i - 1]?.first.line);
      const ways = labels.length + Number(!labels.some(({ hasDefault }) => hasDefault));
      return hasOwnLines && ways === waysOut(fn.graph, blocks[0].block);
    }
    // In C++, a condition with several terms may be worked out as a value.
    if (tests.length > 1 && isCxx(fn)) return false;
    // Where another way enters an arm or a later term, it may have jumped past a test.
    const { graph } = fn;
    const own = new Set(blocks.map(({ block }) => block));
    const isEntered = (arc: number): boolean =>
      predecessorsOf(graph, graph.to[arc]).some((block) => !own.has(block));
    return tests.every((test, at) => {
      const first = graph.firstArc[blocks[at].block + 1] - 2;
      const listedFirst = graph.flags[first] & ARC_LISTED_FIRST ? first : first + 1;
      if (tests.length === 1)
        return (
          decision.kind === "loop" ||
          !(isEntered(listedFirst) || this.mayBeSkipped(test!, otherOfTwo(first, listedFirst)))
        );
      const goalOf = (arc: number): number => (arc === trueArcs[at] ? test!.onTrue : test!.onFalse);
      return [first, first + 1].every((arc) => goalOf(arc) === FAILS || !isEntered(arc));
    });
  }

  /**
   * Where an earlier test has the same condition, the optimizer may jump from it straight to where `arc` of this one
   * leads. Another way into that block proves nothing alone, as it is often where the arms meet.
   */
  private mayBeSkipped(test: Test, arc: number): boolean {
    const { graph } = this.fn;
    const lines = (this.lastLines ??= lastLinesOf(this.fn));
    const { groups } = this.text;
    return predecessorsOf(graph, graph.to[arc]).some((block) => {
      if (block >= graph.from[arc] || !hasBranches(graph, block)) return false;
      const first = graph.firstArc[block + 1] - 2;
      if (![first, first + 1].some((onward) => this.routes.leadsTo(onward, graph.from[arc]))) return false;
      const group = groups.at(countWhile(groups.length, (i) => groups[i].last < lines[block]));
      return group?.steps.some((other) => other.decision && other !== test && areAlike(other, test));
    });
  }

  /** The test of such a block may be the callee's, with the opposite sense. */
  private holdsInlinedCode(block: number): boolean {
    if (!this.withInlinedCode) {
      const { locations, locationsStart, locationsEnd, source } = this.fn.plan;
      this.withInlinedCode = new Set();
      for (let run = locationsStart; run < locationsEnd; run = nextRun(locations, run)) {
        const lines = locations.subarray(linesStart(run), nextRun(locations, run));
        if (lines.some((line) => runSource(locations, run) !== source || !holds(this.text.lines, line)))
          this.withInlinedCode.add(runBlock(locations, run));
      }
    }
    return this.withInlinedCode.has(block);
  }
}

/** Whether two terms may test the same thing: neither is a call, and they start and end with the same tokens, but for a `!` before a name. */
function areAlike(a: Test, b: Test): boolean {
  const firstOf = ({ first, last }: Test): number => (first.code === NOT ? last : first).code;
  return a.last.code !== CLOSE_PAREN && a.last.code === b.last.code && firstOf(a) === firstOf(b);
}
