import { cached } from "../base/lists.js";
import { dirname, isWithin } from "../io/paths.js";
import { holdsAny } from "./build-system.js";
import { firstMatch, type Glob } from "./filter.js";

/** The folders where build systems put other projects' code, and the files beside such a folder that show it to be one. */
const MARKS_BESIDE: Record<string, string[]> = {
  _deps: ["CMakeCache.txt"],
  subprojects: ["meson.build", "meson-info"],
};
const CANDIDATE = /\/(_deps|subprojects)(?=\/([^/]+)\/)/g;

/** The `_deps` folders of CMake and the `subprojects` folders of Meson that hold some of `sources`, but not the root. */
export function dependencyFolders(sources: readonly string[], root: string): string[] {
  const verdicts = new Map<string, boolean>();
  for (const path of sources) {
    for (const { index, 0: whole, 1: name, 2: dependency } of path.matchAll(CANDIDATE)) {
      const folder = path.slice(0, index + whole.length);
      if (isWithin(root, folder)) continue;
      // FetchContent's own names show it too, where only the notes of a build were kept.
      if (name === "_deps" && /-(src|build)$/.test(dependency)) verdicts.set(folder, true);
      else if (!verdicts.has(folder))
        verdicts.set(folder, holdsAny(path.slice(0, index), MARKS_BESIDE[name]));
      if (verdicts.get(folder)) break;
    }
  }
  return [...verdicts.keys()].filter((folder) => verdicts.get(folder)).sort();
}

/** Gives a test of whether a file is another project's: a build system fetched it, or `--foreign` names it. */
export function dependencyTest(root: string, foreign: readonly Glob[]): (path: string) => boolean {
  const byFolder = new Map<string, boolean>();
  return (path) =>
    firstMatch(foreign, path) !== undefined ||
    cached(byFolder, dirname(path), () => dependencyFolders([path], root).length > 0);
}
