import { linesStart, nextRun, runBlock, runSource } from "../gcno/locations.js";
import { ARC_FAKE, ENTRY_BLOCK } from "../gcno/notes.js";
import type { FlowGraph } from "./graph.js";
import { endsInCall, hasBranches, predecessorsOf, soleSuccessor, waysOut } from "./shape.js";
import {
  CLANG_UNWINDING,
  CLEAN_UP,
  type ExceptionFlow,
  GCC_UNWINDING,
  LANDING_PAD,
  FLAG_TEST,
  MAY_UNWIND,
  THROWING_CALL,
  WITHOUT_EXCEPTION,
  WRITTEN,
} from "./unwinding.js";

/** Reused from function to function. */
let tables = tablesFor(0);

function tablesFor(blocks: number): Omit<ExceptionFlow, "graph" | "isCertain"> {
  return {
    kinds: new Uint8Array(blocks),
    firstLines: new Int32Array(blocks),
    lastLines: new Int32Array(blocks),
    lines: new Int32Array(blocks),
    reached: new Uint8Array(blocks),
  };
}

/**
 * Finds the blocks and branches that the compiler added for exceptions and their clean-up. The notes do not say which
 * these are, so they are known by their place in the graph. The result is valid until the next call, and is undefined
 * for a function that no exception enters.
 */
export function findExceptionFlow(
  graph: FlowGraph,
  isClosingBrace: (line: number) => boolean,
): ExceptionFlow | undefined {
  if (!graph.hasThrows && !graph.tables.clang) return undefined;
  const unwinding = graph.tables.clang ? CLANG_UNWINDING : GCC_UNWINDING;
  const flow = blankFlow(graph);
  const pads = unwinding.landingPads(flow, isClosingBrace);
  if (pads.length === 0)
    return flow.kinds.subarray(0, graph.blockCount).includes(MAY_UNWIND)
      ? { ...flow, isCertain: false }
      : undefined;
  markNormalFlow(flow, pads);
  const { kinds, reached } = flow;
  const tests = unwinding.tests(flow, pads);
  for (const block of tests) kinds[block] = CLEAN_UP;
  for (let block = 0; graph.tables.clang && block < graph.blockCount; block++) {
    const unwinds = !(reached[block] & WITHOUT_EXCEPTION) && hasBranches(graph, block);
    if (!flow.isCertain && (unwinds || kinds[block] === THROWING_CALL)) kinds[block] = MAY_UNWIND;
    else if (unwinds && kinds[block] === WRITTEN) tests.push(block);
  }
  if (tests.length > 0) markFlagTests(flow, tests);
  return flow;
}

/** The tables with each block's lines filled in, and nothing yet known of exceptions. */
function blankFlow(graph: FlowGraph): ExceptionFlow {
  const { blockCount, fn } = graph;
  if (blockCount > tables.kinds.length) tables = tablesFor(2 * blockCount);
  const { kinds, reached, lines, firstLines, lastLines } = tables;
  for (let block = 0; block < blockCount; block++)
    kinds[block] = reached[block] = lines[block] = firstLines[block] = lastLines[block] = 0;
  const { locations } = graph.tables;
  for (let run = fn.locationsStart, end: number; run < fn.locationsEnd; run = end) {
    const block = runBlock(locations, run);
    const start = linesStart(run);
    end = nextRun(locations, run);
    if (start === end) continue;
    lines[block] ||= -1;
    if (runSource(locations, run) !== fn.source) continue;
    firstLines[block] ||= locations[start];
    lastLines[block] = locations[end - 1];
    for (let at = start; at < end; at++) lines[block] = Math.max(lines[block], locations[at]);
  }
  return { graph, kinds, firstLines, lastLines, lines, reached, isCertain: true };
}

/** Marks the blocks that control reaches from the entry without an exception. */
function markNormalFlow(
  { graph: { firstArc, to, flags }, reached }: ExceptionFlow,
  pads: readonly number[],
): void {
  // Marking the pads first keeps the search out of them.
  for (const pad of pads) reached[pad] = LANDING_PAD;
  const pending = [ENTRY_BLOCK];
  for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
    for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) {
      if (flags[arc] & ARC_FAKE || reached[to[arc]]) continue;
      reached[to[arc]] = WITHOUT_EXCEPTION;
      pending.push(to[arc]);
    }
  }
}

/**
 * Marks the compiler's tests of hidden flags. A temporary that is made on only one arm of `?:`, `&&` or `||` is
 * destroyed only if a flag says that it was made, and the memory of a `new` is freed likewise. The flag is tested both
 * while an exception unwinds and on the normal path, on the same line. So each of `unwindingTests` that skips a
 * clean-up accounts for one such test on the normal path.
 */
function markFlagTests(flow: ExceptionFlow, unwindingTests: readonly number[]): void {
  const { graph, kinds, lines, reached } = flow;
  const wantedOnLine = new Map<number, number>();
  for (const block of unwindingTests) {
    if (skipsCleanUp(flow, block)) wantedOnLine.set(lines[block], (wantedOnLine.get(lines[block]) ?? 0) + 1);
  }
  for (let block = 0; wantedOnLine.size > 0 && block < graph.blockCount; block++) {
    const isNormal = kinds[block] === WRITTEN && (reached[block] & WITHOUT_EXCEPTION || !graph.tables.clang);
    const wanted = isNormal && hasBranches(graph, block) ? wantedOnLine.get(lines[block]) : 0;
    if (!wanted) continue;
    if (skipsCleanUp(flow, block)) wantedOnLine.set(lines[block], wanted - 1);
    else if (!isEmptyTest(flow, block)) continue;
    kinds[block] = FLAG_TEST;
  }
}

/** The two successors of a two-way block. */
function armsOf(graph: FlowGraph, block: number): [number, number] | undefined {
  return waysOut(graph, block) === 2
    ? [graph.to[graph.firstArc[block]], graph.to[graph.firstArc[block] + 1]]
    : undefined;
}

/** Whether one arm is a call that cannot throw, or a short inlined one, and ends where the other arm begins. */
function skipsCleanUp({ graph, lines }: ExceptionFlow, block: number): boolean {
  const leadsTo = (start: number, end: number): boolean => {
    const next = soleSuccessor(graph, start);
    // A lone block without a call only sets the value of `&&` or `||`.
    if (next === end) return graph.tables.clang || endsInCall(graph, start);
    return lines[start] === -1 && soleSuccessor(graph, next) === end;
  };
  const arms = armsOf(graph, block);
  return arms !== undefined && (leadsTo(arms[0], arms[1]) || leadsTo(arms[1], arms[0]));
}

/**
 * Whether a block tests the flag of a `new` that succeeded: it comes straight after the constructor, and has nothing in
 * either arm.
 */
function isEmptyTest({ graph, kinds }: ExceptionFlow, block: number): boolean {
  const arms = armsOf(graph, block);
  if (!arms || kinds[predecessorsOf(graph, block)[0]] !== THROWING_CALL) return false;
  const [first, second] = arms.map((arm) =>
    endsInCall(graph, arm) || predecessorsOf(graph, arm).length > 1 ? -1 : soleSuccessor(graph, arm),
  );
  return first >= 0 && first === second;
}
