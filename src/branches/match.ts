// Finds what each block with branches is. The notes give lines and no columns, so the steps of statements that share
// lines are matched to the blocks on those lines by their order, and checked against the shape of the graph.
//
// An *account* is one way to explain every block, as a written test or as one that the compiler adds. The compiler may
// have done without any written test, so there are often several accounts. A block is the compiler's only if all of them
// say so. Each thing that an account must assume has a cost, and a block gets a name only if all the cheapest agree on it.
//
// The search takes the steps one at a time, and keeps every state that some account can be in after each. So accounts
// share their common parts, and are never listed one by one.
import { waysOut } from "../flow/shape.js";
import { type AddedTests, FITS, NO_FIT, PROVEN } from "./added.js";
import type { TestBlock } from "./judged.js";
import type { Routes } from "./routes.js";
import { trueArcsOf, trueArcsOfValue } from "./short-circuit.js";
import type { Added, Decision, Role, Step, Test } from "./written/model.js";

// The costs.
/** For a test whose block lies outside its own lines, though within its statement's. */
const OTHER_LINE = 1;
/** For a choice whose block has only one arm. Both of a choice's arms give a value. */
const ONE_ARM = 3;
/** For a decision that has no block, though nothing in the text says why. */
const MISSING = 8;
/** For a decision whose blocks are too few or have another shape, as when the compiler has merged two terms. */
const RESHAPED = 12;

export interface Match {
  /** By block, what it is in any of the accounts. */
  roles: Role[][];
  /** By block, its test in all of the cheapest accounts; null for one that is added in all; else undefined. */
  tests: (Test | null | undefined)[];
  /** For the blocks of decisions with several terms, the arc of a true term. */
  trueArcs: (number | undefined)[];
  /** The cost of the cheapest account. */
  cost: number;
  /** Whether even the cheapest account has a decision that is `MISSING` or `RESHAPED`. It may then fit by chance. */
  isSurprising: boolean;
}

/** A decision of several terms whose last test is still to come. */
interface Open {
  /** The positions of the blocks of its tests so far. Undefined if it is taken to be missing or reshaped. */
  taken: number[] | undefined;
  /** The open decision that this one lies in, as a `?:` may lie in a term. */
  outer: Open | undefined;
  /** Equal for two that have taken the same blocks, and whose outer decisions have too. */
  key: string;
}

/** How far an account has come, after some of the steps. */
interface State {
  /** The position of the first block that is still free. */
  next: number;
  open: Open | undefined;
  /** The least cost of coming here, and of going on from here to the end. */
  before: number;
  after: number;
}

/** One step, which takes the blocks between its two states. */
interface MatchMove extends Role {
  from: State;
  to: State;
  cost: number;
  /** For the last test of a decision: the positions of all its blocks, and their true arcs. */
  closes: { taken: number[]; arcs: (number | undefined)[] } | undefined;
}

/** `orders` are the ways that the steps may be laid out. Undefined if there is no account. */
export function matchSteps(
  orders: readonly (readonly Step[])[],
  blocks: readonly TestBlock[],
  routes: Routes,
  added: AddedTests,
): Match | undefined {
  // GCC may give a test in a call's arguments the line of another, so with blocks to spare their lines prove nothing.
  const hasSpareBlocks = blocks.length > orders[0].filter((step) => step.decision).length;
  const search = new Search(blocks, routes, added, orders.length > 1 && hasSpareBlocks ? 0 : OTHER_LINE);
  for (const steps of orders) search.run(steps);
  return search.result();
}

class Search {
  /** In the order that they were found, so each comes after the moves that lead to its `from`. */
  private readonly moves: MatchMove[] = [];
  private readonly start: State = { next: 0, open: undefined, before: 0, after: Infinity };
  /** The states after the latest step, by their open decisions and then by their next block. */
  private layer = new Map<string | number, State>();
  /** How many blocks the steps after the latest could take. */
  private room = 0;
  /** By block, the role that it can have without any step (see `excuseOf`), and how many blocks from it on have one. */
  private readonly excuses: (Role | undefined)[];
  private readonly excusesFrom: number[];

