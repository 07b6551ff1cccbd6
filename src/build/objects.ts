import type { Notes } from "../gcno/notes.js";
import { type Layout, LayoutRecorder } from "./layout.js";
import { ObjectLoader, type Run } from "./load.js";
import type { LocateOptions, ObjectSources } from "./locate.js";
import type { ObjectFiles } from "./pair.js";
import { type Problem, problemOf } from "./problem.js";
import { compilationOf } from "./source-names.js";

/** An object whose notes have been read and whose sources have been found. It holds until the next is read. */
export interface PlacedObject {
  files: ObjectFiles;
  notes: Notes;
  sources: ObjectSources;
  /** Whether one of its sources can be in a report, as far as is known before the root is chosen. */
  mayBeReported: (path: string) => boolean;
}

/** The one way that commands go through a build: object after object, in the same memory. */
export class BuildReader {
  readonly loader: ObjectLoader;
  private readonly recorder: LayoutRecorder;

  /** What cannot be used is added to `problems`, in the form that `describe` gives it. */
  constructor(
    options: LocateOptions,
    readonly problems: Problem[],
    describe = problemOf,
  ) {
    this.loader = new ObjectLoader(problems, describe);
    this.recorder = new LayoutRecorder(options, problems);
  }

  /** What the objects so far have shown of where the project lies. */
  get layout(): Layout {
    return this.recorder.layout;
  }

  /** Passes over a build system's probes. Objects with unusable notes, or with no function, go to `onWithoutCode`. */
  *placed(
    objects: Iterable<ObjectFiles>,
    onWithoutCode?: (files: ObjectFiles, notes: Notes | undefined) => void,
  ): Generator<PlacedObject> {
    const mayBeReported = (path: string): boolean => this.recorder.mayBeReported(path);
    for (const files of objects) {
      const notes = this.loader.notes(files.notes.path);
      if (!notes?.functions.length) {
        onWithoutCode?.(files, notes);
        continue;
      }
      const sources = this.recorder.place(compilationOf(notes, files.notes.absolute), files.notes.absolute);
      if (sources) yield { files, notes, sources, mayBeReported };
    }
  }

  /** Each of the object's counts files that fits its notes. A run holds until the next is read. */
  runs({ files, notes }: PlacedObject): Generator<Run> {
    return this.loader.runs(notes, files.counts, files.dumps);
  }
}
