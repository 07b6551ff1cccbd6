// Finds which block each written test became. The notes give lines and no columns, so the tests of statements that
// share lines are matched to the blocks on those lines by their order, and checked against the shape of the graph.
// A written test may have been compiled away, and the compiler may have added its own. Each such step has a cost,
// and only what all the cheapest matches agree on is taken as known.
import { waysOut } from "../flow/shape.js";
import type { TestBlock } from "./judged.js";
import type { Routes } from "./routes.js";
import { trueArcsOf, trueArcsOfValue } from "./short-circuit.js";
import type { Decision, Gap, Group, Step, Test } from "./written/model.js";

/** The cost of a block that is not written, by what the text leads one to expect there. */
const EXTRA_BLOCK: Record<Gap["expects"], number> = { yes: 2, perhaps: 3, no: 4 };
/** More for one that both ways of a lone condition lead to, since that condition would have guarded nothing. */
const AFTER_EMPTY_ARMS = 2;
/** The cost of a decision that has no block, by how likely the compiler is to do without one. */
const CHOICE_OF_TRUTH_VALUES = 5;
const FOLDED_DECISION = 8;
const MISSING_DECISION = 16;
/** For a test whose block lies outside its own lines, though within its statement's. */
const OTHER_LINE = 1;
/** For a choice whose block has only one arm. Both of a choice's arms give a value. */
const ONE_ARM = 3;
/** For a block that is not written, and looks like the test of whether a temporary needs destroying. */
const EXTRA_CLEAN_UP = 1;

export interface Match {
  /** For each block, its test; null for one that is not written; undefined where that is not certain. */
  tests: (Test | null | undefined)[];
  /** For the blocks of decisions with several terms, the arc of a true term. */
  trueArcs: (number | undefined)[];
  /** Whether every written test has a block. */
  isComplete: boolean;
}

/** Undefined if there is no match. */
export function matchGroup(group: Group, blocks: readonly TestBlock[], routes: Routes): Match | undefined {
  // GCC may give a test in a call's arguments the line of another. With blocks to spare, lines then tell nothing.
  const hasSpareBlocks = blocks.length > group.steps.filter((step) => step.decision).length;
  const search = new Search(blocks, routes, group.mirrored && hasSpareBlocks ? 0 : OTHER_LINE);
  // First without missing decisions, which is much less to try and nearly always enough.
  for (const limit of [0, 1, 3, Infinity]) {
    search.run(group.steps, limit);
    if (group.mirrored) search.run(group.mirrored, limit);
    if (search.best) break;
  }
  return search.best;
}

function missingCost({ arms, mayFold }: Decision): number {
  return arms?.areTruthValues ? CHOICE_OF_TRUTH_VALUES : mayFold ? FOLDED_DECISION : MISSING_DECISION;
}

class Search {
  best: Match | undefined;
  private leastCost = Infinity;
  private tests: Test[] = [];
  /** For each test and for the end: the gaps since the test before. */
  private gaps: Gap[][] = [];
  /** The match that is being tried. */
  private readonly chosen: (Test | null)[];
  private readonly trueArcs: (number | undefined)[];
  private readonly missing = new Set<Decision>();
  private mostMissing = 0;
  /** With the tests of several statements, what the text leads one to expect is too weak to choose a match by. */
  private isCrowded = false;

  constructor(
    private readonly blocks: readonly TestBlock[],
    private readonly routes: Routes,
    private readonly otherLineCost: number,
  ) {
    this.chosen = blocks.map(() => null);
    this.trueArcs = blocks.map(() => undefined);
  }

  run(steps: readonly Step[], mostMissing: number): void {
    this.tests = [];
    this.gaps = [[]];
    for (const step of steps) {
      if (!step.decision) this.gaps[this.tests.length].push(step);
      else if (step !== step.decision.tests[this.blocksOf(step.decision)])
        this.gaps[this.tests.push(step)] = [];
    }
    this.mostMissing = mostMissing;
    this.isCrowded = this.tests.some(({ lines }) => lines !== this.tests[0].lines);
    this.extend(0, 0, 0, 0);
  }

  /** How many blocks a decision has. clang uses the last term of a value as it is, with no branch. */
  private blocksOf({ kind, tests }: Decision): number {
    return tests.length - Number(kind === "value" && this.routes.graph.tables.clang);
  }

