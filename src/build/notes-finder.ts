import { TsgcovError } from "../base/error.js";
import { append, cached, withHighest } from "../base/lists.js";
import { matchCounts } from "../gcda/match.js";
import { readCounts } from "../gcda/read.js";
import { readNotes } from "../gcno/read.js";
import { unlessFailed } from "../io/errors.js";
import { basename, sharedTail } from "../io/paths.js";
import { isFile, readBytes, readStart } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { spellingKey } from "./file-finder.js";
import { type InputFile, withSuffix } from "./find.js";

export interface CountsInput extends InputFile {
  /** For counts that are in no file. `path` is then only a label. */
  bytes?: Buffer;
}

/** The path that a file's name stands for, as notes: `-fprofile-dir` writes `#` for each `/`. */
function unmangled(file: InputFile): string {
  return withSuffix(file.absolute, ".gcno").replaceAll("#", "/");
}

function nameKey(file: InputFile): string {
  return spellingKey(basename(unmangled(file)));
}

/** Finds the notes of counts that do not lie beside them, by name, stamp and checksums together. */
export class NotesFinder {
  private readonly byName = new Map<string, InputFile[]>();
  private readonly stamps = new Map<string, string>();

  constructor(private readonly all: readonly InputFile[]) {
    for (const notes of all) append(this.byName, nameKey(notes), notes);
  }

  /** The notes that fit best: none, one, or several that cannot be told apart. */
  find(counts: CountsInput): InputFile[] {
    const named = this.byName.get(nameKey(counts)) ?? [];
    // Under `GCOV_PREFIX` the counts' path ends in the whole path of the object. That is proof enough, and spares
    // opening each of a thousand runs to compare stamps.
    if (named.length === 1 && unmangled(counts).endsWith(named[0].absolute)) return named;
    const stamp = counts.bytes ? stampIn(counts.bytes) : this.stampOf(counts.path);
    const sameStamp = (notes: InputFile): boolean => this.stampOf(notes.path) === stamp;
    let fitting = named.filter(sameStamp);
    if (fitting.length === 1) return fitting;
    if (fitting.length === 0) fitting = [...this.all, ...notesAtOrigin(counts)].filter(sameStamp);
    fitting = closest(
      fitting.filter((notes) => fits(notes, counts)),
      counts,
    );
    // Notes of the right name that do not fit are still its notes: reading the pair will say what is wrong.
    if (fitting.length === 0) return closest(named, counts).slice(0, 1);
    const [first, ...others] = fitting;
    return others.every((other) => readBytes(other.path).equals(readBytes(first.path))) ? [first] : fitting;
  }

  /** The version and stamp words, or the path for a file too short to have them. */
  private stampOf(path: string): string {
    return cached(this.stamps, path, () => readStamp(path) ?? path);
  }
}

/** Notes and counts both start with three words: their magic number, the version and the stamp. */
const STAMP_END = 12;

function stampIn(bytes: Buffer): string {
  return bytes.toString("hex", 4, STAMP_END);
}

function readStamp(path: string): string | undefined {
  // A file that cannot be read is reported later, when the whole of it is needed.
  const start = unlessFailed(() => readStart(path, STAMP_END));
  return start?.length === STAMP_END ? stampIn(start) : undefined;
}

/**
 * The notes that still lie where the object was compiled, though the user did not name that folder. Under `GCOV_PREFIX`
 * and `-fprofile-dir`, the path of the counts ends with that of the object.
 */
function notesAtOrigin(counts: InputFile): InputFile[] {
  const parts = unmangled(counts).split("/");
  return parts.slice(1, -1).flatMap((_, i) => {
    const path = `/${parts.slice(i + 2).join("/")}`;
    return isFile(path) ? [{ path, absolute: realPath(path) }] : [];
  });
}

/** Whether the counts are of these notes, by their stamps and the checksums of their functions. */
function fits(notes: InputFile, counts: CountsInput): boolean {
  try {
    matchCounts(
      readNotes(readBytes(notes.path), notes.path),
      readCounts(counts.bytes ?? readBytes(counts.path), counts.path),
    );
    return true;
  } catch (error) {
    if (error instanceof TsgcovError) return false;
    throw error;
  }
}

/** The candidates whose path ends most like that of the counts. */
function closest(candidates: readonly InputFile[], counts: InputFile): InputFile[] {
  return withHighest(candidates, (notes) =>
    sharedTail(spellingKey(unmangled(notes)), spellingKey(unmangled(counts))),
  );
}
