// Turns solved counts into the lines and branches that a record holds.
import { cached } from "../../base/lists.js";
import { functionId } from "../../coverage/function-id.js";
import { ARC_BRANCH, FlowGraph } from "../../flow/graph.js";
import { nextRow, rowLine, rowSource } from "../../flow/line-rows.js";
import type { FunctionPlan } from "../../measure/function-plans.js";
import type { FunctionFacts } from "../../measure/run.js";
import type { PlannedObject } from "../../measure/share.js";
import type { Reached } from "../records/record.js";

/** A branch's number is a hash of its function, times this, plus its position there. */
const BRANCHES_PER_FUNCTION = 2 ** 20;

/** Collects what one test after another has reached. */
export class ReachFinder {
  /** By source, in any order and with repeats. */
  private reached: Reached = { lines: new Map(), branches: new Map() };
  private readonly branchArcs = new Map<FunctionPlan, number[]>();
  private readonly firstBranches = new Map<object, number>();
  private readonly graph = new FlowGraph();

  /** The list to which to add a source's lines, or its branches. */
  listOf(kind: keyof Reached, source: string): number[] {
    return cached(this.reached[kind], source, () => []);
  }

  /** `functions` are those of one run of the object. `pathOf` gives the path for a source number of its plan. */
  addObject(
    { plan, instances }: PlannedObject,
    functions: readonly (FunctionFacts | undefined)[],
    pathOf: (source: number) => string,
  ): void {
    let source = -1;
    let lines: number[] = [];
    for (let position = 0; position < functions.length; position++) {
      const facts = functions[position];
      if (!facts) continue;
      const fn = plan.functions[position]!;
      for (let { rows, rowsStart: row } = fn, i = 0; row < fn.rowsEnd; row = nextRow(rows, row), i++) {
        if (!(facts.lineCounts[i] > 0)) continue;
        if (rowSource(rows, row) !== source)
          lines = this.listOf("lines", pathOf((source = rowSource(rows, row))));
        lines.push(rowLine(rows, row));
      }
      const arcs = this.branchArcs.get(fn) ?? this.findBranchArcs(fn);
      if (arcs.length === 0) continue;
      const instance = instances[position]!;
      const first = cached(this.firstBranches, instance, () =>
        firstBranchOf(
          `${functionId(instance.name, fn.startLine, fn.startColumn)} ${fn.startLine} ${fn.arcsEnd - fn.arcsStart}`,
        ),
      );
      const branches = this.listOf("branches", pathOf(fn.source));
      for (const arc of arcs) if (facts.arcCounts[arc] > 0) branches.push(first + arc);
    }
  }

  /** All that was added since the last call, together with what the test had reached `earlier`. */
  take(earlier?: Reached): Reached {
    const { reached } = this;
    for (const kind of ["lines", "branches"] as const) {
      for (const [source, numbers] of earlier?.[kind] ?? [])
        reached[kind].set(source, numbers.concat(this.listOf(kind, source)));
      for (const [source, numbers] of reached[kind])
        if (numbers.length === 0) reached[kind].delete(source);
        else sortDistinct(numbers);
    }
    this.reached = { lines: new Map(), branches: new Map() };
    return reached;
  }

  private findBranchArcs(fn: FunctionPlan): number[] {
    const { arcCount, flags } = this.graph.load(fn, fn);
    const arcs: number[] = [];
    for (let arc = 0; arc < arcCount; arc++) if (flags[arc] & ARC_BRANCH) arcs.push(arc);
    this.branchArcs.set(fn, arcs);
    return arcs;
  }
}

function sortDistinct(numbers: number[]): void {
  const sorted = new Float64Array(numbers).sort();
  let kept = 0;
  for (let i = 0; i < sorted.length; i++)
    if (i === 0 || sorted[i] !== sorted[i - 1]) numbers[kept++] = sorted[i];
  numbers.length = kept;
}

/**
 * The number of a function's first branch. `description` must be the same for its copies in several objects, and for
 * the instances of a template that have the same graph.
 */
export function firstBranchOf(description: string): number {
  return BRANCHES_PER_FUNCTION * hashOfText(description);
}

/** FNV-1a, of 32 bits. */
export function hashOfText(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}
