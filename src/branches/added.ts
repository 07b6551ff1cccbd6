// Recognizes in the graph the tests that a compiler adds, such as the one for null in `delete p`. The text says where
// there may be some, how many, and of which `Shape`. This file says whether a block has that shape.
import type { FlowGraph } from "../flow/graph.js";
import { endsInCall, hasBranches, neverReturns, predecessorsOf, soleSuccessor } from "../flow/shape.js";
import { FLAG_TEST, MAY_UNWIND, WITHOUT_EXCEPTION, WRITTEN } from "../flow/unwinding.js";
import { blocksWithLines } from "./blocks.js";
import { isCxx, type JudgedFunction, type TestBlock } from "./judged.js";
import type { Routes } from "./routes.js";
import { EXCEPTION, type Witness } from "./witness.js";
import type { Added, FunctionText, Role } from "./written/model.js";

/**
 * How well a block has a shape. One that only `FITS` could just as well be a written test, in a macro that was not found.
 * One that is `PROVEN` has a shape that no written test has.
 */
export const [NO_FIT, FITS, PROVEN] = [0, 1, 2];

/** How many blocks a search for the rest of a shape may pass. */
const NEARBY = 32;
/** The most blocks in the compiler's loop over an array: a call or two for each element, and the step to the next. */
const LONGEST_LOOP = 4;
const INLINED: Witness = { kind: "inlined" };

export class AddedTests {
  private readonly graph: FlowGraph;

  constructor(
    private readonly fn: JudgedFunction,
    private readonly text: Pick<FunctionText, "isFragment" | "scattered" | "handlers" | "doubts">,
    private readonly routes: Routes,
  ) {
    this.graph = fn.graph;
  }

  /** Whether a construct always compiles to its full number of tests. To find that many is then proof that they are its own. */
  isAlwaysThere({ shape }: Added): boolean {
    return (shape === "guard" || shape === "verdict") && this.fn.plan.isUnoptimized;
  }

  /** Whether every account must give the step a block. That holds only for clang's test of a handler's type. */
  isRequired({ shape }: Added): boolean {
    return shape === "dispatch" && this.fn.reached !== undefined && !this.text.isFragment;
  }

  /** How well `blocks[position]` has the shape of an added test. `blocks` are those of one group. */
  fit({ shape, lines }: Added, blocks: readonly TestBlock[], position: number): number {
    const { block, line } = blocks[position];
    if (line < lines.first || line > lines.last) return NO_FIT;
    switch (shape) {
      case "any":
      case "verdict":
        return FITS;
      case "brace":
      case "dispatch":
        return PROVEN;
      case "rejoins":
      case "guard":
        return Number(this.rejoins(block) || this.isLoop(block));
      case "null":
        return Number(this.skipsNoCall(block));
      case "loop":
        return Number(this.isLoop(block));
      case "flag":
        return this.fn.exceptions?.kinds[block] === FLAG_TEST ? PROVEN : Number(this.isFlagTest(block));
      case "temporaries":
        return this.fn.exceptions?.kinds[block] === FLAG_TEST
          ? PROVEN
          : Number(this.isFlagTest(block) || this.isLoop(block));
      case "members":
        return this.fn.exceptions?.kinds[block] === FLAG_TEST ? PROVEN : Number(this.isLoop(block));
      case "retest":
        return this.isRetest(blocks, position) ? PROVEN : NO_FIT;
      case "chained":
        return Number(position > 0 && this.routes.areChained(blocks[position - 1].block, block));
      case "aborts":
        return this.leadsToAbort(blocks, position);
      case "scope":
        return this.isOptimizedTerm(blocks, position) ? NO_FIT : this.endsScope(block);
      case "check":
        return Number(this.isCheck(block));
    }
  }

  /** Whether a block has the shape of a test that C++ or inlining adds, whatever the text says. */
  looksAdded(blocks: readonly TestBlock[], position: number): boolean {
    const { block, endsInLibrary } = blocks[position];
    const { fn } = this;
    if (endsInLibrary || !isCxx(fn)) return endsInLibrary;
    if (
      fn.exceptions &&
      (fn.exceptions.kinds[block] !== WRITTEN || !(fn.exceptions.reached[block] & WITHOUT_EXCEPTION))
    )
      return true;
    // The guard of a `static` is tested twice.
    if (position > 0 && this.routes.areChained(blocks[position - 1].block, block)) return true;
    return (
      this.isFlagTest(block) ||
      this.isLoop(block) ||
      this.endsScope(block) !== NO_FIT ||
      this.isRetest(blocks, position)
    );
  }

