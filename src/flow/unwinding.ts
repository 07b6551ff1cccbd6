// How the paths of C++ exceptions look in the graphs of GCC and of clang. A *landing pad* is the block where an
// exception arrives from a call; from there it *unwinds* through destructors, to a handler or out of the function.
// `exceptions.ts` uses these rules.
import { ARC_FAKE, ARC_FALSE, ARC_TRUE } from "../gcno/notes.js";
import { ARC_THROW, type FlowGraph } from "./graph.js";
import {
  endsInCall,
  hasBranches,
  neverReturns,
  passesExceptionOn,
  predecessorsOf,
  soleSuccessor,
  waysOut,
} from "./shape.js";

/** The first of the values of `ExceptionFlow.kinds`. The block's branches are the programmer's, or it has none. */
export const WRITTEN = 0;
/** A call that returns or throws. */
export const THROWING_CALL = 1;
/** A test of which handler matches, or of whether an object needs destroying. */
export const CLEAN_UP = 2;
/** A test on the normal path that skips a destructor, as one on the same line does while an exception unwinds. */
export const FLAG_TEST = 3;
/**
 * In doubt: a call that may throw, or a test that only an exception reaches. It is the programmer's if the source has a
 * decision for it.
 */
export const MAY_UNWIND = 4;

/**
 * The first of the flags of `ExceptionFlow.reached`: control comes here without an exception. A block with no flag is
 * in a handler.
 */
export const WITHOUT_EXCEPTION = 1;
export const LANDING_PAD = 2;
/** An exception passes through it on the way to a handler, or out of the function. */
export const UNWINDS = 4;
const VISITED = 8;
/** A handler may start here. With clang, it is the last block before any test on the way from a landing pad. */
export const OPENS_HANDLER = 16;

/** How many blocks without a test are followed, one after another. */
const LONGEST_CHAIN = 64;

/** A function's graph, with tables by block. */
export interface ExceptionFlow {
  graph: FlowGraph;
  /** What its branches are: `WRITTEN`, `THROWING_CALL` and so on. */
  kinds: Uint8Array;
  /** How control comes to it: `WITHOUT_EXCEPTION`, `LANDING_PAD` and so on. */
  reached: Uint8Array;
  /** The first line in the function's own source, or 0. */
  firstLines: Int32Array;
  /** The last such line. */
  lastLines: Int32Array;
  /** The highest such line; -1 with only other sources' lines, 0 with none. */
  lines: Int32Array;
  /** False where the landing pads could also be arms that never return. Then `kinds` only has `MAY_UNWIND`. */
  isCertain: boolean;
}

/** How one compiler's exception paths are recognized. */
export interface Unwinding {
  /** The blocks at which exceptions arrive. Marks the calls that lead there. */
  landingPads(flow: ExceptionFlow, isClosingBrace: (line: number) => boolean): number[];
  /** The tests that the compiler makes while an exception unwinds. Marks the blocks that are known to unwind. */
  tests(flow: ExceptionFlow, pads: number[]): number[];
}

export const GCC_UNWINDING: Unwinding = {
  landingPads({ graph: { arcCount, flags, from, to }, kinds }) {
    const pads: number[] = [];
    for (let arc = 0; arc < arcCount; arc++) {
      // A test in an endless loop has a fake arc too. From GCC 14 its arcs are marked true and false.
      if ((flags[arc] & (ARC_THROW | ARC_TRUE | ARC_FALSE)) !== ARC_THROW) continue;
      kinds[from[arc]] = THROWING_CALL;
      pads.push(to[arc]);
    }
    return pads;
  },

  // Follows each exception until a handler takes it. A call on the way is either a destructor or the start of a
  // handler. It is a destructor if it lies in another source, or if it leads to a block that has no line or passes the
  // exception on, as GCC ends every clean-up with such a block.
  tests({ graph, kinds, lines, reached }, pending) {
    const { firstArc, to, flags } = graph;
    const isCleanUp = (next: number): boolean => {
      if (lines[next] === 0 || reached[next] & UNWINDS) return true;
      for (let steps = 0; next >= 0 && steps < LONGEST_CHAIN; next = soleSuccessor(graph, next), steps++)
        if (passesExceptionOn(graph, next)) return !(reached[next] & WITHOUT_EXCEPTION);
      return false;
    };
    const tests: number[] = [];
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      if (reached[block] & (WITHOUT_EXCEPTION | VISITED) || kinds[block] === THROWING_CALL) continue;
      reached[block] |= VISITED | UNWINDS;
      const isCall = endsInCall(graph, block);
      if (hasBranches(graph, block)) tests.push(block);
      for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) {
        if (flags[arc] & ARC_FAKE) continue;
        if (!isCall || lines[block] <= 0 || isCleanUp(to[arc])) pending.push(to[arc]);
        else reached[block] = (reached[block] & ~UNWINDS) | OPENS_HANDLER;
      }
    }
    return tests;
  },
};

