// Turns solved counts into the lines and branches that a record holds.
import { cached } from "../../base/lists.js";
import { functionId } from "../../coverage/function-id.js";
import { ARC_BRANCH, FlowGraph } from "../../flow/graph.js";
import { nextRow, rowLine, rowSource } from "../../flow/line-rows.js";
import type { FunctionPlan } from "../../measure/function-plans.js";
import type { FunctionFacts } from "../../measure/run.js";
import type { Reached } from "../records/record.js";
import type { PlannedObject } from "./objects.js";

/** A branch's number is a hash of its function, times this, plus its arc. */
const ARCS_PER_FUNCTION = 2 ** 20;

/** Collects what one test after another has reached. */
export class ReachFinder {
  /** By the source numbers of the plans. */
  private lines: Set<number>[] = [];
  private branches: Set<number>[] = [];
  private readonly branchArcs = new Map<FunctionPlan, number[]>();
  private readonly hashes = new Map<object, number>();
  private readonly graph = new FlowGraph();

  /** `functions` are those of one run of the object. */
  add({ plan, instances }: PlannedObject, functions: readonly (FunctionFacts | undefined)[]): void {
    functions.forEach((facts, position) => {
      if (!facts) return;
      const fn = plan.functions[position]!;
      for (let { rows, rowsStart: row } = fn, i = 0; row < fn.rowsEnd; row = nextRow(rows, row), i++)
        if (facts.lineCounts[i] > 0) (this.lines[rowSource(rows, row)] ??= new Set()).add(rowLine(rows, row));
      const arcs = cached(this.branchArcs, fn, () => this.findBranchArcs(fn));
      if (arcs.length === 0) return;
      const instance = instances[position]!;
      const first = ARCS_PER_FUNCTION * cached(this.hashes, instance, () => hashFunction(instance.name, fn));
      for (const arc of arcs)
        if (facts.arcCounts[arc] > 0) (this.branches[fn.source] ??= new Set()).add(first + arc);
    });
  }

  /** All that was added since the last call, together with what the test had reached `earlier`. */
  take(pathOf: (source: number) => string, earlier?: Reached): Reached {
    const [lines, branches] = (["lines", "branches"] as const).map((kind) => {
      const byPath = new Map(earlier?.[kind]);
      this[kind].forEach((numbers, source) => {
        const path = pathOf(source);
        for (const number of byPath.get(path) ?? []) numbers.add(number);
        byPath.set(path, Array.from(Float64Array.from(numbers).sort()));
      });
      this[kind] = [];
      return byPath;
    });
    return { lines, branches };
  }

  private findBranchArcs(fn: FunctionPlan): number[] {
    const { arcCount, flags } = this.graph.load(fn, fn);
    const arcs: number[] = [];
    for (let arc = 0; arc < arcCount; arc++) if (flags[arc] & ARC_BRANCH) arcs.push(arc);
    return arcs;
  }
}

/** The copies of a function in several objects, and the like instances of a template, get the same 32 bits. */
function hashFunction(name: string, { startLine, startColumn, arcsStart, arcsEnd }: FunctionPlan): number {
  const text = `${functionId(name, startLine, startColumn)} ${startLine} ${arcsEnd - arcsStart}`;
  // FNV-1a
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}
