import { ARC_FAKE, ARC_FALSE, ARC_TRUE } from "../gcno/notes.js";
import { ARC_THROW, type FlowGraph } from "./graph.js";
import { endsInCall, hasBranches, predecessorsOf, soleSuccessor, waysOut } from "./shape.js";

/** The block's branches are the programmer's, or it has none. */
export const WRITTEN = 0;
/** A call that returns or throws. */
export const THROWING_CALL = 1;
/** A test of which handler matches, or of whether an object needs destroying. */
export const CLEAN_UP = 2;
/** A test on the normal path that looks like one of whether an object needs destroying. */
export const LIKELY_CLEAN_UP = 3;

/** Flags for how control comes to a block. One with none is in a handler. */
export const WITHOUT_EXCEPTION = 1;
export const LANDING_PAD = 2;
/** An exception passes through it on the way to a handler, or out of the function. */
export const UNWINDS = 4;
const VISITED = 8;

/** A function's graph, with tables by block. */
export interface ExceptionFlow {
  graph: FlowGraph;
  /** Whose its branches are. */
  kinds: Uint8Array;
  /** How control comes to it. */
  reached: Uint8Array;
  /** The first line in the function's own source, or 0. */
  firstLines: Int32Array;
  /** The highest such line; -1 with only other sources' lines, 0 with none. */
  lines: Int32Array;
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

  // Follows each exception until a handler takes it. GCC ends every clean-up with a block that has
  // no line, so a call before such a block is a destructor, and any other call opens a handler.
  tests({ graph, kinds, lines, reached }, pending) {
    const { firstArc, to, flags } = graph;
    const tests: number[] = [];
    for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
      if (reached[block] & (WITHOUT_EXCEPTION | VISITED) || kinds[block] === THROWING_CALL) continue;
      reached[block] |= VISITED | UNWINDS;
      const isCall = endsInCall(graph, block);
      if (hasBranches(graph, block)) tests.push(block);
      for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) {
        if (flags[arc] & ARC_FAKE) continue;
        if (!isCall || lines[to[arc]] === 0) pending.push(to[arc]);
        else reached[block] &= ~UNWINDS;
      }
    }
    return tests;
  },
};

/** clang marks neither calls nor the arcs of exceptions. */
export const CLANG_UNWINDING: Unwinding = {
  // Its landing pads start on the function's closing brace, and only two-way blocks lead to them.
  // The return is on that line too, but goes straight to the exit.
  landingPads({ graph, kinds, firstLines, lines }, isClosingBrace) {
    const blocks = blocksOf(graph);
    const lastLine = blocks.reduce((highest, block) => Math.max(highest, lines[block]), 0);
    if (predecessorsOf(graph, graph.exit).length < 2 || !isClosingBrace(lastLine)) return [];
    const pads = blocks.filter((block) => {
      if (firstLines[block] !== lastLine || soleSuccessor(graph, block) === graph.exit) return false;
      const callers = predecessorsOf(graph, block);
      return callers.length > 0 && callers.every((caller) => waysOut(graph, caller) === 2);
    });
    for (const pad of pads) for (const caller of predecessorsOf(graph, pad)) kinds[caller] = THROWING_CALL;
    return pads;
  },

  // A test that only an exception reaches is the compiler's if it shares a line with normal code.
  tests({ graph, kinds, lines, reached }) {
    const blocks = blocksOf(graph);
    const normalLines = new Set(
      blocks.filter((block) => reached[block] & WITHOUT_EXCEPTION).map((block) => lines[block]),
    );
    return blocks.filter(
      (block) =>
        !(reached[block] & WITHOUT_EXCEPTION) &&
        kinds[block] === WRITTEN &&
        hasBranches(graph, block) &&
        normalLines.has(lines[block]),
    );
  },
};

function blocksOf({ blockCount }: FlowGraph): number[] {
  return Array.from({ length: blockCount }, (_, block) => block);
}
