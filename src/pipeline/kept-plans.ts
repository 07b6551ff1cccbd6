// Measures one build many times. Plans depend on no counts, so the notes are read again only after a rebuild.
import { ObjectLoader } from "../build/load.js";
import type { ObjectFiles } from "../build/pair.js";
import type { Problem } from "../build/problem.js";
import { FlowGraph } from "../flow/graph.js";
import { NameSet } from "../gcno/names.js";
import type { Notes, NotesFunction } from "../gcno/notes.js";
import { statOf } from "../io/read.js";
import { type Measurement, Measurer } from "../measure/measurement.js";
import {
  addRuns,
  type Findings,
  type MeasureOptions,
  measureShare,
  type PlannedObject,
} from "../measure/share.js";
import type { MeasuredBuild } from "./threads/measure.js";

interface Plans {
  /** Changes when the plans must be made anew. */
  key: string;
  measurement: Measurement;
  /** With only the problems of the notes. */
  findings: Findings;
  /** By the path of the notes. */
  objects: Map<string, PlannedObject & { notes: Notes }>;
}

/** Gives a function for `InputOptions.measure`. What it returns holds until its next call. */
export function keepingPlans(): (objects: ObjectFiles[], options: MeasureOptions) => MeasuredBuild {
  let plans: Plans | undefined;
  const graph = new FlowGraph();
  return (objects, options) => {
    const key = objects.map(keyOf).join("\n");
    // The old plans go first, so that memory never holds both.
    if (plans?.key !== key) plans = undefined;
    const { measurement, findings, objects: planned } = (plans ??= planAll(key, objects, options));
    for (const { instances } of measurement.functions)
      for (const instance of instances) instance.facts = undefined;
    const problems: Problem[] = [...findings.problems];
    const loader = new ObjectLoader(problems);
    for (const { notes, counts, dumps } of objects) {
      const object = planned.get(notes.path);
      if (object) addRuns(object, loader.runs(object.notes, counts, dumps), graph, problems);
    }
    // A report changes the sources' paths.
    const sources = measurement.sources.map((source) => ({ ...source }));
    return { measurement: { ...measurement, sources }, findings: [{ ...findings, problems }] };
  };
}

/** Whether an object has counts decides if its functions without counters are shown. */
function keyOf({ notes, counts }: ObjectFiles): string {
  const { size, mtimeMs } = statOf(notes.path) ?? {};
  return `${notes.path} ${size} ${mtimeMs} ${counts.length > 0}`;
}

function planAll(key: string, all: readonly ObjectFiles[], options: MeasureOptions): Plans {
  const measurer = new Measurer();
  const objects: Plans["objects"] = new Map();
  const findings = measureShare(all, options, measurer, ({ files, notes }, planned) => {
    objects.set(files.notes.path, { ...planned, notes: forMatching(notes) });
  });
  const countsFiles = new Set(all.flatMap(({ counts }) => counts));
  const problems = findings.problems.filter(({ file }) => !countsFiles.has(file));
  return { key, measurement: measurer.measurement, findings: { ...findings, problems }, objects };
}

/** The next notes are read into the same memory. This copies only what is needed to match counts to them. */
export function forMatching(notes: Notes): Notes {
  const names = new NameSet();
  const name = names.numberOfText("a function");
  const functions = notes.functions.map(
    ({ ident, linenoChecksum, cfgChecksum, counterCount, conditions, pathCount }) =>
      ({ ident, linenoChecksum, cfgChecksum, counterCount, conditions, pathCount, name }) as NotesFunction,
  );
  return { ...notes, functions, functionNames: names.list };
}
