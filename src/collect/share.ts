import { basename, dirname } from "node:path";
import type { FileCoverage } from "../coverage/model.js";
import { sourceName } from "../gcno/notes.js";
import { isWithin } from "../io/paths.js";
import { CoverageBuilder } from "./builder.js";
import { type Counting, ObjectCounter } from "./count.js";
import { isProbe } from "./find.js";
import { ObjectLoader } from "./load.js";
import { type LocateOptions, SourceLocator } from "./locate.js";
import type { ObjectFiles } from "./pair.js";
import type { Problem } from "./problem.js";
import { isSystemSource, type Move } from "./recorded.js";

export interface ShareOptions extends Counting, LocateOptions {
  /** The base name of a source whose sightings are wanted. */
  watched?: string;
}

/** One thread's part of a build. Plain data, so that it can cross between threads. Paths are absolute. */
export interface Share {
  files: FileCoverage[];
  problems: Problem[];
  /** The main source of each object. */
  compiled: string[];
  buildFolders: string[];
  moves: Move[];
  sightings: Sighting[];
}

/** A source, as one object names it. */
export interface Sighting {
  path: string;
  recorded: string;
  object: ObjectFiles;
}

/** Whether a source may be in the report. Until the root has been chosen, all but system headers may. */
export function mayBeReported(path: string, root: string | undefined): boolean {
  if (root === undefined) return !isSystemSource(path);
  return root === "/" || (isWithin(path, root) && !path.endsWith(">"));
}

/** Counts the objects that `next` hands out, until it has no more. */
export function countShare(next: () => ObjectFiles | undefined, options: ShareOptions): Share {
  const share: Share = { files: [], problems: [], compiled: [], buildFolders: [], moves: [], sightings: [] };
  const loader = new ObjectLoader(share.problems);
  const locator = new SourceLocator(options, share.problems);
  const builder = new CoverageBuilder(!options.separateInstances);
  const counter = new ObjectCounter(builder, options);
  for (let object = next(); object; object = next()) {
    const notes = loader.notes(object.notes.path);
    if (!notes?.functions.length) continue;
    const { paths, main, cwd, move } = locator.locate(notes, object.notes.absolute);
    if (isProbe(main)) continue;
    if (!isSystemSource(main)) share.compiled.push(main);
    share.buildFolders.push(cwd, dirname(object.notes.absolute));
    if (move) share.moves.push(move);
    const sources = new Int32Array(paths.length);
    paths.forEach((path, source) => {
      sources[source] = mayBeReported(path, options.root) ? builder.sourceNumber(path) : -1;
      if (options.watched && basename(path) === options.watched)
        share.sightings.push({ path, recorded: sourceName(notes, source), object });
    });
    for (const run of loader.runs(notes, object.counts)) {
      if (!counter.add(notes, sources, run)) share.problems.push({ kind: "raced", file: run!.counts.file });
    }
  }
  share.files = builder.finish();
  return share;
}
