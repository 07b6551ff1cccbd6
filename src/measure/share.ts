import type { Layout } from "../build/layout.js";
import type { Run } from "../build/load.js";
import type { LocateOptions } from "../build/locate.js";
import { BuildReader, type PlacedObject } from "../build/objects.js";
import type { ObjectFiles } from "../build/pair.js";
import type { Problem } from "../build/problem.js";
import { FlowGraph } from "../flow/graph.js";
import { sourceName } from "../gcno/notes.js";
import { basename } from "../io/paths.js";
import { statOf } from "../io/read.js";
import type { MeasuredInstance, Measurer } from "./measurement.js";
import type { ObjectPlan } from "./object-plan.js";
import { addFacts, solveRun } from "./run.js";

/** From this many runs of an object on, keeping its graphs costs less than loading them again. */
const MANY_RUNS = 8;

export interface MeasureOptions extends LocateOptions {
  /** The base name of a source whose mentions are wanted. */
  explained?: string;
}

/** What one thread learns of a build beside its counts. Plain data, with absolute paths. */
export interface Findings {
  layout: Layout;
  problems: Problem[];
  mentions: Mention[];
}

/** A source, as one object names it. */
export interface Mention {
  path: string;
  recorded: string;
  object: ObjectFiles;
}

/** An object's plan, and the instance that each of its functions adds to. */
export interface PlannedObject {
  plan: ObjectPlan;
  instances: (MeasuredInstance | undefined)[];
}

/** Adds one thread's share of the objects to `measurer`. */
export function measureShare(
  objects: Iterable<ObjectFiles>,
  options: MeasureOptions,
  measurer: Measurer,
  onPlanned?: (object: PlacedObject, planned: PlannedObject) => void,
): Findings {
  const reader = new BuildReader(options, []);
  const graph = new FlowGraph();
  const mentions: Mention[] = [];
  for (const object of reader.placed(objects)) {
    const planned = planObject(object, measurer);
    onPlanned?.(object, planned);
    addRuns(planned, reader.runs(object), graph, reader.problems);
    if (options.explained === undefined) continue;
    object.sources.paths.forEach((path, source) => {
      if (basename(path) === options.explained)
        mentions.push({ path, recorded: sourceName(object.notes, source), object: object.files });
    });
  }
  return { layout: reader.layout, problems: reader.problems, mentions };
}

export function planObject(
  { files, notes, sources, mayBeReported }: PlacedObject,
  measurer: Measurer,
): PlannedObject {
  const builtAt = statOf(files.notes.path)?.mtimeMs ?? Infinity;
  const origin = { notes: files.notes.absolute, unit: sources.main, cwd: sources.cwd };
  const plan = measurer.plan(
    notes,
    sources.paths.map((path) => ({ path, wanted: mayBeReported(path), builtAt, object: origin })),
  );
  if (files.counts.length >= MANY_RUNS) plan.graphs = [];
  // As in gcov, a function with no counters, such as a thunk, shows only in an object that never ran.
  const isShown = (i: number): boolean => files.counts.length === 0 || notes.functions[i].counterCount > 0;
  const instances = plan.functions.map((fn, i) =>
    fn && isShown(i) ? measurer.instanceOf(notes, i, fn) : undefined,
  );
  return { plan, instances };
}

/** Adds the runs of one object to its instances. `graph` is memory to work in. */
export function addRuns(
  { plan, instances }: PlannedObject,
  runs: Iterable<Run>,
  graph: FlowGraph,
  problems: Problem[],
): void {
  for (const run of runs) {
    const { label, functions, addsUp } = solveRun(plan, run, graph);
    if (!addsUp) problems.push({ kind: "raced", file: label });
    for (let i = 0; i < functions.length; i++)
      if (functions[i]) instances[i]!.facts = addFacts(instances[i]!.facts, functions[i]);
  }
}