  constructor(
    private readonly blocks: readonly TestBlock[],
    private readonly routes: Routes,
    private readonly added: AddedTests,
    private readonly otherLineCost: number,
  ) {
    this.excuses = blocks.map((block) => added.excuseOf(block));
    this.excusesFrom = new Array<number>(blocks.length + 1).fill(0);
    for (let at = blocks.length - 1; at >= 0; at--)
      this.excusesFrom[at] = this.excusesFrom[at + 1] + Number(this.excuses[at] !== undefined);
  }

  /** Finds the accounts for one order of the steps. */
  run(all: readonly Step[]): void {
    // Without the last term of each value that clang gives no branch.
    const steps = all.filter(
      (step) => !step.decision || step !== step.decision.tests[this.blocksOf(step.decision)],
    );
    this.room = steps.reduce((sum, step) => sum + (step.decision ? 1 : step.most), 0);
    this.layer = new Map([[0, this.start]]);
    for (const step of steps) {
      const states = this.withExcuses();
      this.layer = new Map();
      this.room -= step.decision ? 1 : step.most;
      for (const state of states)
        if (step.decision) this.takeTest(state, step);
        else this.takeAdded(state, step);
    }
    for (const state of this.withExcuses()) if (state.next === this.blocks.length) state.after = 0;
  }

  /** How many blocks a decision has. clang uses the last term of a value as it is, with no branch. */
  private blocksOf({ kind, tests }: Decision): number {
    return tests.length - Number(kind === "value" && this.routes.graph.tables.clang);
  }

  /** The latest states, with those that follow from them by passing over blocks that have an excuse. */
  private withExcuses(): State[] {
    if (this.excusesFrom[0] === 0) return [...this.layer.values()];
    for (const state of [...this.layer.values()].sort((a, b) => a.next - b.next)) {
      for (let from = state, excuse; (excuse = this.excuses[from.next]);) {
        const known = this.layer.size;
        const to = this.move(from, from.next + 1, from.open, 0, excuse.step, excuse.isSure);
        if (!to || this.layer.size === known) break;
        from = to;
      }
    }
    return [...this.layer.values()];
  }

  /** Notes a move, and gives the state after it. Undefined if more blocks would be left than the remaining steps can take. */
  private move(
    from: State,
    next: number,
    open: Open | undefined,
    cost: number,
    step: Step,
    isSure: boolean,
    closes?: MatchMove["closes"],
  ): State | undefined {
    this.routes.budget.spend(1);
    if (this.blocks.length - next > this.room + this.excusesFrom[next]) return undefined;
    const key = open ? `${open.key};${next}` : next;
    let to = this.layer.get(key);
    if (!to) this.layer.set(key, (to = { next, open, before: Infinity, after: Infinity }));
    to.before = Math.min(to.before, from.before + cost);
    this.moves.push({ from, to, cost, step, isSure, closes });
    return to;
  }

  /** A construct takes none of the next blocks, or any number up to `most` that have its shape. */
  private takeAdded(from: State, step: Added): void {
    const { blocks, added } = this;
    if (!added.isRequired(step)) this.move(from, from.next, from.open, 0, step, false);
    for (let at = from.next, least = PROVEN; at < Math.min(blocks.length, from.next + step.most); at++) {
      const fit = added.fit(step, blocks, at);
      if (fit === NO_FIT) return;
      least = Math.min(least, fit);
      const isComplete = at + 1 === from.next + step.most && added.isAlwaysThere(step);
      this.move(from, at + 1, from.open, 0, step, least > FITS || isComplete);
    }
  }

