import { FormatError } from "../base/error.js";
import type { Counts, FunctionCounts } from "../gcda/counts.js";
import { loadWhenWritten } from "../gcda/load.js";
import { matchCounts } from "../gcda/match.js";
import { CountsTables, readCounts } from "../gcda/read.js";
import type { Notes } from "../gcno/notes.js";
import { NotesTables, readNotes } from "../gcno/read.js";
import { isFile } from "../io/read.js";
import { FileBuffer } from "../wire/file-buffer.js";
import { NEWEST_MAJOR } from "../wire/version.js";
import { objectPathsOf } from "./find.js";
import type { ObjectFiles } from "./pair.js";
import { orProblem, type Problem, problemOf } from "./problem.js";

/** One counts file, matched to the functions of its notes. */
export interface Run {
  counts: Counts;
  /** In the order of the notes' functions. */
  matched: (FunctionCounts | undefined)[];
}

/**
 * Reads one object after another into the same memory. So notes are valid only until the next notes are read, and a run
 * until the next run. What cannot be used is added to `problems`.
 */
export class ObjectLoader {
  private readonly notesBuffer = new FileBuffer();
  private readonly countsBuffer = new FileBuffer();
  private readonly notesTables = new NotesTables();
  private readonly countsTables = new CountsTables();

  constructor(
    private readonly problems: Problem[],
    private readonly describe = problemOf,
  ) {}

  /** Undefined for notes that are unusable, or that a failed compilation left empty. */
  notes(path: string): Notes | undefined {
    return this.attempt(() => {
      const notes = this.notesBuffer.open(path, (window) =>
        window.slide(0, 1).length > 0 ? readNotes(window, path, this.notesTables) : undefined,
      );
      if (!notes && wasCompiled(path)) throw new FormatError(path, "it is empty");
      if (!notes) return undefined;
      const { major } = notes.header.version;
      if (major > NEWEST_MAJOR)
        this.problems.push({ kind: "newer-version", file: path, detail: `GCC ${major}` });
      return notes;
    });
  }

  /** Undefined for counts that are unusable. */
  counts(path: string): Counts | undefined {
    return this.attempt(() =>
      loadWhenWritten(path, () => readCounts(this.countsBuffer.read(path), path, this.countsTables)),
    );
  }

  /** Each of the named counts files and dumps that fits the notes, in turn. */
  *runs(notes: Notes, names: readonly string[], dumps?: ObjectFiles["dumps"]): Generator<Run> {
    for (const name of names) {
      const dump = dumps?.get(name);
      const counts = dump ? this.attempt(() => readCounts(dump, name, this.countsTables)) : this.counts(name);
      const matched = counts && this.attempt(() => matchCounts(notes, counts));
      if (matched) yield { counts, matched };
    }
  }

  /** The result of `read`, or undefined if it met a problem with its input. */
  attempt<T>(read: () => T): T | undefined {
    return orProblem(this.problems, read, this.describe);
  }
}

/** A compilation that failed leaves no object beside its notes. */
function wasCompiled(notesPath: string): boolean {
  return objectPathsOf(notesPath).some(isFile);
}
