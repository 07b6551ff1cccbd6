// A report may come from anyone, and can name any file as a source: by an absolute path, by `..`, through a link,
// or by the root that it claims. The pages would then show that file. So the project is known from where the user
// works and keeps the report, and never from what the report says.
import { hasBuildFile, repositoryOf } from "../build/build-system.js";
import { isSystemSource, type Move } from "../build/recorded.js";
import { currentFolder, isSharedFolder, isWithin, unsharedAncestorsOf } from "../io/paths.js";
import { hasCompiledSuffix } from "../source/languages.js";
import { existingPath, realPath } from "../io/resolved.js";

export interface Surroundings {
  /** The root that the user named, or that of a build. */
  root: string | undefined;
  /** The folders that the reports are in. */
  reportFolders: readonly string[];
  pathMap: readonly Move[];
}

/** Headers, and sources of the other languages and generators that coverage is taken of. */
const OTHER_CODE =
  /\.(h|hh|hpp|hxx|h\+\+|i[np]l|inc|def|[it]pp|tcc|cuh?|cppm|ixx|s|ad[bs]|d|rs|go|swift|ll?|yy?)$/i;

/** Those of the absolute paths that must be left out, as a file is there and it is not the project's. */
export function filesOutsideProject(paths: readonly string[], surroundings: Surroundings): Set<string> {
  const { root } = surroundings;
  if (root === "/") return new Set();
  // The root's own filter leaves out what does not even seem to lie under it.
  const files = paths
    .filter((path) => root === undefined || isWithin(path, root))
    .flatMap((path) => {
      const real = existingPath(path);
      return real === undefined ? [] : [{ path, real }];
    });
  const project = root ?? userProject(files, surroundings.reportFolders);
  const trusted = [project ?? [], surroundings.pathMap.map(({ to }) => to)].flat().map(realPath);
  const isAllowed = (real: string): boolean => {
    if (real.includes("/.git/")) return false;
    if (trusted.some((folder) => isWithin(real, folder))) return true;
    if (root === undefined && isSystemSource(real)) return true;
    return project === undefined && (hasCompiledSuffix(real) || OTHER_CODE.test(real));
  };
  return new Set(files.filter(({ real }) => !isAllowed(real)).map(({ path }) => path));
}

/** Undefined when the user is in no project that the reports concern. */
function userProject(
  files: readonly { path: string }[],
  reportFolders: readonly string[],
): string | undefined {
  const here = realPath(currentFolder());
  const holdsSource = (folder: string | undefined): boolean =>
    folder !== undefined && files.some(({ path }) => isWithin(path, folder));
  const ofReports = [...new Set(reportFolders.map(repositoryOf))].filter((folder) => folder !== undefined);
  // Without a repository, the project reaches as far up as there are build files.
  const plain = unsharedAncestorsOf(here).findLast(hasBuildFile) ?? (isSharedFolder(here) ? undefined : here);
  return [repositoryOf(here), ...ofReports].find(holdsSource) ?? ofReports.at(0) ?? [plain].find(holdsSource);
}
