// Chooses a report's root where the user has named none: by the build system's records, else by the repository, else by
// how the folders lie. docs/sources.md has the rules for users.
import {
  basename,
  commonAncestor,
  dirname,
  isSharedFolder,
  isWithin,
  join,
  unsharedAncestorsOf,
} from "../io/paths.js";
import { statOf } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { hasBuildFile, repositoryOf, SourceFolders } from "./build-system.js";
import { PackageStores } from "./dependencies.js";
import { withoutSystemSources } from "./recorded.js";
import { ignoredAmong } from "./tracked.js";

/** What is known of the project. All paths are absolute. */
export interface RootEvidence {
  /** The files that were compiled; at least one. */
  compiled: readonly string[];
  /** Every source that holds code. */
  sources: readonly string[];
  /** The folders that hold notes, and those that the compiler ran in. */
  buildFolders: readonly string[];
}

/** Folder names such as `src`, which a part of a project has, and not the project itself. */
const PART_NAME = /^(src|srcs|sources?|libs?|inc|include|apps?|tests?)$/i;

/** The folder of the project that a build belongs to. */
export function chooseRoot(evidence: RootEvidence, sourceFolders = new SourceFolders()): string {
  // Paths that are not on this disk may be another machine's, so they are used only when no path is on it.
  const folders = existing(foldersOf(evidence.compiled));
  const withFiles = foldersOfExistingFiles(evidence.compiled);
  const compiled = withFiles.length > 0 ? withFiles : folders;
  const buildFolders = existing(evidence.buildFolders);
  return (
    byBuildSystem(compiled, evidence.sources, buildFolders, sourceFolders) ??
    repositoryOf(commonFolder(compiled)) ??
    byLayout(isSharedFolder(commonFolder(folders)) ? compiled : folders, evidence.sources, buildFolders)
  );
}

/**
 * The root for the sources of lcov files and other reports; undefined when there are none. `base` is the folder that
 * their relative paths start from, if they have any.
 */
export function chooseReportsRoot(paths: readonly string[], base?: string): string | undefined {
  const own = withoutSystemSources(paths);
  if (base === undefined) {
    const sources = own.length > 0 ? own : paths;
    return sources.length > 0 ? chooseRoot({ compiled: sources, sources, buildFolders: [] }) : undefined;
  }
  const inside = own.filter((path) => isWithin(path, base));
  const outside = own.filter((path) => !isWithin(path, base));
  // Where the sources are at hand, a path outside `base` that is not there is a library of another machine.
  const isAtHand = inside.some((path) => statOf(path));
  return commonFolder([base, ...(isAtHand ? foldersOfExistingFiles(outside) : foldersOf(outside))]);
}

function foldersOf(paths: readonly string[]): string[] {
  return [...new Set(paths.map(dirname))];
}

function foldersOfExistingFiles(paths: readonly string[]): string[] {
  const folders = new Set<string>();
  for (const path of paths) if (!folders.has(dirname(path)) && statOf(path)) folders.add(dirname(path));
  return [...folders];
}

/** Those of the folders that exist, or all when none does. */
function existing(folders: readonly string[]): readonly string[] {
  const there = folders.filter(statOf);
  return there.length > 0 ? there : folders;
}

/** The folder that holds them all, apart from a library in the system's folders, such as /usr/src/googletest. */
function commonFolder(folders: readonly string[]): string {
  const common = commonAncestor(folders);
  const own = folders.filter((folder) => !/^\/(usr|opt|nix\/store)\//.test(folder));
  return common === "/" && own.length > 0 ? commonAncestor(own) : common;
}

/**
 * The source folder that CMake, Meson or autoconf recorded, widened to the project's own code above it. Generated code
 * and dependencies do not widen it.
 */
function byBuildSystem(
  compiled: readonly string[],
  sources: readonly string[],
  buildFolders: readonly string[],
  sourceFolders: SourceFolders,
): string | undefined {
  const holdsCode = (folder: string): boolean => compiled.some((each) => isWithin(each, folder));
  const builds = sourceFolders.buildsOf(buildFolders);
  const projects = builds.flatMap((build) => sourceFolders.of(build).map(realPath).find(holdsCode) ?? []);
  if (projects.length === 0) return undefined;
  const project = commonAncestor(projects);
  const stores = new PackageStores(project);
  const others = builds
    .flatMap((build) => [build, ...sourceFolders.packageFoldersOf(build)])
    .filter((folder) => !isWithin(projects[0], folder));
  const widens = (folder: string): boolean =>
    !isWithin(folder, project) && !others.some((other) => isWithin(folder, other)) && !stores.around(folder);
  // A project may compile files from above its own folder, as one in `tests/` or `build/cmake/` does.
  const widened = commonAncestor([project, ...compiled.filter(widens)]);
  const root = isSharedFolder(widened) ? project : widened;
  // The code of a header-only library is all in headers, and only its tests may be configured.
  const headers = existing(foldersOf(withoutSystemSources(sources))).filter(
    (folder) => !isWithin(folder, root),
  );
  return commonAncestor([
    root,
    ...headers.filter((folder) => isOfSameProject(folder, root) && widens(folder)),
  ]);
}

/** Whether headers outside a source folder belong with it, and are not those of a library that lies nearby. */
function isOfSameProject(headers: string, sourceFolder: string): boolean {
  const common = commonAncestor([headers, sourceFolder]);
  if (isSharedFolder(common)) return false;
  const repository = repositoryOf(sourceFolder);
  if (repository !== undefined)
    return repositoryOf(headers) === repository && ignoredAmong([headers], sourceFolder).size === 0;
  const isPart = dirname(sourceFolder) === common && PART_NAME.test(basename(sourceFolder));
  return (
    isPart ||
    headers === common ||
    hasBuildFile(common) ||
    (dirname(sourceFolder) === common && isWithin(headers, join(common, "include")))
  );
}

/** Starts at the folder of the compiled files, and goes up for as long as there are signs that the project does. */
function byLayout(
  compiled: readonly string[],
  sources: readonly string[],
  buildFolders: readonly string[],
): string {
  const base = commonFolder(compiled);
  const sourceFolders = existing(foldersOf(withoutSystemSources(sources)));
  const above = unsharedAncestorsOf(base);
  const holds = (paths: readonly string[], folder: string, outside?: string): boolean =>
    paths.some((path) => isWithin(path, folder) && (outside === undefined || !isWithin(path, outside)));
  let root = base;
  for (let i = 1; i < above.length; i++) {
    const [folder, child] = [above[i], above[i - 1]];
    const childIsPart = PART_NAME.test(basename(child));
    const rootHasBuildFile = hasBuildFile(root);
    const signs = [
      // The compiler ran in this folder, and the root so far has no build file.
      !rootHasBuildFile && buildFolders.includes(folder),
      // This folder has the first build file, or the build files go on upwards.
      (!rootHasBuildFile || root === child || childIsPart) && hasBuildFile(folder),
      // It holds src/ or the like, and beside that the build or more code.
      childIsPart && (holds(buildFolders, folder, child) || holds(sourceFolders, folder, child)),
      // All compiled files are in its src/ or the like, and the build is not.
      childIsPart && i === 1 && !holds(buildFolders, child),
      // It holds the root so far, and headers with code: in itself, or in an include/.
      root === child && (sourceFolders.includes(folder) || holds(sourceFolders, join(folder, "include"))),
    ];
    if (signs.includes(true)) root = folder;
  }
  return root;
}
