import { ARC_FAKE, ARC_FALSE, ARC_TRUE, ENTRY_BLOCK } from "../gcno/notes.js";
import { ARC_BRANCH, ARC_THROW, type FlowGraph } from "./graph.js";

/** The block's branches are the programmer's, or it has none. */
export const WRITTEN = 0;
/** A call that returns or throws. */
const THROWING_CALL = 1;
/** A test made while an exception unwinds: which handler matches, or whether an object needs destroying. */
const UNWINDING = 2;
/** The same test for destroying an object, on the path without an exception. */
const CLEAN_UP = 3;

/**
 * Finds the blocks whose branches the compiler added for exceptions and their clean-up. The notes do not
 * say which these are, so they are known by their place in the graph. One instance serves a whole build.
 */
export class GeneratedBranches {
  /** Per block: `WRITTEN`, or why not. */
  private kinds = new Uint8Array(0);
  /** Per block: its highest line in the function's own source, -1 with only other sources', 0 with none. */
  private lines = new Int32Array(0);
  private firstLines = new Int32Array(0);
  /** Per block: 1 when control can reach it with no exception, 2 when it has been seen to unwind. */
  private reach = new Uint8Array(0);
  private graph!: FlowGraph;

  /** The kind of each block, valid until the next call; undefined when all are `WRITTEN`. */
  find(graph: FlowGraph): Uint8Array | undefined {
    if (!graph.hasThrows && !graph.notes.clang) return undefined;
    this.reset(graph);
    const pads = graph.notes.clang ? this.clangLandingPads() : this.landingPads();
    if (pads.length === 0) return undefined;
    this.markNormalFlow(pads);
    const tests = graph.notes.clang ? this.clangUnwindingTests() : this.unwindingTests(pads);
    for (const block of tests) this.kinds[block] = UNWINDING;
    if (tests.length > 0) this.markCleanUps(tests);
    return this.kinds;
  }

  private reset(graph: FlowGraph): void {
    const { blockCount, fn } = (this.graph = graph);
    if (blockCount > this.kinds.length) {
      this.kinds = new Uint8Array(2 * blockCount);
      this.reach = new Uint8Array(2 * blockCount);
      this.lines = new Int32Array(2 * blockCount);
      this.firstLines = new Int32Array(2 * blockCount);
    }
    const { kinds, reach, lines, firstLines } = this;
    for (let block = 0; block < blockCount; block++)
      kinds[block] = reach[block] = lines[block] = firstLines[block] = 0;
    const { locations } = graph.notes;
    for (let at = fn.locationsStart; at < fn.locationsEnd; at += 3 + locations[at + 2]) {
      const block = locations[at];
      if (locations[at + 2] === 0) continue;
      lines[block] ||= -1;
      if (locations[at + 1] !== fn.source) continue;
      firstLines[block] ||= locations[at + 3];
      for (let i = at + 3; i < at + 3 + locations[at + 2]; i++)
        lines[block] = Math.max(lines[block], locations[i]);
    }
  }

  /** The blocks at which exceptions arrive. Marks the calls that lead there. */
  private landingPads(): number[] {
    const { arcCount, flags, from, to } = this.graph;
    const pads: number[] = [];
    for (let arc = 0; arc < arcCount; arc++) {
      // A test in an endless loop has a fake arc too. From GCC 14 its arcs are marked true and false.
      if ((flags[arc] & (ARC_THROW | ARC_TRUE | ARC_FALSE)) !== ARC_THROW) continue;
      this.kinds[from[arc]] = THROWING_CALL;
      pads.push(to[arc]);
    }
    return pads;
  }

  /**
   * clang marks no arcs. Its landing pads are placed on the function's last line, are entered only from
   * two-way blocks on earlier lines, and go on to a way out of the function other than its return.
   */
  private clangLandingPads(): number[] {
    const { blockCount, exit, firstArc, firstIn, nextIn, from, to } = this.graph;
    if (firstIn[exit] < 0 || nextIn[firstIn[exit]] < 0) return [];
    const lastLine = this.lines.subarray(0, blockCount).reduce((a, b) => Math.max(a, b));
    const pads: number[] = [];
    for (let block = 0; block < blockCount; block++) {
      if (this.firstLines[block] !== lastLine || (this.waysOut(block) > 0 && to[firstArc[block]] === exit))
        continue;
      const callers: number[] = [];
      for (let arc = firstIn[block]; arc >= 0; arc = nextIn[arc]) callers.push(from[arc]);
      const isCall = (caller: number): boolean =>
        this.waysOut(caller) === 2 &&
        (this.lines[caller] < lastLine || this.kinds[caller] !== WRITTEN || pads.includes(caller));
      if (callers.length === 0 || !callers.every(isCall)) continue;
      for (const caller of callers) this.kinds[caller] = THROWING_CALL;
      pads.push(block);
    }
    return pads;
  }

