// What a compiler recorded of an object's sources, before they are looked for on the disk.
import { type Notes, sourceCount, sourceName } from "../gcno/notes.js";
import { hasBackslash, isWindowsPath, withSlashes } from "../io/foreign-paths.js";
import { isAbsolute } from "../io/paths.js";
import { readTextIfThere } from "../io/text.js";
import { functionsInPlace, placedFunctions } from "../source/compiled-text.js";
import { hasCompiledSuffix } from "../source/languages.js";
import { withSuffix } from "./find.js";
import { isSystemSource } from "./recorded.js";

/** One run of the compiler, as its notes or a program's coverage map tell of it. */
export interface Compilation {
  /** The path by which the notes or the program were reached. */
  file: string;
  /** Whether `file` is a program, which may lie anywhere in the tree. */
  isLinked?: boolean;
  /** The names of the sources, with `/` between their parts. */
  names: string[];
  /** The compiler's working directory, likewise. Empty or `.` where the compiler records none. */
  recordedCwd: string;
  /** Which of `names` was compiled. */
  main: number;
  /** How many of a source's functions lie where they should in the file at `path`; undefined if none starts in it. */
  likeness: (source: number, path: string) => number | undefined;
}

/** How many of a source's functions are looked for in a file that may be that source. */
const SAMPLE = 16;

/** `notesPath` is absolute, and the notes have at least one function. */
export function compilationOf(notes: Notes, notesPath: string): Compilation {
  // GNAT gives the functions that it makes itself an empty source name.
  const written = Array.from({ length: sourceCount(notes) }, (_, i) => sourceName(notes, i) || "<unnamed>");
  const { names, recordedCwd } = recordedNames(written, notes.header.cwd);
  const likeness = (source: number, path: string): number | undefined => {
    if (!notes.functions.some((fn) => fn.source === source && !fn.artificial)) return undefined;
    return functionsInPlace(
      readTextIfThere(path) ?? "",
      path,
      placedFunctions(notes, source).slice(0, SAMPLE),
    );
  };
  return { file: notes.file, names, recordedCwd, main: mainSource(names, notesPath), likeness };
}

/** The names of the sources and the working directory, with `/` between their parts. */
export function recordedNames(
  names: readonly string[],
  cwd: string,
): Pick<Compilation, "names" | "recordedCwd"> {
  // clang, and GCC before 9, record no working directory or a dot, so only a name can show the system.
  const fromWindows = isWindowsPath(cwd) || (cwd.length < 2 && hasBackslash(names[0] ?? ""));
  return {
    names: names.map((name) => withSlashes(name, fromWindows || isWindowsPath(name))),
    recordedCwd: withSlashes(cwd, fromWindows),
  };
}

/**
 * Which of `names` was compiled. The notes are named after it: `x.gcno`, `x.c.gcno`, `prog-x.gcno` or `src_x.c.gcno`.
 */
export function mainSource(names: readonly string[], notesPath: string): number {
  if (names.length === 1) return 0;
  const stem = withSuffix(notesPath, "").toLowerCase();
  let main = 0;
  let bestRank = -1;
  for (let source = 0; source < names.length; source++) {
    const name = names[source];
    if (isSystemSource(name)) continue;
    const file = name.slice(name.lastIndexOf("/") + 1).toLowerCase();
    const isNamesake = stem.endsWith(file) || stem.endsWith(file.replace(/\.[^.]*$/, ""));
    // A generated file may also name itself in `#line`, without its folder.
    const hasFolder = isNamesake && file.length < name.length;
    // Where no name fits, as in the notes of a Rust crate, libraries have absolute paths and the project's files do
    // not.
    const isNear = isNamesake ? hasFolder : !isAbsolute(name);
    const rank = 4 * Number(hasCompiledSuffix(file)) + 2 * Number(isNamesake) + Number(isNear);
    if (rank > bestRank) [main, bestRank] = [source, rank];
  }
  return main;
}