  /** Matches the tests from `next` on to the blocks from `free` on. The gaps from `firstGap` on lie before them. */
  private extend(next: number, free: number, firstGap: number, cost: number): void {
    const { tests, blocks, missing, chosen } = this;
    this.routes.budget.spend(1);
    while (next < tests.length && missing.has(tests[next].decision)) next++;
    if (cost > this.leastCost) return;
    if (next === tests.length) return this.record(cost + this.extraCost(free, blocks.length, firstGap, next));
    const test = tests[next];
    const { decision } = test;
    const reserved = this.mostMissing === 0 ? tests.length - next : 1;
    for (let at = free; at + reserved <= blocks.length; at++) {
      if (!this.fits(test, blocks[at])) continue;
      const added = this.extraCost(free, at, firstGap, next) + this.misfit(test, blocks[at]);
      if (added === Infinity || cost + added > this.leastCost) continue;
      chosen[at] = test;
      if (this.hasShape(test, at)) this.extend(next + 1, at + 1, next + 1, cost + added);
      chosen[at] = null;
    }
    if (test !== decision.tests[0] || missing.size >= this.mostMissing) return;
    missing.add(decision);
    this.extend(next + 1, free, firstGap, cost + missingCost(decision));
    missing.delete(decision);
  }

  private fits({ lines, decision }: Test, { block, line }: TestBlock): boolean {
    this.routes.budget.spend(1);
    if (line < lines.first || line > lines.last) return false;
    return decision.kind === "switch"
      ? waysOut(this.routes.graph, block) > 1
      : this.routes.firstOfTwo(block) >= 0;
  }

  private misfit({ decision }: Test, { block, line }: TestBlock): number {
    const { kind, tests, lines } = decision;
    const isOneArmed = kind === "choice" && tests.length === 1 && this.routes.hasOneArm(block);
    return (line < lines.first || line > lines.last ? this.otherLineCost : 0) + (isOneArmed ? ONE_ARM : 0);
  }

  /** Once the last test of a decision has its block, checks them all. */
  private hasShape({ decision }: Test, last: number): boolean {
    const { chosen, routes } = this;
    const { tests, kind } = decision;
    const count = this.blocksOf(decision);
    if (tests.length === 1 || chosen[last] !== tests[count - 1]) return true;
    const positions: number[] = [];
    for (let at = last; positions.length < count; at--)
      if (chosen[at]?.decision === decision) positions.push(at);
    const blocks = positions.reverse().map((at) => this.blocks[at].block);
    // clang also works out as a value the condition of a loop, and any that has temporaries.
    const arcs =
      (count === tests.length ? trueArcsOf(decision, blocks, routes) : undefined) ??
      (routes.graph.tables.clang && kind !== "choice"
        ? trueArcsOfValue(decision, blocks, routes)
        : undefined);
    arcs?.forEach((arc, i) => (this.trueArcs[positions[i]] = arc));
    return arcs !== undefined;
  }

  /** The cost of taking the blocks from `start` up to `end` for the compiler's. Infinity if one of them cannot be. */
  private extraCost(start: number, end: number, firstGap: number, lastGap: number): number {
    const { blocks, routes } = this;
    const previous = start > 0 ? blocks[start - 1].block : -1;
    const following = end < blocks.length ? blocks[end].block : -1;
    const before = start > 0 ? this.chosen[start - 1]!.decision : undefined;
    let total = 0;
    for (let at = start; at < end && total < Infinity; at++) {
      const { block, line, isLikelyCleanUp } = blocks[at];
      let cost = isLikelyCleanUp ? EXTRA_CLEAN_UP : Infinity;
      for (let position = firstGap; position <= lastGap; position++) {
        routes.budget.spend(1 + this.gaps[position].length);
        for (const { lines, expects } of this.gaps[position])
          if (line >= lines.first && line <= lines.last) cost = Math.min(cost, EXTRA_BLOCK[expects]);
      }
      if (cost === EXTRA_BLOCK.no) {
        // A block that is chained to a written test is a term that the text does not show, and it must stay.
        if (
          (previous >= 0 && routes.areChained(previous, block)) ||
          (following >= 0 && routes.areChained(block, following))
        )
          cost = Infinity;
        else if (before?.kind === "if" && before.tests.length === 1 && routes.rejoinsBy(previous, block))
          cost += AFTER_EMPTY_ARMS;
      }
      // Working out a term may take tests of its own, which are over before the term is tested.
      if (cost > EXTRA_BLOCK.no && following >= 0 && routes.rejoinsBy(block, following))
        cost = EXTRA_BLOCK.no;
      total += this.isCrowded && cost < Infinity ? EXTRA_BLOCK.no : cost;
    }
    return total;
  }

  private record(cost: number): void {
    const { chosen, best } = this;
    if (cost === Infinity || cost > this.leastCost) return;
    const isComplete = this.missing.size === 0;
    const trueArcs = chosen.map((test, at) =>
      test && test.decision.tests.length > 1 ? this.trueArcs[at] : undefined,
    );
    if (!best || cost < this.leastCost) {
      this.best = { tests: chosen.slice(), trueArcs, isComplete };
      this.leastCost = cost;
      return;
    }
    best.isComplete &&= isComplete;
    chosen.forEach((test, at) => {
      if (best.tests[at] !== test || best.trueArcs[at] !== trueArcs[at]) best.tests[at] = undefined;
    });
  }
}
