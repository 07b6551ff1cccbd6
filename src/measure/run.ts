import type { Run } from "../build/load.js";
import { FlowGraph } from "../flow/graph.js";
import { nextRow } from "../flow/line-rows.js";
import { lineCount } from "../flow/lines.js";
import { type ConditionOutcomes, conditionsOf, pathsTaken } from "../flow/outcomes.js";
import { solveFlow } from "../flow/solve.js";
import { COUNTER_ARCS, spanOf } from "../gcda/counts.js";
import { ENTRY_BLOCK } from "../gcno/notes.js";
import type { FunctionPlan } from "./function-plans.js";
import type { ObjectPlan } from "./object-plan.js";

/** What one function did in one run, or in several together. No count is negative. */
export interface FunctionFacts {
  calls: number;
  /** By arc, as `FlowGraph` numbers them. */
  arcCounts: number[];
  /** For each row of the plan, in order. */
  lineCounts: number[];
  /** By block. Undefined unless the build used `-fcondition-coverage`. */
  conditions: Map<number, ConditionOutcomes> | undefined;
  /** Bit N is set when prime path N was taken. */
  paths: bigint;
}

export interface RunFacts {
  /** The name of the run's counts file. */
  label: string;
  /** In the order of the plan's functions; undefined for one that did not run. */
  functions: (FunctionFacts | undefined)[];
  /** False when the counters contradict one another, as they do after threads raced on them. */
  addsUp: boolean;
}

/** Solves one run of an object. `scratch` is memory to work in. */
export function solveRun(plan: ObjectPlan, { counts, matched }: Run, scratch: FlowGraph): RunFacts {
  const facts: RunFacts = { label: counts.file, functions: [], addsUp: true };
  for (let i = 0; i < plan.functions.length; i++) {
    const fn = plan.functions[i];
    const found = matched[i];
    facts.functions.push(undefined);
    if (!fn || (spanOf(found, COUNTER_ARCS)?.offset ?? -1) < 0) continue;
    const graph = plan.graphs
      ? (plan.graphs[i] ??= new FlowGraph().load(fn, fn)).clearCounts()
      : scratch.load(fn, fn);
    const isSound = solveFlow(graph, counts, found) === "sound";
    if (!graph.ran) continue;
    const lineCounts = countLines(fn, graph, plan.uncountedRows.get(i));
    const calls = graph.blockCounts[ENTRY_BLOCK];
    const anyNegative = raiseToZero(lineCounts) || calls < 0;
    if ((!isSound || anyNegative) && !fn.artificial) facts.addsUp = false;
    facts.functions[i] = {
      calls: Math.max(0, calls),
      arcCounts: copyArcCounts(graph),
      lineCounts,
      conditions: fn.conditions.length > 0 ? conditionsOf(fn, counts, found) : undefined,
      paths: fn.pathCount > 0 ? pathsTaken(fn, counts, found) : 0n,
    };
  }
  return facts;
}

function countLines(
  { rows, rowsStart, rowsEnd, rowCount }: FunctionPlan,
  graph: FlowGraph,
  uncounted?: Set<number>,
): number[] {
  const counts = new Array<number>(rowCount);
  for (let row = rowsStart, i = 0; row < rowsEnd; row = nextRow(rows, row))
    counts[i++] = uncounted?.has(row) ? 0 : lineCount(graph, rows, row);
  return counts;
}

function copyArcCounts({ arcCount, arcCounts }: FlowGraph): number[] {
  const counts = new Array<number>(arcCount);
  for (let arc = 0; arc < arcCount; arc++) counts[arc] = arcCounts[arc] > 0 ? arcCounts[arc] : 0;
  return counts;
}

/** Returns whether any count was negative. */
function raiseToZero(counts: number[]): boolean {
  let anyNegative = false;
  for (let i = 0; i < counts.length; i++) {
    if (counts[i] >= 0) continue;
    counts[i] = 0;
    anyNegative = true;
  }
  return anyNegative;
}

/** The sum of two sets of facts about one plan. It adds to `total` in place. */
export function addFacts(
  total: FunctionFacts | undefined,
  more: FunctionFacts | undefined,
): FunctionFacts | undefined {
  if (!total || !more) return total ?? more;
  total.calls += more.calls;
  for (let i = 0; i < more.arcCounts.length; i++) total.arcCounts[i] += more.arcCounts[i];
  for (let i = 0; i < more.lineCounts.length; i++) total.lineCounts[i] += more.lineCounts[i];
  if (more.paths !== 0n) total.paths |= more.paths;
  more.conditions?.forEach(({ coveredTrue, coveredFalse }, block) => {
    const outcomes = total.conditions!.get(block)!;
    outcomes.coveredTrue |= coveredTrue;
    outcomes.coveredFalse |= coveredFalse;
  });
  return total;
}

/** The sum of several sets of facts about one plan, which stay as they are. */
export function sumOfFacts(all: readonly (FunctionFacts | undefined)[]): FunctionFacts | undefined {
  let total: FunctionFacts | undefined;
  for (const facts of all) total = total ? addFacts(total, facts) : facts && copyFacts(facts);
  return total;
}

function copyFacts({ calls, arcCounts, lineCounts, conditions, paths }: FunctionFacts): FunctionFacts {
  return {
    calls,
    arcCounts: arcCounts.slice(),
    lineCounts: lineCounts.slice(),
    conditions: conditions && structuredClone(conditions),
    paths,
  };
}
