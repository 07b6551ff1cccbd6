// The sources under the root that are the project's own.
import { holdsAny, mayBeNamedForBuild } from "../../build/build-system.js";
import { dependencyTest } from "../../build/dependencies.js";
import type { Problem } from "../../build/problem.js";
import type { FileCoverage } from "../../coverage/model.js";
import { ancestorsOf, basename, dirname, isWithin } from "../../io/paths.js";
import { type Listings, walk } from "../../io/walk.js";
import type { Arm } from "../../source/c/directives.js";
import type { Truth } from "../../source/c/if-value.js";
import type { SourceStore } from "../../source/store.js";

/** Where a build lies. All paths are absolute. */
export interface BuildPlace {
  root: string;
  /** The main source of each object. */
  compiled: readonly string[];
  /** The folders that hold notes, and those that the compiler ran in. */
  buildFolders: readonly string[];
  /** The folders that need not be read again. */
  listings?: Listings;
}

/** Folders of tools. */
const FOREIGN_NAME = /^(?:\..*|node_modules|CMakeFiles|bazel-.*)$/;
/** What shows a folder to be a build of CMake, Meson or autoconf. */
const BUILD_MARKS = ["CMakeCache.txt", "meson-info", "config.status"];

/** Lists the files with a wanted name, sorted. */
export function projectSources(place: BuildPlace, wanted: (name: string) => boolean): string[] {
  const { root, listings } = place;
  const withAncestors = (folders: readonly string[]): Set<string> =>
    new Set([...new Set(folders)].filter((folder) => isWithin(folder, root)).flatMap(ancestorsOf));
  const isDependency = dependencyTest(root, [], listings);
  const withSources = withAncestors(place.compiled.map(dirname));
  const withNotes = withAncestors(place.buildFolders);
  const skips = (folder: string): boolean => {
    if (folder === root) return false;
    // A build folder may hold generated sources, and a build in place leaves its notes among the project's.
    if (withNotes.has(folder) && (mayBeNamedForBuild(folder) || !withSources.has(folder))) return true;
    // A submodule is another project.
    if (
      FOREIGN_NAME.test(basename(folder)) ||
      holdsAny(folder, [".git"], listings) ||
      isDependency(`${folder}/any.c`)
    )
      return true;
    return (
      holdsAny(folder, BUILD_MARKS, listings) && !holdsAny(folder, ["CMakeLists.txt", "configure"], listings)
    );
  };
  return walk(root, { wanted, followLinks: false, skips, onError: () => {}, listings });
}

/** All paths are absolute, but for `inputs`. */
export interface UncompiledSearch extends BuildPlace {
  /** The paths that the user gave. */
  inputs: readonly string[];
  /** The code that the inputs hold, by path. */
  files: ReadonlyMap<string, FileCoverage>;
  isReported: (path: string) => boolean;
  /** Whether a source came from notes, and still has its code on the lines that they name. */
  isAsCompiled: (path: string) => boolean;
  /** What the build's flags and macros say of an arm in a source that has code. */
  isTaken: (path: string, arm: Arm) => Truth;
  store: SourceStore;
  /** True to read every source, however many there are. */
  readsAll: boolean;
  problems: Problem[];
}
