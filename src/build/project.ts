// Decides, once all objects are read, where the project is, which files are its own, and the path that each is reported
// under.
import { ancestorsOf, dirname, isSharedFolder, isWithin } from "../io/paths.js";
import { isFile } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import type { Listings } from "../io/walk.js";
import { isNamedLikeBuild, type SourceFolders } from "./build-system.js";
import { originalsAbove, originalsOfCopies } from "./copies.js";
import { findDependencies } from "./dependencies.js";
import { type Filter, relativeTo } from "./filter.js";
import type { Layout } from "./layout.js";
import { type Link, linksOn, linksOutOfProject, throughLinks } from "./links.js";
import { type Move, moved, withoutSystemSources } from "./recorded.js";
import { recordsFor } from "./records/records.js";
import { chooseRoot } from "./root.js";

export interface Project {
  /** Undefined when none was named and the build has no sources. */
  root?: string;
  /** The main source of each object, by its final path. */
  compiled: string[];
  /** The final path of a source. Several sources may get the same one. */
  pathOf: (path: string) => string;
  /** The folders of dependencies under the root, whether or not they are left out. */
  dependencies: string[];
  /** What lies under a root that tsgcov chose, but is not the project's own. It goes to `filterFor`. */
  leftOut?: Filter;
}

/** `layouts` has one entry for each reader of the build, such as a thread. `sources` are the paths that hold code. */
export function projectOf(
  layouts: readonly Layout[],
  sources: readonly string[],
  namedRoot?: string,
  listings?: Listings,
): Project {
  const allOf = (list: (layout: Layout) => Iterable<string>): string[] =>
    [...new Set(layouts.flatMap((layout) => [...list(layout)]))].sort();
  const moves = distinctMoves(layouts.flatMap((layout) => layout.moves));
  const afterMoves = (path: string): string => (moves.length > 0 ? followMoves(path, moves) : path);
  const compiled = layouts
    .flatMap((layout) => layout.compiled)
    .map(afterMoves)
    .sort();
  if (compiled.length + sources.length === 0)
    return { root: namedRoot, compiled, pathOf: afterMoves, dependencies: [] };

  const buildFolders = allOf((layout) => layout.buildFolders);
  const links = linksOn(allOf((layout) => layout.linked));
  const { sourceFolders } = recordsFor(listings);
  const builds = sourceFolders.buildsOf(buildFolders);
  const chosenRoot = (): string => {
    const own = sources.map(afterMoves).sort();
    const first = rootOf(compiled, own, buildFolders, links, sourceFolders);
    const originals = originalsAbove(first, own, builds);
    return originals.length > 0
      ? rootOf(compiled, [...own, ...originals], buildFolders, links, sourceFolders)
      : first;
  };
  const root = namedRoot ?? chosenRoot();
  const inRoot = (path: string): string => (isWithin(path, root) ? path : throughLinks(path, links, root));
  const placed = sources.map((path) => inRoot(afterMoves(path)));

  const evidence = { root, sources: placed, compiled: compiled.map(inRoot), listings };
  const systemFolders = allOf((layout) => layout.systemFolders);
  const found = findDependencies({ ...evidence, builds, systemFolders, sourceFolders });
  const dependencies = [...found.stores, ...found.packages];
  const dependencyOf = (path: string): string | undefined =>
    dependencies.find((folder) => isWithin(path, folder));
  const outputFolders = allOf((layout) => layout.outputFolders)
    .concat(builds, [...new Set(placed.map(dirname))].flatMap(ancestorsOf).filter(isNamedLikeBuild))
    .map(inRoot)
    .filter((folder) => !isWithin(root, folder));
  const installed = allOf((layout) => layout.installed);
  const originals = originalsOfCopies({ ...evidence, ...found, outputFolders, installed });
  const pathOf = (path: string): string => {
    const now = inRoot(afterMoves(path));
    return originals.get(now) ?? now;
  };
  const project = { root, compiled: compiled.map(pathOf).sort(), pathOf, dependencies };
  // A build of nothing but dependencies, such as that of a Meson project which only gathers subprojects, keeps them.
  const isOwn = (path: string): boolean => isWithin(path, root) && !dependencyOf(path);
  if (namedRoot !== undefined || !sources.map(pathOf).some(isOwn)) return project;

  // System headers inside a project are its own files. But a root such as `/` is no project, so there they are left
  // out.
  const notSystem = new Set(isSharedFolder(root) ? withoutSystemSources(placed) : placed);
  const system = new Set(placed.filter((path) => !notSystem.has(path)));
  const leftOut: Filter = (path) => {
    const folder = dependencyOf(path);
    if (folder) return `in ${relativeTo(root, folder)}, a folder of dependencies`;
    return system.has(path) ? "among the system's headers" : undefined;
  };
  return { ...project, leftOut };
}

/** Chooses the root. A file that is reached by a link out of the project counts as lying where the link is. */
function rootOf(
  compiled: readonly string[],
  sources: readonly string[],
  buildFolders: readonly string[],
  links: readonly Link[],
  sourceFolders: SourceFolders,
): string {
  const own = compiled.length > 0 ? compiled : withoutSystemSources(sources);
  const evidence = own.length > 0 ? own : sources;
  const named = new Set(links.length > 0 ? buildFolders.flatMap((folder) => sourceFolders.of(folder)) : []);
  const outward = linksOutOfProject(links, evidence, [...named].map(realPath));
  const inside = (paths: readonly string[]): string[] => paths.map((path) => throughLinks(path, outward));
  return chooseRoot(
    { compiled: inside(evidence), sources: inside(sources), buildFolders: inside(buildFolders) },
    sourceFolders,
  );
}

function distinctMoves(moves: readonly Move[]): Move[] {
  return [...new Map(moves.map((move) => [`${move.from}\0${move.to}`, move])).values()];
}

/**
 * Moves a missing source as the trees of the other objects moved, if those agree. An object whose main source is gone
 * cannot tell by itself how its tree moved.
 */
function followMoves(path: string, moves: readonly Move[]): string {
  const concerned = moves.filter(({ from, to }) => isWithin(path, from) && !isWithin(path, to));
  const places = new Set(concerned.map((move) => moved(path, move)!));
  return places.size === 1 && !isFile(path) ? [...places][0] : path;
}