  /**
   * The role of a block that may be the compiler's wherever it stands among those of its line, so that it needs no step of
   * the text: clean-up, a library's inlined code, or one of the `scattered` tests.
   */
  excuseOf(candidate: TestBlock): Role | undefined {
    const { fn, text } = this;
    const { block, line } = candidate;
    for (const step of text.scattered) {
      const fit = this.fit(step, [candidate], 0);
      if (fit !== NO_FIT) return { step, isSure: fit === PROVEN };
    }
    const excuse = (witness: Witness): Role => {
      const lines = { first: line, last: line };
      return {
        step: { decision: undefined, lines, isInHandler: false, witness, most: 1, shape: "any" },
        isSure: false,
      };
    };
    if (candidate.endsInLibrary) return { ...excuse(INLINED), isSure: !this.mayHideMacro(line) };
    if (fn.exceptions?.kinds[block] === MAY_UNWIND)
      return { ...excuse(EXCEPTION), isSure: !this.mayHideMacro(line) };
    if (!fn.reached || fn.reached[block] & WITHOUT_EXCEPTION || !fn.plan.clang) return undefined;
    // clang's notes do not show where clean-up ends and a handler starts, but the text does.
    const isInHandler = text.handlers.some(
      ({ keyword, lines }) => line >= keyword.line && line <= lines.last,
    );
    if (!isInHandler) return { ...excuse(EXCEPTION), isSure: !this.mayHideMacro(line) };
    return this.skippedArm(block) >= 0 ? excuse(EXCEPTION) : undefined;
  }

  /** Whether a line may hold a macro that was not read. */
  private mayHideMacro(line: number): boolean {
    this.routes.budget.spend(this.text.doubts.length >> 4);
    return this.text.doubts.some(
      ({ lines, cause }) => cause !== "call" && line >= lines.first && line <= lines.last,
    );
  }

  /** The two arcs out of a block, or none if it has another number. */
  private armsOf(block: number): number[] {
    const first = this.routes.firstOfTwo(block);
    return first < 0 ? [] : [first, first + 1];
  }

  /** For a test shaped like an `if` without `else`, the first block of the arm that it may skip; otherwise -1. */
  private skippedArm(block: number): number {
    const { to } = this.graph;
    const [early, late] = this.armsOf(block).sort((a, b) => to[a] - to[b]);
    return early !== undefined && this.routes.leadsTo(early, to[late]) ? to[early] : -1;
  }

  /** Whether its two arms meet again at once, as those of an expression do. */
  private rejoins(block: number): boolean {
    const { graph, routes } = this;
    let goal = Math.max(-1, ...this.armsOf(block).map((arc) => graph.to[arc]));
    for (let tries = 0; goal >= 0 && tries < 4; tries++, goal = soleSuccessor(graph, goal))
      if (routes.rejoinsBy(block, goal)) return true;
    return false;
  }

  /** Whether its arms are one block each at most, and hold no call. */
  private skipsNoCall(block: number): boolean {
    const { graph } = this;
    const [a, b] = this.armsOf(block).map((arc) => graph.to[arc]);
    const after = (arm: number): number => (endsInCall(graph, arm) ? -1 : soleSuccessor(graph, arm));
    return a !== undefined && (after(a) === b || after(b) === a || (after(a) >= 0 && after(a) === after(b)));
  }

  /** Whether a block is the test of a short loop with no other test in it, or the test before such a loop of whether it runs at all. */
  private isLoop(block: number, mayLeadIn = true): boolean {
    const { graph } = this;
    return this.armsOf(block).some((arc) => {
      let next = graph.to[arc];
      for (let steps = 0; steps < LONGEST_LOOP && next >= 0 && next !== block; steps++) {
        const onward = this.onward(next);
        if (onward < 0) return mayLeadIn && next > block && this.isLoop(next, false);
        next = onward;
      }
      return next === block;
    });
  }

  /** The block that follows unless an exception is thrown, or -1 after a test. */
  private onward(block: number): number {
    const { graph, fn } = this;
    if (!hasBranches(graph, block)) return soleSuccessor(graph, block);
    const isCall = endsInCall(graph, block) || (fn.plan.clang && (fn.exceptions?.kinds[block] ?? 0) !== 0);
    return isCall ? block + 1 : -1;
  }

