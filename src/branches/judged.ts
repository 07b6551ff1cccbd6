// A function as the passes see it: its plan and graph, and the marks that they put on it.
import type { Outcome, Span } from "../coverage/model.js";
import { ARC_BRANCH, type FlowGraph } from "../flow/graph.js";
import { DECIDES, entriesStart, entryBlock, nextRow, rowLine, rowSource } from "../flow/line-rows.js";
import { hasBranches } from "../flow/shape.js";
import type { ExceptionFlow } from "../flow/unwinding.js";
import type { MeasuredFunction } from "../measure/measurement.js";
import { isCxxUnit, type Syntax, syntaxOf } from "../source/languages.js";
import type { Witness } from "./witness.js";

/** A block that ends in a test, and so has branches. */
export interface TestBlock {
  block: number;
  /** The line of the test, which is the block's last in the function's own source. gcov uses its highest line instead. */
  line: number;
  /** Whether the last line that the notes give it is in a library, whose code was inlined. */
  endsInLibrary: boolean;
}

/** A lambda of the project's that exists only as a line inlined into a library's function. */
export interface InlinedLambda {
  /** Gives its `id` from the name of the instance that holds it. */
  idOf: (name: string) => string;
  /** The position of its row in the plan, and how many rows come before that. */
  row: number;
  index: number;
}

/** The source that a function starts in. Its suffix is read once, and not for each function. */
export interface SourceKind {
  /** Absolute. */
  path: string;
  language: Syntax;
  isCxxUnit: boolean;
}

export function sourceKind(path: string): SourceKind {
  return { path, language: syntaxOf(path), isCxxUnit: isCxxUnit(path) };
}

/** A measured function on its way through the passes. They add marks, each with its witness, and remove nothing. */
export interface JudgedFunction extends MeasuredFunction, SourceKind {
  /** Loaded with its plan. It has no counts, as no verdict depends on them. */
  graph: FlowGraph;
  /** For each instance, the `id` of the function that it counts towards. */
  ids: string[];
  /** True for code that the compiler moved out of another function. It has lines and branches, but no calls. */
  isPart: boolean;
  /** True for a part that has no text, such as an implicit constructor. It may still hold code that was written. */
  isImplicit: boolean;
  /** The function whose text holds it: itself, or the one that it was moved out of. */
  host: MeasuredFunction;
  /** By block, how control comes to it, as `flow/unwinding.ts` says. Undefined unless an exception enters for certain. */
  reached: Uint8Array | undefined;
  /** What each block has to do with exceptions, also where that is not certain. */
  exceptions: ExceptionFlow | undefined;
  /** By block, 1 if it has a line in any source. `blocksWithLines` fills it in. */
  hasLines: Uint8Array | undefined;
  /** Whether the same text was compiled to other tests too, so that their branches can only be joined by name. */
  differsFromVariants: boolean;
  /** Why all of it is left out. No further pass sees it. */
  leftOut: Witness | undefined;
  /** By arc, why that branch is left out. */
  branchesLeftOut: (Witness | undefined)[] | undefined;
  /** By the position of a row in the plan, why that line is left out. */
  linesLeftOut: Map<number, Witness> | undefined;
  /** The positions of the rows that this function does not count, because a lambda on the same line does. */
  linesOfLambdas: Set<number> | undefined;
  /** For a library's function that has a lambda of the project's inlined. */
  standsFor: InlinedLambda | undefined;
  /** By the position of a row, the block whose count is to stand in place of gcov's. */
  linesCountedBy: Map<number, number> | undefined;
  /** By block, the line of the own source that its branches are shown on, where that is not gcov's. */
  branchLines: Map<number, number> | undefined;
  /** By a line of the own source, the blocks whose branches are shown there though the notes give them no line. */
  testsWithoutLine: Map<number, TestBlock[]> | undefined;
  /** By arc, what that branch is in the source. */
  outcomes: (Outcome | undefined)[] | undefined;
  /**
   * By a line of the own source, the code that counts as one more branch there because it shares the line: a handler, the
   * label of a computed `goto`, or an inlined lambda. Each has its first block, whose runs are the branch's count.
   */
  handlers: Map<number, { block: number; outcome: Outcome | null }[]> | undefined;
  /** By arc, for the branches that show as missed but may have been taken: the line on which clang lost a counter. */
  uncertainMisses: Map<number, number> | undefined;
  /** The decisions that were compiled without a branch. */
  unmeasured: Span[] | undefined;
  /** By the block of an MC/DC condition, where its terms are. */
  terms: Map<number, Span[]> | undefined;
}

