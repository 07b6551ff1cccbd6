import { cached } from "../../base/lists.js";
import { type FunctionPass, type JudgedFunction, leaveOutBranch } from "../../branches/judged.js";
import { covers } from "../../coverage/exclude.js";
import { dominance, type Dominates } from "../../flow/dominators.js";
import { copyFlow } from "../../flow/function-flow.js";
import { ARC_BRANCH } from "../../flow/graph.js";
import { entriesStart, entryBlock, LISTED, nextRow, rowLine, rowSource } from "../../flow/line-rows.js";
import { searchFlow } from "../../flow/search.js";
import { hasBranches, predecessorsOf, soleSuccessor } from "../../flow/shape.js";
import { UNWINDS } from "../../flow/unwinding.js";
import type { FunctionPassContext } from "../context.js";

/** Flags for the lines of a block. */
const [EXCLUDED, KEPT, MARKED_AS_TARGET] = [1, 2, 4];
/** The search takes time by the square of a function's size. Past this much work, its remaining branches stay counted. */
const MOST_STEPS = 1e8;

/** Leaves out a branch that leads only into excluded lines, or into a line whose marker asks for that. */
export function excludedTargets({ exclusions, options }: FunctionPassContext): FunctionPass {
  const known = new Map<string, ((line: number) => number) | undefined>();
  const flagsByLine = (path: string): ((line: number) => number) | undefined => {
    const { lines = [], unreachable = [], branchTargets = [] } = exclusions.markersOf(path) ?? {};
    const excluded = [
      ...lines,
      ...unreachable,
      ...exclusions.linesMatching(path, options.excludeLinesByPattern),
    ];
    if (excluded.length + branchTargets.length === 0) return undefined;
    const [isExcluded, isTarget] = [covers(excluded), covers(branchTargets)];
    return (line) => (isExcluded(line) ? EXCLUDED : KEPT) | (isTarget(line) ? MARKED_AS_TARGET : 0);
  };
  return (fn) => {
    const flagsOf = fn.graph.hasTests ? cached(known, fn.path, () => flagsByLine(fn.path)) : undefined;
    if (flagsOf) markBranches(fn, flagsByBlock(fn, flagsOf));
  };
}

function flagsByBlock(
  { plan, graph, reached }: JudgedFunction,
  flagsOf: (line: number) => number,
): Uint8Array {
  const flags = new Uint8Array(graph.blockCount);
  for (let { rows, rowsStart: row } = plan; row < plan.rowsEnd; row = nextRow(rows, row)) {
    const ofLine = rowSource(rows, row) === plan.source ? flagsOf(rowLine(rows, row)) : KEPT;
    for (const entry of rows.subarray(entriesStart(row), nextRow(rows, row)))
      if (entry & LISTED && !(reached && reached[entryBlock(entry)] & UNWINDS))
        flags[entryBlock(entry)] |= ofLine;
  }
  return flags;
}

function markBranches(fn: JudgedFunction, lineFlags: Uint8Array): void {
  const { graph } = fn;
  let dominates: Dominates | undefined;
  for (let arc = 0, steps = 0; arc < graph.arcCount && steps < MOST_STEPS; arc++) {
    if (!(graph.flags[arc] & ARC_BRANCH) || fn.branchesLeftOut?.[arc]) continue;
    const first = graph.to[arc];
    const target = lineFlags[first] === 0 ? soleSuccessor(graph, first) : first;
    if (target < 0) continue;
    if (lineFlags[target] & MARKED_AS_TARGET) leaveOutBranch(fn, arc, { kind: "marker", on: "target" });
    if (lineFlags[target] !== EXCLUDED) continue;
    steps += graph.blockCount;
    if (!dominates) {
      const flow = copyFlow(graph);
      dominates = dominance(flow, searchFlow(flow));
    }
    if (isExcludedArm(fn, target, lineFlags, dominates))
      leaveOutBranch(fn, arc, { kind: "marker", on: "lines" });
  }
}

/** Whether no other kept code runs on into the block, and all that lies behind it alone is excluded. */
function isExcludedArm(
  { graph }: JudgedFunction,
  start: number,
  lineFlags: Uint8Array,
  dominates: Dominates,
): boolean {
  const runsOn = (block: number): boolean => !hasBranches(graph, block) && (lineFlags[block] & KEPT) !== 0;
  return (
    !predecessorsOf(graph, start).some(runsOn) &&
    !lineFlags.some((flags, block) => flags & KEPT && dominates(start, block))
  );
}
