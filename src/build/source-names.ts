// What notes say of their sources, before the disk is asked.
import { type Notes, sourceCount, sourceName } from "../gcno/notes.js";
import { hasBackslash, isWindowsPath, withSlashes } from "../io/foreign-paths.js";
import { hasCompiledSuffix } from "../source/languages.js";
import { isSystemSource } from "./recorded.js";

/** The notes' source names and working directory, with `/` between their parts. */
export function recordedNames(notes: Notes): { names: string[]; recordedCwd: string } {
  const { cwd } = notes.header;
  // clang, and GCC before 9, record no working directory or a dot, so only a name can show the system.
  const fromWindows = isWindowsPath(cwd) || (cwd.length < 2 && hasBackslash(sourceName(notes, 0)));
  const names: string[] = [];
  for (let source = 0; source < sourceCount(notes); source++) {
    // GNAT gives the functions that it makes itself an empty source name.
    const name = sourceName(notes, source) || "<unnamed>";
    names.push(withSlashes(name, fromWindows || isWindowsPath(name)));
  }
  return { names, recordedCwd: withSlashes(cwd, fromWindows) };
}

/** Which of `names` was compiled. The notes are named after it: `x.gcno`, `x.c.gcno`, `prog-x.gcno` or `src_x.c.gcno`. */
export function mainSource(names: readonly string[], notesPath: string): number {
  if (names.length === 1) return 0;
  const stem = notesPath.slice(0, -".gcno".length).toLowerCase();
  let main = 0;
  let bestRank = -1;
  for (let source = 0; source < names.length; source++) {
    const name = names[source];
    if (isSystemSource(name)) continue;
    const file = name.slice(name.lastIndexOf("/") + 1).toLowerCase();
    const isNamesake = stem.endsWith(file) || stem.endsWith(file.replace(/\.[^.]*$/, ""));
    // A generated file may also name itself in `#line`, without its folder.
    const hasFolder = isNamesake && file.length < name.length;
    const rank = 4 * Number(hasCompiledSuffix(file)) + 2 * Number(isNamesake) + Number(hasFolder);
    if (rank > bestRank) [main, bestRank] = [source, rank];
  }
  return main;
}