  /**
   * A temporary that is made only at times has a flag, which says whether to destroy it. The test of that flag comes after
   * a call or after arms have met, and skips one call.
   */
  private isFlagTest(block: number): boolean {
    const { graph } = this;
    const arm = this.skippedArm(block);
    if (arm < 0) return false;
    const isOneBlock = this.armsOf(block).some((arc) => graph.to[arc] === soleSuccessor(graph, arm));
    if (this.fn.plan.isUnoptimized && !(isOneBlock && (graph.tables.clang || endsInCall(graph, arm))))
      return false;
    const before = predecessorsOf(graph, block);
    return before.length > 1 || this.onward(before[0] ?? block) === block;
  }

  /** In C++, GCC may work out `a || b` as a value, in one block for true and one for false, and then test that. */
  private isRetest(blocks: readonly TestBlock[], position: number): boolean {
    const { graph, routes } = this;
    const { block } = blocks[position];
    // A test that an earlier one can skip is a term like that one.
    if (
      blocks.slice(Math.max(0, position - 8), position).some((other) => routes.areChained(other.block, block))
    )
      return false;
    const isTest = (each: number): boolean => this.onward(each) < 0;
    for (let at = block, steps = 0; steps < NEARBY; steps++) {
      const before = predecessorsOf(graph, at);
      if (before.length === 0 || (before.length === 1 && isTest(before[0]))) return false;
      if (before.length !== 2) {
        at = Math.min(...before);
        continue;
      }
      const feeds = before.map((each) => predecessorsOf(graph, each));
      if (!before.some(isTest) && feeds.some((each) => each.length > 1))
        return feeds.every((each) => each.every(isTest));
      // Temporaries are destroyed between the two.
      at = Math.min(...before);
      if (!isTest(at) && feeds[0].length === 1) at = feeds[0][0];
    }
    return false;
  }

  /** The last test of `assert` has an arm that never returns, and those of its other terms lead there. */
  private leadsToAbort(blocks: readonly TestBlock[], position: number): number {
    const { graph, routes } = this;
    // With clang the function's own end looks the same, but it comes last.
    const isAbort = (arm: number): boolean =>
      neverReturns(graph, arm) &&
      (!graph.tables.clang || predecessorsOf(graph, graph.exit).some((end) => end > arm));
    const aborts = ({ block }: TestBlock): boolean =>
      this.armsOf(block).some((arc) => isAbort(graph.to[arc]));
    const last = blocks.slice(position, position + NEARBY).find(aborts);
    if (!last) return NO_FIT;
    const { block } = blocks[position];
    return last.block === block || routes.areChained(block, last.block) ? PROVEN : FITS;
  }

  /**
   * Where `break`, `return` and the normal path leave a scope, they share one call of its destructors. A test after that
   * chooses where to go on, and some of its arms are jumps that have no line.
   */
  private endsScope(block: number): number {
    const { graph } = this;
    const hasLines = blocksWithLines(this.fn);
    let hasJump = false;
    for (let arc = graph.firstArc[block]; arc < graph.firstArc[block + 1]; arc++)
      hasJump ||= !hasLines[graph.to[arc]];
    const before = predecessorsOf(graph, block);
    if (graph.tables.clang)
      return hasJump ? PROVEN : Number(before.length > 1 || this.skippedArm(block) >= 0);
    const followsSharedCall =
      before.length === 1 && endsInCall(graph, before[0]) && this.followsJoin(before[0]);
    return followsSharedCall && hasJump ? PROVEN : NO_FIT;
  }

  /**
   * In optimized code, the first term of `do { … } while (a && b)` also follows a destructor and has an arm with no line.
   * It differs from the end of a scope in being chained to the next test.
   */
  private isOptimizedTerm(blocks: readonly TestBlock[], position: number): boolean {
    const next = blocks.at(position + 1);
    return (
      !this.fn.plan.isUnoptimized &&
      next !== undefined &&
      this.routes.areChained(blocks[position].block, next.block)
    );
  }

  /** Whether several ways meet at a block, or before it with only calls between. */
  private followsJoin(block: number): boolean {
    for (let steps = 0; steps < NEARBY; steps++) {
      const before = predecessorsOf(this.graph, block);
      if (before.length !== 1 || this.onward(before[0]) !== block) return before.length > 1;
      block = before[0];
    }
    return false;
  }

  /** A sanitizer's check skips one block, which calls its library. GCC does not mark that as a call. */
  isCheck(block: number): boolean {
    const { graph } = this;
    const [a, b] = this.armsOf(block).map((arc) => graph.to[arc]);
    const reports = (arm: number, other: number): boolean =>
      neverReturns(graph, arm) || (soleSuccessor(graph, arm) === other && !endsInCall(graph, arm));
    return a !== undefined && (reports(a, b) || reports(b, a));
  }
}
