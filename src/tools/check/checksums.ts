import { type Notes, type NotesFunction, sourceName } from "../../gcno/notes.js";
import { cfgChecksumOf, isThunk, linenoChecksumOf } from "../../gcno/recompute.js";
import { isAbsolute, relative } from "../../io/paths.js";

/** How many functions carry GCC's checksums, and how many of each kind were reproduced. */
export interface ChecksumCounts {
  functions: number;
  lineno: number;
  cfg: number;
}

export function countChecksums(notes: Notes, counts: ChecksumCounts): void {
  if (notes.clang) return;
  for (const fn of notes.functions) {
    if (isThunk(notes, fn)) continue;
    counts.functions++;
    if (reproducesLineno(notes, fn)) counts.lineno++;
    if (cfgChecksumOf(notes, fn) === fn.cfgChecksum) counts.cfg++;
  }
}

/** The checksum is of the name that the compiler was given, and -fprofile-abs-path records another. */
function reproducesLineno(notes: Notes, fn: NotesFunction): boolean {
  const fits = (source: string): boolean => linenoChecksumOf(notes, fn, source) === fn.linenoChecksum;
  const recorded = sourceName(notes, fn.source);
  if (fits(recorded)) return true;
  const { cwd } = notes.header;
  if (!isAbsolute(recorded) || !isAbsolute(cwd)) return false;
  return fits(recorded.startsWith(`${cwd}/`) ? recorded.slice(cwd.length + 1) : relative(cwd, recorded));
}
