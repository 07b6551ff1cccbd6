// Reads and plans each object of a build once, for all of its tests and for the totals at the end.
import { cached } from "../../base/lists.js";
import { BuildReader } from "../../build/objects.js";
import type { ObjectFiles } from "../../build/pair.js";
import type { Problem } from "../../build/problem.js";
import { FlowGraph } from "../../flow/graph.js";
import { isUnoptimized } from "../../flow/shape.js";
import { NameSet } from "../../gcno/names.js";
import type { Notes, NotesFunction } from "../../gcno/notes.js";
import { basename } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { type MeasuredInstance, type Measurement, Measurer } from "../../measure/measurement.js";
import type { ObjectPlan } from "../../measure/object-plan.js";
import { addFacts, type RunFacts, solveRun } from "../../measure/run.js";
import type { Findings } from "../../measure/share.js";
import type { LinkedObject, RecordStore } from "../records/store.js";

/**
 * An object counts as unoptimized only if one function in so many shows it. That is strict, as a selection misses
 * tests where calls were inlined unnoticed.
 */
const FUNCTIONS_PER_SIGN = 12;

export interface PlannedObject {
  linked: LinkedObject;
  /** The time of its notes, in milliseconds. */
  builtAt: number;
  notes: Notes;
  plan: ObjectPlan;
  /** In the order of the plan's functions. */
  instances: (MeasuredInstance | undefined)[];
}

export class ObjectPlans {
  private readonly objects = new Map<string, PlannedObject | undefined>();
  private readonly reader: BuildReader;
  private readonly measurer = new Measurer();
  private readonly storedPaths = new Map<string, string>();
  private readonly graph = new FlowGraph();

  constructor(
    private readonly store: RecordStore,
    problems: Problem[],
  ) {
    this.reader = new BuildReader({ pathMap: [] }, problems);
  }

  /** Undefined for notes that hold no code, or cannot be used. */
  objectAt(notesPath: string): PlannedObject | undefined {
    // A test may compile an object anew.
    const builtAt = statOf(notesPath)?.mtimeMs ?? 0;
    return cached(this.objects, `${builtAt} ${notesPath}`, () => this.plan(notesPath, builtAt));
  }

  /** Undefined, with a problem, if the counts do not fit the object. */
  solve({ notes, plan }: PlannedObject, countsPath: string): RunFacts["functions"] | undefined {
    const [run] = this.reader.loader.runs(notes, [countsPath]);
    return run && solveRun(plan, run, this.graph).functions;
  }

  /** The path that records hold for a source number of the plans. */
  readonly pathOf = (source: number): string => this.stored(this.measurer.measurement.sources[source].path);

  /**
   * Measures the build as a report would, without reading the notes again. It can be called once. Undefined where the
   * plans hold what a report would not: an object that is gone or rebuilt, or a function without counters.
   */
  measure(all: readonly ObjectFiles[]): { measurement: Measurement; findings: Findings[] } | undefined {
    const { layout, problems } = this.reader;
    const known = problems.length;
    const objects = all.map(({ notes }) => this.objectAt(notes.absolute));
    const present = new Set(objects);
    for (const object of this.objects.values()) {
      const lacksCounters = (fn: NotesFunction, i: number): boolean =>
        !fn.counterCount && !!object!.instances[i];
      if (object && (!present.has(object) || object.notes.functions.some(lacksCounters))) return undefined;
    }
    objects.forEach((object, i) => {
      for (const path of object ? all[i].counts : [])
        this.solve(object!, path)?.forEach((facts, position) => {
          const instance = object!.instances[position];
          if (instance) instance.facts = addFacts(instance.facts, facts);
        });
    });
    const findings = [{ layout, problems: problems.slice(known), mentions: [] }];
    return { measurement: this.measurer.measurement, findings };
  }

  private plan(path: string, builtAt: number): PlannedObject | undefined {
    const [object] = this.reader.placed([{ notes: { path, absolute: path }, counts: [] }]);
    if (!object) return undefined;
    const { notes, mayBeReported } = object;
    const sources = object.sources.paths.map((each) => ({
      path: each,
      wanted: mayBeReported(each),
      builtAt,
    }));
    const plan = this.measurer.plan(notes, sources);
    const instances = plan.functions.map((fn, i) => fn && this.measurer.instanceOf(notes, i, fn));
    const starts = new Map(
      sources.filter(({ wanted }) => wanted).map((source) => [source.path, new Set<number>()]),
    );
    for (const fn of notes.functions)
      if (!fn.artificial) starts.get(sources[fn.source].path)?.add(fn.startLine);
    const linked: LinkedObject = {
      notes: basename(path),
      functions: Object.fromEntries([...starts].map(([source, lines]) => [this.stored(source), [...lines]])),
      optimized: !isUnoptimized(notes, this.graph, FUNCTIONS_PER_SIGN),
    };
    return { linked, builtAt, notes: forMatching(notes), plan, instances };
  }

  private stored(path: string): string {
    return cached(this.storedPaths, path, () => this.store.stored(path));
  }
}

/** The next notes are read into the same memory. This copies only what is needed to match counts to them. */
function forMatching(notes: Notes): Notes {
  const names = new NameSet();
  const name = names.numberOfText("a function");
  const functions = notes.functions.map(
    ({ ident, linenoChecksum, cfgChecksum, counterCount, conditions, pathCount }) =>
      ({ ident, linenoChecksum, cfgChecksum, counterCount, conditions, pathCount, name }) as NotesFunction,
  );
  return { ...notes, functions, functionNames: names.list };
}
