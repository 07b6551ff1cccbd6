import { basename } from "../io/paths.js";
import type { FileCoverage } from "../coverage/model.js";
import { sourceName } from "../gcno/notes.js";
import { CoverageBuilder } from "./builder.js";
import { ObjectCounter } from "./count.js";
import type { Counting } from "./decisions.js";
import { type Layout, LayoutRecorder } from "../build/layout.js";
import { ObjectLoader } from "../build/load.js";
import type { LocateOptions } from "../build/locate.js";
import type { ObjectFiles } from "../build/pair.js";
import type { Problem } from "../build/problem.js";

export interface ShareOptions extends Counting, LocateOptions {
  /** The base name of a source whose sightings are wanted. */
  watched?: string;
}

/** One thread's part of a build. Plain data, so that it can cross between threads. Paths are absolute. */
export interface Share {
  files: FileCoverage[];
  layout: Layout;
  problems: Problem[];
  sightings: Sighting[];
}

/** A source, as one object names it. */
export interface Sighting {
  path: string;
  recorded: string;
  object: ObjectFiles;
}

/** Counts the objects that `next` hands out, until it has no more. */
export function countShare(next: () => ObjectFiles | undefined, options: ShareOptions): Share {
  const problems: Problem[] = [];
  const sightings: Sighting[] = [];
  const loader = new ObjectLoader(problems);
  const recorder = new LayoutRecorder(options, problems);
  const builder = new CoverageBuilder(!options.separateInstances);
  const counter = new ObjectCounter(builder, options);
  for (let object = next(); object; object = next()) {
    const notes = loader.notes(object.notes.path);
    const paths = notes && recorder.place(notes, object.notes.absolute);
    if (!notes || !paths) continue;
    const sources = new Int32Array(paths.length);
    paths.forEach((path, source) => {
      sources[source] = recorder.mayBeReported(path) ? builder.sourceNumber(path) : -1;
      if (options.watched && basename(path) === options.watched)
        sightings.push({ path, recorded: sourceName(notes, source), object });
    });
    for (const run of loader.runs(notes, object.counts)) {
      if (!counter.add(notes, sources, run)) problems.push({ kind: "raced", file: run!.counts.file });
    }
  }
  return { files: builder.finish(), layout: recorder.layout, problems, sightings };
}