/** clang marks neither calls nor the arcs of exceptions. */
export const CLANG_UNWINDING: Unwinding = {
  // clang's landing pads start on the line of the function's closing brace, and only two-way blocks lead to them.
  landingPads(flow, isClosingBrace) {
    const { graph, kinds, firstLines } = flow;
    const blocks = blocksOf(graph);
    const candidates = blocks.filter((block) => {
      const callers = predecessorsOf(graph, block);
      return callers.length > 0 && callers.every((caller) => waysOut(graph, caller) === 2);
    });
    const highestStart = (some: number[]): number =>
      some.reduce((highest, block) => Math.max(highest, firstLines[block]), 0);
    const lastLine = highestStart(candidates);
    flow.isCertain = lastLine === highestStart(blocks) && lastLine > 0 && isClosingBrace(lastLine);
    const ends = earliestEnds(graph);
    // Whether the block can only leave the function later than its caller's other arm can: by a rethrow, not the
    // return.
    const leavesOtherwise = (pad: number): boolean =>
      predecessorsOf(graph, pad).some((caller) => {
        const first = graph.firstArc[caller];
        return ends[pad] > ends[graph.to[first] + graph.to[first + 1] - pad];
      });
    // The function's normal end is on the closing brace too, but stays there. A pad goes on to code on earlier lines.
    const goesBack = (pad: number): boolean => {
      for (
        let block = pad, steps = 0;
        block >= 0 && steps < LONGEST_CHAIN;
        block = soleSuccessor(graph, block), steps++
      )
        if (flow.lastLines[block] > 0 && flow.lastLines[block] < lastLine) return true;
      return false;
    };
    const pads = candidates.filter((block) =>
      flow.isCertain
        ? firstLines[block] === lastLine && (leavesOtherwise(block) || goesBack(block))
        : leavesOtherwise(block) &&
          (firstLines[block] >= lastLine || firstLines[block] === graph.fn.startLine),
    );
    const isPad = new Set(pads);
    // In a `noexcept` function, the pad is one block at the end that terminates the program. It has the line of the
    // first call that leads to it.
    for (const block of candidates) {
      const callers = predecessorsOf(graph, block);
      const isLate = callers.some((caller) => flow.lastLines[caller] >= flow.lastLines[block]);
      if (neverReturns(graph, block) && isLate && leavesOtherwise(block))
        for (const caller of callers) kinds[caller] = isPad.has(caller) ? THROWING_CALL : MAY_UNWIND;
    }
    for (const pad of pads) for (const caller of predecessorsOf(graph, pad)) kinds[caller] = THROWING_CALL;
    return pads;
  },

  // clang's graph does not tell the tests of clean-up from those in a handler; only the source does. So this gives no
  // tests, and only marks where a handler may start.
  tests({ graph, reached }, pads) {
    for (const pad of pads) {
      let block = pad;
      for (
        let next, steps = 0;
        steps < LONGEST_CHAIN && (next = soleSuccessor(graph, block)) > graph.exit;
        steps++
      ) {
        if (reached[next] & WITHOUT_EXCEPTION) break;
        block = next;
      }
      if (soleSuccessor(graph, block) !== graph.exit) reached[block] |= OPENS_HANDLER;
    }
    return [];
  },
};

/**
 * By block, the earliest of the blocks that leave the function and can be reached from it. clang lays out the one
 * that returns before those that rethrow or terminate.
 */
function earliestEnds(graph: FlowGraph): Int32Array {
  const ends = new Int32Array(graph.blockCount).fill(graph.blockCount);
  for (const end of predecessorsOf(graph, graph.exit).sort((a, b) => a - b)) {
    const pending = [end];
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      if (ends[block] <= end) continue;
      ends[block] = end;
      for (const before of predecessorsOf(graph, block)) pending.push(before);
    }
  }
  return ends;
}

function blocksOf({ blockCount }: FlowGraph): number[] {
  return Array.from({ length: blockCount }, (_, block) => block);
}