  private markNormalFlow(pads: readonly number[]): void {
    const { firstArc, to, flags } = this.graph;
    const { reach } = this;
    for (const pad of pads) reach[pad] = 1;
    const pending = [ENTRY_BLOCK];
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) {
        if (flags[arc] & ARC_FAKE || reach[to[arc]]) continue;
        reach[to[arc]] = 1;
        pending.push(to[arc]);
      }
    }
    for (const pad of pads) reach[pad] = 0;
  }

  /**
   * Follows each exception from its landing pad until a handler takes it. GCC ends every clean-up with a
   * block that has no line, so a call before such a block is a destructor; any other call opens a handler.
   */
  private unwindingTests(pending: number[]): number[] {
    const { firstArc, to, flags } = this.graph;
    const tests: number[] = [];
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      if (this.reach[block] || this.kinds[block] === THROWING_CALL) continue;
      this.reach[block] = 2;
      const isCall = this.isCall(block);
      if (this.decides(block)) tests.push(block);
      for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) {
        if (!(flags[arc] & ARC_FAKE) && (!isCall || this.lines[to[arc]] === 0)) pending.push(to[arc]);
      }
    }
    return tests;
  }

  /** clang marks no calls either. A test that only an exception reaches is its own if it shares a line with normal code. */
  private clangUnwindingTests(): number[] {
    const blocks = Array.from({ length: this.graph.blockCount }, (_, block) => block);
    const normalLines = new Set(
      blocks.filter((block) => this.reach[block]).map((block) => this.lines[block]),
    );
    return blocks.filter(
      (block) =>
        !this.reach[block] &&
        this.kinds[block] === WRITTEN &&
        this.decides(block) &&
        normalLines.has(this.lines[block]),
    );
  }

  /**
   * A temporary that is made on only one arm of `?:`, `&&` or `||`, and the memory of a `new`, are given up
   * under a flag. The flag is tested on both paths, on one line, so each unwinding test has one twin.
   */
  private markCleanUps(unwindingTests: readonly number[]): void {
    const twinsWanted = new Map<number, number>();
    for (const block of unwindingTests) {
      const line = this.lines[block];
      if (this.skipsCleanUp(block)) twinsWanted.set(line, (twinsWanted.get(line) ?? 0) + 1);
    }
    for (let block = 0; twinsWanted.size > 0 && block < this.graph.blockCount; block++) {
      const wanted =
        this.kinds[block] === WRITTEN && this.decides(block) ? twinsWanted.get(this.lines[block]) : 0;
      if (!wanted) continue;
      if (this.skipsCleanUp(block)) twinsWanted.set(this.lines[block], wanted - 1);
      else if (!this.isEmptyTest(block)) continue;
      this.kinds[block] = CLEAN_UP;
    }
  }

  /** Whether one of its two arms is a short run that cannot throw, and ends where the other begins. */
  private skipsCleanUp(block: number): boolean {
    if (this.waysOut(block) !== 2) return false;
    const { firstArc, to } = this.graph;
    const [arm, join] = [to[firstArc[block]], to[firstArc[block] + 1]];
    const leadsTo = (start: number, end: number): boolean => {
      // A lone block without a call only sets the value of `&&` or `||`.
      if (this.next(start) === end) return this.graph.notes.clang || this.isCall(start);
      return this.lines[start] === -1 && this.next(this.next(start)) === end;
    };
    return leadsTo(arm, join) || leadsTo(join, arm);
  }

  /** What is left of the flag of a `new` once it has returned: a test straight after the constructor, with nothing in either arm. */
  private isEmptyTest(block: number): boolean {
    const { firstArc, firstIn, from, to } = this.graph;
    if (this.waysOut(block) !== 2 || firstIn[block] < 0 || this.kinds[from[firstIn[block]]] !== THROWING_CALL)
      return false;
    const arms = [to[firstArc[block]], to[firstArc[block] + 1]];
    const isBare = (arm: number): boolean =>
      !this.isCall(arm) && firstIn[arm] >= 0 && this.graph.nextIn[firstIn[arm]] < 0;
    return arms.every(isBare) && this.next(arms[0]) >= 0 && this.next(arms[0]) === this.next(arms[1]);
  }

  private waysOut(block: number): number {
    return this.graph.firstArc[block + 1] - this.graph.firstArc[block];
  }

  private decides(block: number): boolean {
    const { firstArc, flags } = this.graph;
    for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++)
      if (flags[arc] & ARC_BRANCH) return true;
    return false;
  }

  private isCall(block: number): boolean {
    const { firstArc, flags } = this.graph;
    for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) if (flags[arc] & ARC_FAKE) return true;
    return false;
  }

  /** The block that always follows, or -1. */
  private next(block: number): number {
    const { firstArc, flags, to } = this.graph;
    if (block < 0 || this.decides(block)) return -1;
    for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++)
      if (!(flags[arc] & ARC_FAKE)) return to[arc];
    return -1;
  }
}
