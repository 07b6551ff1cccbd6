// A report may come from anyone, and can name any file as a source: by an absolute path, by `..`, through a link,
// or by the root that it claims. So the project is one that the user works in or keeps the report in, and never a
// folder of the report's choosing. Where there is none, only source code is let in.
import { repositoryOf, topWithBuildFile } from "../build/build-system.js";
import { isNamedLikeCode } from "../build/project-text.js";
import { isSystemSource, type Move } from "../build/recorded.js";
import { currentFolder, isSharedFolder, isWithin } from "../io/paths.js";
import { existingPath, realPath } from "../io/resolved.js";

interface Surroundings {
  /** The root that the user named, or that of a build. */
  root: string | undefined;
  /** The folders that the reports are in. */
  reportFolders: readonly string[];
  pathMap: readonly Move[];
}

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
    // A system's folders hold settings and data too, so even there a file must be named like code.
    return isNamedLikeCode(real) && (project === undefined || (root === undefined && isSystemSource(real)));
  };
  return new Set(files.filter(({ real }) => !isAllowed(real)).map(({ path }) => path));
}

/**
 * The repository or folder that the user works in or keeps the reports in. Undefined if the reports concern none such.
 */
function userProject(
  files: readonly { path: string }[],
  reportFolders: readonly string[],
): string | undefined {
  const here = realPath(currentFolder());
  const holdsSource = (folder: string | undefined): boolean =>
    folder !== undefined && files.some(({ path }) => isWithin(path, folder));
  const ofReports = [...new Set(reportFolders.map(repositoryOf))].filter((folder) => folder !== undefined);
  const plain = topWithBuildFile(here) ?? (isSharedFolder(here) ? undefined : here);
  return [repositoryOf(here), ...ofReports].find(holdsSource) ?? ofReports.at(0) ?? [plain].find(holdsSource);
}
