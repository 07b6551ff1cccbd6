// Measures one build many times. Plans and verdicts depend on no counts, so they are made again only after a rebuild
// or an edit.
import { ObjectLoader } from "../build/load.js";
import type { ObjectFiles } from "../build/pair.js";
import type { Problem } from "../build/problem.js";
import { stateOf } from "../build/watcher.js";
import { FlowGraph } from "../flow/graph.js";
import { NameSet } from "../gcno/names.js";
import type { Notes, NotesFunction } from "../gcno/notes.js";
import { forgetCounts, type Measurement, Measurer, withCopiedSources } from "../measure/measurement.js";
import {
  addRuns,
  type Findings,
  type MeasureOptions,
  measureShare,
  type PlannedObject,
} from "../measure/share.js";
import { KeptVerdicts } from "../passes/run-on-functions.js";
import type { Inputs } from "./inputs.js";
import type { JudgeOptions } from "./judge.js";
import type { MeasuredBuild } from "./threads/measure.js";

interface Plans {
  /** Changes when the plans must be made anew. */
  key: string;
  measurement: Measurement;
  /** Its problems are only those of the notes, as the counts are read anew each time. */
  findings: Findings;
  /** By the path of the notes. */
  objects: Map<string, PlannedObject & { notes: Notes }>;
}

export class KeptBuild {
  private plans: Plans | undefined;
  private readonly graph = new FlowGraph();
  private judged: { key: string; kept: KeptVerdicts } | undefined;

  /** For `InputOptions.measure`. What it returns holds until its next call. */
  readonly measure = (objects: ObjectFiles[], options: MeasureOptions): MeasuredBuild => {
    // Whether an object has counts decides if its functions without counters are shown.
    const key = objects.map(({ notes, counts }) => `${stateOf(notes.path)} ${counts.length > 0}`).join("\n");
    // The old plans go first, so that memory never holds both.
    if (this.plans?.key !== key) this.plans = this.judged = undefined;
    const { measurement, findings, objects: planned } = (this.plans ??= planAll(key, objects, options));
    forgetCounts(measurement);
    const problems: Problem[] = [...findings.problems];
    const loader = new ObjectLoader(problems);
    for (const { notes, counts, dumps } of objects) {
      const object = planned.get(notes.path);
      if (object) addRuns(object, loader.runs(object.notes, counts, dumps), this.graph, problems);
    }

    return { measurement: withCopiedSources(measurement), findings: [{ ...findings, problems }] };
  };

  /** The options with which `judge` uses its earlier verdicts again, unless a source was edited since. */
  judging({ root, sources }: Inputs): JudgeOptions {
    const key = [root, ...sources.map(stateOf)].join("\n");
    if (this.judged?.key !== key) this.judged = { key, kept: new KeptVerdicts() };
    return { kept: this.judged.kept, namesUnreached: true };
  }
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

/**
 * A copy of as much of some notes as is needed to match counts to them. The notes themselves last only until the next
 * are read.
 */
export function forMatching(notes: Notes): Notes {
  const names = new NameSet();
  const name = names.numberOfText("a function");
  const functions = notes.functions.map(
    ({ ident, linenoChecksum, cfgChecksum, counterCount, conditions, pathCount }) =>
      ({ ident, linenoChecksum, cfgChecksum, counterCount, conditions, pathCount, name }) as NotesFunction,
  );
  return { ...notes, functions, functionNames: names.list };
}
