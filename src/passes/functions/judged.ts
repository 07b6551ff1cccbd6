import { ARC_BRANCH, type FlowGraph } from "../../flow/graph.js";
import type { Outcome, Span } from "../../coverage/model.js";
import type { MeasuredFunction } from "../../measure/measurement.js";

/** A measured function on its way through the passes. They add marks, each a reason in words, and remove nothing. */
export interface JudgedFunction extends MeasuredFunction {
  /** The absolute path of the source that it starts in. */
  path: string;
  /** Loaded with its plan. It has no counts, as no verdict depends on them. */
  graph: FlowGraph;
  /** For each instance, the `id` of the function that it counts towards. */
  ids: string[];
  /** True for code that the compiler moved out of another function. It has lines and branches, but no calls. */
  isPart: boolean;
  /** Why all of it is left out. No further pass sees it. */
  leftOut: string | undefined;
  /** By arc, why that branch is left out. */
  branchesLeftOut: (string | undefined)[] | undefined;
  /** By the position of a row in the plan, why that line is left out. */
  linesLeftOut: Map<number, string> | undefined;
  /** By arc, what that branch is in the source. */
  outcomes: (Outcome | undefined)[] | undefined;
  /** By the block of an MC/DC condition, where its terms are. */
  terms: Map<number, Span[]> | undefined;
}

export type FunctionPass = (fn: JudgedFunction) => void;

/** The first reason that a branch is given stands. */
export function leaveOutBranch(fn: JudgedFunction, arc: number, reason: string): void {
  (fn.branchesLeftOut ??= new Array<string | undefined>(fn.graph.arcCount))[arc] ??= reason;
}

export function leaveOutBranchesOf(fn: JudgedFunction, block: number, reason: string): void {
  const { firstArc } = fn.graph;
  for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) leaveOutBranch(fn, arc, reason);
}

/** Whether a block has a branch that no pass has left out so far. */
export function stillBranches(
  { graph: { firstArc, flags }, branchesLeftOut }: JudgedFunction,
  block: number,
): boolean {
  for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++)
    if (flags[arc] & ARC_BRANCH && !branchesLeftOut?.[arc]) return true;
  return false;
}
