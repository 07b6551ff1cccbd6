// No build deletes the notes of a source that was renamed or removed. They would count as code that never ran, or add
// old counts to new lines. A missing source alone is no evidence: it may be generated, or lie on another machine.
import { cached } from "../base/lists.js";
import { functionName, type Notes, sourceName } from "../gcno/notes.js";
import { dirname, join } from "../io/paths.js";
import { statOf } from "../io/read.js";
import { namesIn } from "../io/walk.js";
import { ObjectLoader } from "./load.js";
import type { ObjectFiles } from "./pair.js";
import type { BuildRecords } from "./records/records.js";
import { deletionTest } from "./tracked.js";

interface NotesFile {
  path: string;
  time: number;
  functions?: Map<string, string>;
}

/** Tells the objects that an earlier build left behind. Each answer is the reason, or undefined for one that counts. */
export class ObsoleteObjects {
  private readonly deletionOf = deletionTest();
  private readonly notesByFolder = new Map<string, NotesFile[]>();
  private loader?: ObjectLoader;

  constructor(private readonly records: BuildRecords) {}

  /** Asks the build's rules whether they still make the object. The notes need not be read for that. */
  byRules({ notes }: ObjectFiles): string | undefined {
    return this.records.hasDropped(notes.absolute)
      ? "the build has no rule for its object any more"
      : undefined;
  }

  /**
   * Judges an object whose main source is at none of the paths in `missing`. It is obsolete if git shows the source
   * deleted, or if newer notes beside it have the same functions in another source.
   */
  byLostSource(files: ObjectFiles, notes: Notes, missing: readonly string[]): string | undefined {
    if (this.records.stillMakes(files.notes.absolute)) return undefined;
    for (const path of missing) {
      const deletion = this.deletionOf(path);
      // Until the project is built again, a file that git still lists may only have been put aside.
      if (
        deletion === "staged" ||
        (deletion && (files.counts.length === 0 || this.builtSince(files).length > 0))
      )
        return `${path} was deleted or renamed`;
    }
    if (!missing.some((path) => statOf(dirname(path)))) return undefined;
    const functions = [...functionsOf(notes)];
    const successor = this.builtSince(files).find((other) => {
      const others = (other.functions ??= functionsOf(
        (this.loader ??= new ObjectLoader([])).notes(other.path),
      ));
      // The functions must now lie in another source. One source may also be compiled twice, as for a static and a
      // shared library, and then neither object replaces the other.
      return (
        functions.every(([fn]) => others.has(fn)) &&
        functions.some(([fn, source]) => others.get(fn) !== source)
      );
    });
    return successor && `its source is gone, and ${successor.path} has its functions now`;
  }

  /** The notes beside an object that were compiled after it was last compiled or run. */
  private builtSince({ notes, counts }: ObjectFiles): NotesFile[] {
    const timeOf = (path: string): number => statOf(path)?.mtimeMs ?? Infinity;
    const lastUsed = Math.max(timeOf(notes.absolute), ...counts.map(timeOf));
    const folder = dirname(notes.absolute);
    const all = cached(this.notesByFolder, folder, () => {
      const names = namesIn(folder).filter((name) => name.endsWith(".gcno"));
      return names
        .sort()
        .map((name): NotesFile => ({ path: join(folder, name), time: timeOf(join(folder, name)) }));
    });
    return all.filter(({ time }) => time > lastUsed);
  }
}

/** The source of each function, by its name, its line and the shape of its graph. */
function functionsOf(notes: Notes | undefined): Map<string, string> {
  return new Map(
    notes?.functions.map((fn) => [
      `${functionName(notes, fn)} ${fn.startLine} ${fn.cfgChecksum}`,
      sourceName(notes, fn.source),
    ]),
  );
}
