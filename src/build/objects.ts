import { FormatError } from "../base/error.js";
import type { Notes } from "../gcno/notes.js";
import { type Layout, LayoutRecorder } from "./layout.js";
import { ObjectLoader, type Run } from "./load.js";
import type { LocateOptions, ObjectSources } from "./locate.js";
import { ObsoleteObjects } from "./obsolete.js";
import type { ObjectFiles } from "./pair.js";
import { type Problem, problemOf } from "./problem.js";
import { compilationOf } from "./source-names.js";

/** An object whose notes have been read and whose sources have been found. It is valid until the next one is read. */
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
  private readonly obsolete: ObsoleteObjects;

  /** What cannot be used is added to `problems`, in the form that `describe` gives it. */
  constructor(
    options: LocateOptions,
    readonly problems: Problem[],
    private readonly describe = problemOf,
  ) {
    this.loader = new ObjectLoader(problems, describe);
    this.recorder = new LayoutRecorder(options, problems);
    this.obsolete = new ObsoleteObjects(this.recorder.locator.records);
  }

  /** What the objects so far have shown of where the project lies. */
  get layout(): Layout {
    return this.recorder.layout;
  }

  /**
   * Reads and locates each object. It passes over a build system's tests of the compiler, and objects that an earlier
   * build left behind. Those with unusable notes, or with no function, go to `onWithoutCode`.
   */
  *placed(
    objects: Iterable<ObjectFiles>,
    onWithoutCode?: (files: ObjectFiles, notes: Notes | undefined) => void,
  ): Generator<PlacedObject> {
    const { recorder, obsolete, problems } = this;
    const mayBeReported = (path: string): boolean => recorder.mayBeReported(path);
    for (const files of objects) {
      const { path, absolute } = files.notes;
      const known = problems.length;
      let reason = obsolete.byRules(files);
      if (reason === undefined) {
        const notes = this.loader.notes(path);
        if (!notes?.functions.length) {
          if (problems.length === known) this.checkNotCutShort(files, notes);
          onWithoutCode?.(files, notes);
          continue;
        }
        const compilation = compilationOf(notes, absolute);
        const sources = recorder.locator.locate(compilation, absolute);
        reason = sources.missing && obsolete.byLostSource(files, notes, sources.missing);
        if (reason === undefined && recorder.add(compilation, absolute, sources))
          yield { files, notes, sources, mayBeReported };
      }
      // An obsolete object gets this one problem, in place of any others that reading it has added.
      if (reason !== undefined)
        problems.splice(known, Infinity, { kind: "obsolete", file: path, detail: reason });
    }
  }

  /**
   * Reports notes that have no function as damaged, if counts show that they once had some. Such notes are otherwise
   * normal: a failed compilation leaves an empty file, and a source without code only a header.
   */
  private checkNotCutShort({ notes: { path }, counts }: ObjectFiles, notes: Notes | undefined): void {
    // Counts with another stamp are from before the source lost its last function.
    const countsFunctions = (file: string): boolean => {
      const read = new ObjectLoader([]).counts(file);
      return read?.header.stamp === notes?.header.stamp && read!.functions.length > 0;
    };
    if (notes ? counts.some(countsFunctions) : counts.length > 0)
      this.problems.push(
        this.describe(new FormatError(path, "cut short: there are counts, but no function", 0)),
      );
  }

  /** Each of the object's counts files that fits its notes. A run is valid until the next one is read. */
  runs({ files, notes }: PlacedObject): Generator<Run> {
    return this.loader.runs(notes, files.counts, files.dumps);
  }
}
