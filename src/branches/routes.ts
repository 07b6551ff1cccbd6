// Where the branches of a test lead. A compiler numbers blocks in the order that it lays them out, so the blocks of
// one expression lie together, and no search needs to leave them.
import type { FlowGraph } from "../flow/graph.js";
import { endsInCall, soleSuccessor, waysOut } from "../flow/shape.js";
import { LANDING_PAD } from "../flow/unwinding.js";
import { ARC_FAKE } from "../gcno/notes.js";
import type { Budget } from "../source/c/token.js";

/** How many blocks that do nothing but jump may lie on one way. */
const MOST_JUMPS = 3;

export class Routes {
  /** `reached` says for each block whether an exception arrives there. It is undefined where none can. */
  constructor(
    readonly graph: FlowGraph,
    private readonly reached: Uint8Array | undefined,
    public budget: Budget,
  ) {}

  /** The first of a block's two arcs, the other being next to it; -1 if it does not have two. */
  firstOfTwo(block: number): number {
    const { graph } = this;
    const isEndless = waysOut(graph, block) === 3 && graph.flags[graph.firstArc[block]] & ARC_FAKE;
    return waysOut(graph, block) === 2 || isEndless ? graph.firstArc[block + 1] - 2 : -1;
  }

  /** Whether all that follows an arc comes to `goal` before any later block, unless it throws or never returns. */
  leadsTo(arc: number, goal: number): boolean {
    return this.follow(arc, goal) === "arrives";
  }

  private follow(arc: number, goal: number): "arrives" | "leaves" | "never returns" {
    const { graph, reached } = this;
    const { firstArc, to, flags, marks } = graph;
    if (to[arc] === goal) return "arrives";
    const start = graph.from[arc];
    const mark = graph.newMark();
    marks[start] = mark;
    const pending = [to[arc]];
    let arrives = false;
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      this.budget.spend(1);
      if (block === goal) arrives = true;
      if (block === goal || marks[block] === mark) continue;
      if (block < start || block > goal) return "leaves";
      marks[block] = mark;
      for (let next = firstArc[block]; next < firstArc[block + 1]; next++)
        if (!(flags[next] & ARC_FAKE) && !(reached && reached[to[next]] & LANDING_PAD))
          pending.push(to[next]);
    }
    return arrives ? "arrives" : "never returns";
  }

  /** Whether a block's branches all come together again by `goal`, but for those that loop or never return. */
  rejoinsBy(block: number, goal: number): boolean {
    const { firstArc, flags } = this.graph;
    let arrives = false;
    for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) {
      if (flags[arc] & ARC_FAKE) continue;
      const end = this.follow(arc, goal);
      if (end === "leaves") return false;
      arrives ||= end === "arrives";
    }
    return arrives;
  }

  /** Whether one of a block's two arcs goes straight back to its start. */
  leadsToItself(block: number): boolean {
    const first = this.firstOfTwo(block);
    return this.graph.to[first] === block || this.graph.to[first + 1] === block;
  }

  /** Whether a test lacks an arm: one of its two arcs goes straight to a block where other ways meet. */
  hasOneArm(block: number): boolean {
    const { to, firstIn, nextIn } = this.graph;
    const first = this.firstOfTwo(block);
    return nextIn[firstIn[to[first]]] >= 0 || nextIn[firstIn[to[first + 1]]] >= 0;
  }

  /**
   * Of a block's two arcs, the one to the code that is laid out first. Undefined if that code only jumps past the
   * other arc's, since clean-up on the way out looks the same.
   */
  onwardArc(first: number): number | undefined {
    const { to } = this.graph;
    const [early, late] = to[first] < to[first + 1] ? [first, first + 1] : [first + 1, first];
    return to[early] > this.graph.from[first] && this.afterJump(to[early]) > to[late] ? undefined : early;
  }

  /** How many jumps it takes for two arcs to meet; Infinity if they do not. */
  distance(arc: number, other: number): number {
    const { to } = this.graph;
    let least = Infinity;
    for (let a = to[arc], i = 0; a >= 0 && i <= MOST_JUMPS; a = this.afterJump(a), i++)
      for (let b = to[other], j = 0; b >= 0 && j <= MOST_JUMPS && i + j < least; b = this.afterJump(b), j++)
        if (a === b) least = i + j;
    return least;
  }

  /** The block that follows one which neither tests nor calls; otherwise -1. */
  private afterJump(block: number): number {
    const next = endsInCall(this.graph, block) ? -1 : soleSuccessor(this.graph, block);
    // clang also leads a call that never returns to the exit, so two ways that both end there have not met.
    return next === this.graph.exit ? -1 : next;
  }

  /** Whether two tests are joined as the terms of `&&` or `||` are: one arc of the first leads to the second, and its other arc to where one of the second's does. */
  areChained(first: number, second: number): boolean {
    const [a, b] = [this.firstOfTwo(first), this.firstOfTwo(second)];
    if (a < 0 || b < 0) return false;
    const isChain = (onward: number, shortCircuit: number): boolean =>
      (this.distance(shortCircuit, b) === 0 || this.distance(shortCircuit, b + 1) === 0) &&
      this.leadsTo(onward, second);
    return isChain(a, a + 1) || isChain(a + 1, a);
  }
}
