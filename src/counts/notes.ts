// The commands on counts need no notes, but use those that lie beside the counts to explain a mismatch.
import { MAX_FILE_BYTES } from "../base/limits.js";
import { BuildMismatchError } from "../gcda/compare.js";
import { functionName, type Notes } from "../gcno/notes.js";
import { readNotes } from "../gcno/read.js";
import { readBounded } from "../io/bounded.js";
import { isFile } from "../io/read.js";
import { attempt, newLog } from "./log.js";

/**
 * Runs `work`, and if it finds counts of different builds, puts the function's name in the error. Counts
 * hold only an ident, so the name comes from notes beside either file, or beside the `others`.
 */
export function namingFunctions<T>(work: () => T, others: readonly string[] = []): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof BuildMismatchError) || error.ident === undefined) throw error;
    const { file, other, difference, ident } = error;
    const name = [file, other, ...others].reduce<string | undefined>(
      (found, counts) => found ?? nameBeside(counts, ident),
      undefined,
    );
    throw new BuildMismatchError(file, other, difference, ident, name);
  }
}

/** The notes of the same name as a counts file. Undefined where there are none, or they cannot be read. */
export function notesBeside(counts: string): Notes | undefined {
  const path = counts.replace(/(\.gcda)?$/, ".gcno");
  return isFile(path)
    ? attempt(newLog(), () => readNotes(readBounded(path, MAX_FILE_BYTES), path))
    : undefined;
}

function nameBeside(counts: string, ident: number): string | undefined {
  const notes = notesBeside(counts);
  const fn = notes?.functions.find((candidate) => candidate.ident === ident);
  return notes && fn && functionName(notes, fn);
}