  /** A written test takes the next block, or none if the compiler did without it. */
  private takeTest(from: State, test: Test): void {
    const { decision } = test;
    const { tests } = decision;
    const { next, open } = from;
    const cost = this.costOf(test, this.blocks.at(next));
    if (tests.length === 1) {
      this.move(from, next, open, decision.mayFold ? 0 : MISSING, test, false);
      if (cost < Infinity) this.move(from, next + 1, open, cost, test, true);
      return;
    }
    const isFirst = test === tests[0];
    const isLast = test === tests[this.blocksOf(decision) - 1];
    const outer = isFirst ? open : open!.outer;
    const opened = (taken: number[] | undefined): Open | undefined =>
      isLast
        ? outer
        : {
            taken,
            outer,
            key: `${isFirst ? `${outer?.key ?? ""}/` : open!.key}${taken ? this.mark(taken) : ""}`,
          };
    // The accounts in which the decision has lost its written shape, so that each of its terms may have a block or not.
    if (isFirst || !open!.taken) {
      const surprise = !isFirst ? 0 : decision.mayFold ? 1 : RESHAPED;
      this.move(from, next, opened(undefined), surprise, test, false);
      if (cost < Infinity) this.move(from, next + 1, opened(undefined), surprise, test, false);
    }
    // The account in which each term has a block. Their shape is checked at the last.
    if (cost === Infinity || (!isFirst && !open!.taken)) return;
    const taken = isFirst ? [next] : [...open!.taken!, next];
    const arcs = isLast ? this.trueArcsOf(decision, taken) : [];
    if (arcs)
      this.move(from, next + 1, opened(taken), cost, test, true, isLast ? { taken, arcs } : undefined);
  }

  /** What a new position adds to the key of an open decision. Only a gap needs saying, which keeps the key short. */
  private mark(taken: readonly number[]): string {
    const { length } = taken;
    return length === 1 || taken[length - 1] !== taken[length - 2] + 1
      ? `${length}:${taken[length - 1]},`
      : "";
  }

  /** Infinity if the block cannot be that of the test. */
  private costOf({ lines, decision }: Test, candidate: TestBlock | undefined): number {
    if (!candidate || candidate.line < lines.first || candidate.line > lines.last) return Infinity;
    const { routes } = this;
    const { block, line } = candidate;
    const { kind, tests } = decision;
    if (kind === "switch" ? waysOut(routes.graph, block) < 2 : routes.firstOfTwo(block) < 0) return Infinity;
    // clang gives the body of a written loop a block of its own. Only its loops over an array are a single block.
    if (kind === "loop" && routes.graph.tables.clang && routes.leadsToItself(block)) return Infinity;
    const isOneArmed =
      kind === "choice" &&
      tests.length === 1 &&
      decision.arms!.evaluated === undefined &&
      routes.hasOneArm(block);
    const isElsewhere = line < decision.lines.first || line > decision.lines.last;
    return (isElsewhere ? this.otherLineCost : 0) + (isOneArmed ? ONE_ARM : 0);
  }

  /** Undefined if the blocks do not have the shape of the decision. */
  private trueArcsOf(decision: Decision, taken: readonly number[]): (number | undefined)[] | undefined {
    const { routes } = this;
    const blocks = taken.map((at) => this.blocks[at].block);
    // clang also works out as a value the condition of a loop, and any that has temporaries.
    return (
      (blocks.length === decision.tests.length ? trueArcsOf(decision, blocks, routes) : undefined) ??
      (routes.graph.tables.clang && decision.kind !== "choice"
        ? trueArcsOfValue(decision, blocks, routes)
        : undefined)
    );
  }

  /** Works the costs out backwards from the end, which shows the moves that are part of any account, and of a cheapest one. */
  result(): Match | undefined {
    const { moves, blocks, start } = this;
    for (let i = moves.length - 1; i >= 0; i--) {
      const { from, to, cost } = moves[i];
      from.after = Math.min(from.after, cost + to.after);
    }
    if (start.after === Infinity) return undefined;
    const match: Match = {
      roles: blocks.map(() => []),
      tests: [],
      trueArcs: [],
      cost: start.after,
      isSurprising: start.after >= MISSING,
    };
    const disputed = new Set<number>();
    const agree = <T>(list: T[], at: number, value: T): void => {
      if (at in list && list[at] !== value) disputed.add(at);
      list[at] = value;
    };
    for (const move of moves) {
      const { from, to, cost, step, isSure, closes } = move;
      if (to.after === Infinity) continue;
      const isCheapest = from.before + cost + to.after === start.after;
      for (let at = from.next; at < to.next; at++) {
        match.roles[at].push(move);
        if (isCheapest) agree(match.tests, at, !step.decision ? null : isSure ? step : undefined);
      }
      if (isCheapest) closes?.taken.forEach((at, i) => agree(match.trueArcs, at, closes.arcs[i]));
    }
    for (const at of disputed) match.tests[at] = undefined;
    return match;
  }
}
