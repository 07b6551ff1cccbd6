// Turns one test's counts into the lines and branches that it reached. Each object is planned once for all tests.
import { cached } from "../../../base/lists.js";
import { BuildReader } from "../../../build/objects.js";
import type { Problem } from "../../../build/problem.js";
import { functionId } from "../../../coverage/function-id.js";
import { ARC_BRANCH, FlowGraph } from "../../../flow/graph.js";
import { nextRow, rowLine, rowSource } from "../../../flow/line-rows.js";
import { NameList } from "../../../gcno/names.js";
import { functionName, type Notes } from "../../../gcno/notes.js";
import { basename } from "../../../io/paths.js";
import { statOf } from "../../../io/read.js";
import type { FunctionPlan } from "../../../measure/function-plans.js";
import { type ObjectPlan, Planner } from "../../../measure/object-plan.js";
import { type FunctionFacts, solveRun } from "../../../measure/run.js";
import { SourceTable } from "../../../measure/source-table.js";
import { hashOf, type LinkedObject, type RecordStore } from "../../../records/store.js";
import { mayBeOptimized } from "./optimized.js";

/** What a test has reached so far, by the paths that records hold. */
export interface Reaching {
  lines: Map<string, Set<number>>;
  branches: Map<string, Set<string>>;
}

export interface PlannedObject {
  linked: LinkedObject;
  /** Its key in the store. */
  key: string;
  /** The time of its notes, in milliseconds. */
  builtAt: number;
  notes: Notes;
  plan: ObjectPlan;
  /** By the position of a function: a label for each of its arcs that is a branch. */
  branchLabels: Map<number, string>[];
}

export class ObjectPlans {
  private readonly objects = new Map<string, PlannedObject | undefined>();
  private readonly reader: BuildReader;
  private readonly planner = new Planner();
  private readonly sources = new SourceTable();
  private readonly storedPaths: string[] = [];
  private readonly graph = new FlowGraph();

  constructor(
    private readonly store: RecordStore,
    problems: Problem[],
  ) {
    this.reader = new BuildReader({ pathMap: [] }, problems);
  }

  /** Adds what a counts file shows. Undefined, with a problem, if the files cannot be used together. */
  add(notesPath: string, countsPath: string, reaching: Reaching): PlannedObject | undefined {
    const object = this.objectAt(notesPath);
    const [run] = object ? this.reader.loader.runs(object.notes, [countsPath]) : [];
    if (!object || !run) return undefined;
    solveRun(object.plan, run, this.graph).functions.forEach((facts, position) => {
      if (facts) this.addFunction(object, position, facts, reaching);
    });
    return object;
  }

  private addFunction(
    object: PlannedObject,
    position: number,
    facts: FunctionFacts,
    reaching: Reaching,
  ): void {
    const plan = object.plan.functions[position]!;
    const { rows } = plan;
    for (let row = plan.rowsStart, i = 0; row < plan.rowsEnd; row = nextRow(rows, row), i++)
      if (facts.lineCounts[i] > 0)
        setOf(reaching.lines, this.pathOf(rowSource(rows, row))).add(rowLine(rows, row));
    const labels = (object.branchLabels[position] ??= this.labelBranches(object.notes, position, plan));
    for (const [arc, label] of labels)
      if (facts.arcCounts[arc] > 0) setOf(reaching.branches, this.pathOf(plan.source)).add(label);
  }

  /** The copies of a function in several objects, and the like instances of a template, share their labels. */
  private labelBranches(notes: Notes, position: number, plan: FunctionPlan): Map<number, string> {
    const { arcCount, flags } = this.graph.load(plan, plan);
    const arcs = Array.from({ length: arcCount }, (_, arc) => arc).filter((arc) => flags[arc] & ARC_BRANCH);
    if (arcs.length === 0) return new Map();
    const id = functionId(functionName(notes, notes.functions[position]), plan.startLine, plan.startColumn);
    const label = hashOf(`${id} ${plan.startLine} ${arcCount}`).slice(0, 8);
    return new Map(arcs.map((arc) => [arc, `${label} ${arc}`]));
  }

  private objectAt(path: string): PlannedObject | undefined {
    // A test may compile an object anew.
    const builtAt = statOf(path)?.mtimeMs ?? 0;
    return cached(this.objects, `${builtAt} ${path}`, () => this.plan(path, builtAt));
  }

  private plan(path: string, builtAt: number): PlannedObject | undefined {
    const [object] = this.reader.placed([{ notes: { path, absolute: path }, counts: [] }]);
    if (!object) return undefined;
    const { notes, sources, mayBeReported } = object;
    const map = this.sources.mapOf(
      sources.paths.map((each) => ({ path: each, wanted: mayBeReported(each), builtAt })),
    );
    const plan = this.planner.plan(notes, map);
    const starts = new Map<string, Set<number>>();
    for (const source of map.wanted) if (source >= 0) setOf(starts, this.pathOf(source));
    for (const fn of plan.functions)
      if (fn && !fn.artificial) starts.get(this.pathOf(fn.source))?.add(fn.startLine);
    const linked: LinkedObject = {
      notes: basename(path),
      functions: Object.fromEntries([...starts].map(([source, lines]) => [source, [...lines]])),
      optimized: mayBeOptimized(notes, this.graph),
    };
    const key = this.store.put(JSON.stringify(linked));
    return { linked, key, builtAt, notes: lastingCopy(notes, plan), plan, branchLabels: [] };
  }

  private pathOf(source: number): string {
    return (this.storedPaths[source] ??= this.store.stored(this.sources.all[source].path));
  }
}

/** The next notes are read into the same memory. This keeps what matches counts, and the planned functions' names. */
function lastingCopy(notes: Notes, plan: ObjectPlan): Notes {
  const from = notes.functionNames;
  const functionNames = new NameList();
  const functions = notes.functions.map((fn, i) => {
    const start = from.startOf(fn.name);
    return {
      ...fn,
      name: functionNames.add(from.view, start, plan.functions[i] ? from.endOf(fn.name) : start),
    };
  });
  return { ...notes, functions, functionNames };
}

export function setOf<Item>(sets: Map<string, Set<Item>>, key: string): Set<Item> {
  return cached(sets, key, () => new Set());
}