export type FunctionPass = (fn: JudgedFunction) => void;

export function unjudged(measured: MeasuredFunction, source: SourceKind, graph: FlowGraph): JudgedFunction {
  const { plan, instances } = measured;
  return {
    plan,
    instances,
    path: source.path,
    language: source.language,
    isCxxUnit: source.isCxxUnit,
    graph: graph.load(plan, plan),
    ids: instances.map(({ name }) => name),
    isPart: false,
    isImplicit: false,
    host: measured,
    reached: undefined,
    exceptions: undefined,
    hasLines: undefined,
    differsFromVariants: false,
    leftOut: undefined,
    branchesLeftOut: undefined,
    linesLeftOut: undefined,
    linesOfLambdas: undefined,
    standsFor: undefined,
    linesCountedBy: undefined,
    branchLines: undefined,
    testsWithoutLine: undefined,
    outcomes: undefined,
    handlers: undefined,
    uncertainMisses: undefined,
    unmeasured: undefined,
    terms: undefined,
  };
}

export function isCxx(fn: JudgedFunction): boolean {
  return fn.isCxxUnit || fn.host.instances[0].name.startsWith("_Z");
}

/** Whether the branches of an entry's block are shown on the entry's row. */
export function decidesOn({ plan, branchLines }: JudgedFunction, row: number, entry: number): boolean {
  const line =
    branchLines && rowSource(plan.rows, row) === plan.source ? branchLines.get(entryBlock(entry)) : undefined;
  return line === undefined ? (entry & DECIDES) !== 0 : line === rowLine(plan.rows, row);
}

const NO_BLOCKS: readonly number[] = [];

/** The blocks whose branches are shown on a row. */
export function blocksDecidingOn(fn: JudgedFunction, row: number): readonly number[] {
  const { rows, source } = fn.plan;
  let blocks: number[] | undefined;
  for (let at = entriesStart(row), end = nextRow(rows, row); at < end; at++) {
    const block = entryBlock(rows[at]);
    if (hasBranches(fn.graph, block) && decidesOn(fn, row, rows[at])) (blocks ??= []).push(block);
  }
  if (fn.testsWithoutLine && rowSource(rows, row) === source)
    for (const { block } of fn.testsWithoutLine.get(rowLine(rows, row)) ?? []) (blocks ??= []).push(block);
  return blocks ?? NO_BLOCKS;
}

/** The first witness that a branch is given stands. */
export function leaveOutBranch(fn: JudgedFunction, arc: number, witness: Witness): void {
  (fn.branchesLeftOut ??= new Array<Witness | undefined>(fn.graph.arcCount))[arc] ??= witness;
}

export function leaveOutBranchesOf(fn: JudgedFunction, block: number, witness: Witness): void {
  const { firstArc } = fn.graph;
  for (let arc = firstArc[block]; arc < firstArc[block + 1]; arc++) leaveOutBranch(fn, arc, witness);
}

/** Whether a block has a branch that no pass has left out so far. */
export function stillBranches({ graph, branchesLeftOut }: JudgedFunction, block: number): boolean {
  if (!hasBranches(graph, block)) return false;
  if (!branchesLeftOut) return true;
  for (let arc = graph.firstArc[block]; arc < graph.firstArc[block + 1]; arc++)
    if (graph.flags[arc] & ARC_BRANCH && !branchesLeftOut[arc]) return true;
  return false;
}
