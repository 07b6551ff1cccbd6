// Sources are known by their paths with links resolved, so that each file has one name. A file that the project
// reaches through a link out of it is the exception: it has the name that it has inside the project.
import { compareText } from "../base/lists.js";
import {
  ancestorsOf,
  basename,
  commonAncestor,
  dirname,
  isWithin,
  join,
  unsharedAncestorsOf,
} from "../io/paths.js";
import { realPath } from "../io/resolved.js";
import { repositoryOf } from "./build-system.js";
import { moved } from "./recorded.js";

/** A symbolic link. Both paths have the links above them resolved. */
export interface Link {
  path: string;
  target: string;
}

/** The links that these absolute paths pass through, those with the deepest target first. */
export function linksOn(paths: Iterable<string>): Link[] {
  const resolved = new Map<string, string>();
  const links: Link[] = [];
  for (const whole of paths) {
    for (const part of ancestorsOf(whole).reverse()) {
      if (resolved.has(part)) continue;
      const parent = resolved.get(dirname(part));
      const path = parent === undefined ? part : join(parent, basename(part));
      const target = realPath(path);
      resolved.set(part, target);
      // A link to a folder above itself would give a name to everything there.
      if (!isWithin(path, target)) links.push({ path, target });
    }
  }
  return links.sort((a, b) => b.target.length - a.target.length || compareText(a.path, b.path));
}

/** The path by way of the first link inside `root` that leads to it; unchanged when there is none. */
export function throughLinks(path: string, links: readonly Link[], root = "/"): string {
  const link = links.find((each) => isWithin(path, each.target) && isWithin(each.path, root));
  return link ? moved(path, { from: link.target, to: link.path })! : path;
}

/**
 * Resolves the links by which a path enters `root`, and keeps those that come after. `root` has its own links resolved.
 */
export function enteringRoot(path: string, root: string): string {
  if (isWithin(path, root)) return path;
  const entry = ancestorsOf(path).findLast((part) => isWithin(realPath(part), root));
  return entry === undefined ? path : realPath(entry) + path.slice(entry.length);
}

/**
 * The links that lead out of the project. The others lead into it or stay inside it: a link to the checkout itself,
 * or a build folder made of links to the sources, as Bazel's is. `sourceFolders` are those that build systems name.
 */
export function linksOutOfProject(
  links: readonly Link[],
  compiled: readonly string[],
  sourceFolders: readonly string[],
): Link[] {
  if (links.length === 0) return [];
  const filesUnder = new Map<string | undefined, number>();
  const count = (folder: string | undefined): number => filesUnder.get(folder) ?? 0;
  for (const folder of compiled.flatMap(ancestorsOf)) filesUnder.set(folder, count(folder) + 1);
  return links.filter(({ path, target }) => {
    if (sourceFolders.some((folder) => isWithin(folder, target))) return false;
    const project = sourceFolders.find((folder) => isWithin(path, folder)) ?? repositoryOf(dirname(path));
    if (project !== undefined)
      return !isWithin(target, project) && (count(project) > 0 || !repositoryOf(target));
    // No repository or build system marks the project. It is then on that side of the link where more of the other
    // compiled files are.
    const common = commonAncestor([path, target]);
    const sideOf = (end: string): string | undefined =>
      unsharedAncestorsOf(end).findLast((folder) => !isWithin(common, folder));
    return count(sideOf(path)) > Math.max(0, count(sideOf(target)) - count(target));
  });
}
