// The sources under the root that are the project's own.
import { holdsAny, mayBeNamedForBuild } from "../../build/build-system.js";
import { ancestorsOf, basename, dirname, isWithin } from "../../io/paths.js";
import { type Listings, walk } from "../../io/walk.js";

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

/** Folders of tools, and of what they fetch. */
const FOREIGN_NAME = /^(?:\..*|node_modules|_deps|subprojects|vcpkg_installed|CMakeFiles|bazel-.*)$/;
/** What shows a folder to be a build of CMake, Meson or autoconf. */
const BUILD_MARKS = ["CMakeCache.txt", "meson-info", "config.status"];

/** Lists the files with a wanted name, sorted. */
export function projectSources(place: BuildPlace, wanted: (name: string) => boolean): string[] {
  const { root, listings } = place;
  const withAncestors = (folders: readonly string[]): Set<string> =>
    new Set([...new Set(folders)].filter((folder) => isWithin(folder, root)).flatMap(ancestorsOf));
  const withSources = withAncestors(place.compiled.map(dirname));
  const withNotes = withAncestors(place.buildFolders);
  const skips = (folder: string): boolean => {
    if (folder === root) return false;
    // A build folder may hold generated sources, and a build in place leaves its notes among the project's.
    if (withNotes.has(folder) && (mayBeNamedForBuild(folder) || !withSources.has(folder))) return true;
    // A submodule is another project.
    if (FOREIGN_NAME.test(basename(folder)) || holdsAny(folder, [".git"])) return true;
    return holdsAny(folder, BUILD_MARKS) && !holdsAny(folder, ["CMakeLists.txt", "configure"]);
  };
  return walk(root, { wanted, followLinks: false, skips, onError: () => {}, listings });
}
