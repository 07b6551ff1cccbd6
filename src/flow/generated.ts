import { linesStart, nextRun, runBlock, runSource } from "../gcno/locations.js";
import { ARC_FAKE, ENTRY_BLOCK } from "../gcno/notes.js";
import type { FlowGraph } from "./graph.js";
import { endsInCall, hasBranches, predecessorsOf, soleSuccessor, waysOut } from "./shape.js";
import {
  CLANG_UNWINDING,
  CLEAN_UP,
  GCC_UNWINDING,
  type Survey,
  THROWING_CALL,
  WRITTEN,
} from "./unwinding.js";

/** Reused from function to function. */
let tables = tablesFor(0);

function tablesFor(blocks: number): Omit<Survey, "graph"> {
  return {
    kinds: new Uint8Array(blocks),
    firstLines: new Int32Array(blocks),
    lines: new Int32Array(blocks),
    reached: new Uint8Array(blocks),
  };
}

/**
 * Finds the blocks whose branches the compiler added for exceptions and their clean-up. The notes do not
 * say which these are, so they are known by their place in the graph. Gives the kind of each block, valid
 * until the next call, or undefined when all are `WRITTEN`.
 */
export function findGeneratedBranches(
  graph: FlowGraph,
  isClosingBrace: (line: number) => boolean,
): Uint8Array | undefined {
  if (!graph.hasThrows && !graph.tables.clang) return undefined;
  const unwinding = graph.tables.clang ? CLANG_UNWINDING : GCC_UNWINDING;
  const survey = surveyOf(graph);
  const pads = unwinding.landingPads(survey, isClosingBrace);
  if (pads.length === 0) return undefined;
  markNormalFlow(survey, pads);
  const tests = unwinding.tests(survey, pads);
  for (const block of tests) survey.kinds[block] = CLEAN_UP;
  if (tests.length > 0) markTwins(survey, tests);
  return survey.kinds;
}

function surveyOf(graph: FlowGraph): Survey {
  const { blockCount, fn } = graph;
  if (blockCount > tables.kinds.length) tables = tablesFor(2 * blockCount);
  const { kinds, reached, lines, firstLines } = tables;
  for (let block = 0; block < blockCount; block++)
    kinds[block] = reached[block] = lines[block] = firstLines[block] = 0;
  const { locations } = graph.tables;
  for (let run = fn.locationsStart, end: number; run < fn.locationsEnd; run = end) {
    const block = runBlock(locations, run);
    const start = linesStart(run);
    end = nextRun(locations, run);
    if (start === end) continue;
    lines[block] ||= -1;
    if (runSource(locations, run) !== fn.source) continue;
    firstLines[block] ||= locations[start];
    for (let at = start; at < end; at++) lines[block] = Math.max(lines[block], locations[at]);
  }
  return { graph, kinds, firstLines, lines, reached };
}

function markNormalFlow({ graph: { firstArc, to, flags }, reached }: Survey, pads: readonly number[]): void {
  // Marking the pads first keeps the search out of them.
  for (const pad of pads) reached[pad] = 1;
  const pending = [ENTRY_BLOCK];
  for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
    for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) {
      if (flags[arc] & ARC_FAKE || reached[to[arc]]) continue;
      reached[to[arc]] = 1;
      pending.push(to[arc]);
    }
  }
  for (const pad of pads) reached[pad] = 0;
}

/**
 * A temporary that is made on only one arm of `?:`, `&&` or `||`, and the memory of a `new`, are given up
 * under a flag. The flag is tested on both paths, on one line, so such an unwinding test has one twin.
 */
function markTwins(survey: Survey, unwindingTests: readonly number[]): void {
  const { graph, kinds, lines } = survey;
  const wantedOnLine = new Map<number, number>();
  for (const block of unwindingTests) {
    if (skipsCleanUp(survey, block))
      wantedOnLine.set(lines[block], (wantedOnLine.get(lines[block]) ?? 0) + 1);
  }
  for (let block = 0; wantedOnLine.size > 0 && block < graph.blockCount; block++) {
    const wanted = kinds[block] === WRITTEN && hasBranches(graph, block) ? wantedOnLine.get(lines[block]) : 0;
    if (!wanted) continue;
    if (skipsCleanUp(survey, block)) wantedOnLine.set(lines[block], wanted - 1);
    else if (!isEmptyTest(survey, block)) continue;
    kinds[block] = CLEAN_UP;
  }
}

/** The two successors of a two-way block. */
function armsOf(graph: FlowGraph, block: number): [number, number] | undefined {
  return waysOut(graph, block) === 2
    ? [graph.to[graph.firstArc[block]], graph.to[graph.firstArc[block] + 1]]
    : undefined;
}

/** Whether one arm is a call that cannot throw, or a short inlined one, and ends where the other arm begins. */
function skipsCleanUp({ graph, lines }: Survey, block: number): boolean {
  const leadsTo = (start: number, end: number): boolean => {
    const next = soleSuccessor(graph, start);
    // A lone block without a call only sets the value of `&&` or `||`.
    if (next === end) return graph.tables.clang || endsInCall(graph, start);
    return lines[start] === -1 && soleSuccessor(graph, next) === end;
  };
  const arms = armsOf(graph, block);
  return arms !== undefined && (leadsTo(arms[0], arms[1]) || leadsTo(arms[1], arms[0]));
}

/** What is left of the flag of a `new` that succeeded: a test straight after the constructor, with nothing in either arm. */
function isEmptyTest({ graph, kinds }: Survey, block: number): boolean {
  const arms = armsOf(graph, block);
  if (!arms || kinds[predecessorsOf(graph, block)[0]] !== THROWING_CALL) return false;
  const [first, second] = arms.map((arm) =>
    endsInCall(graph, arm) || predecessorsOf(graph, arm).length > 1 ? -1 : soleSuccessor(graph, arm),
  );
  return first >= 0 && first === second;
}
