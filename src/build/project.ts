import { TsgcovError } from "../base/error.js";
import { withHighest } from "../base/lists.js";
import { ancestorsOf, basename, dirname, isSharedFolder, isWithin, sharedTail } from "../io/paths.js";
import { isFile, readBytes, statOf } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { isNamedLikeBuild, SourceFolders } from "./build-system.js";
import { dependencyFolders } from "./dependencies.js";
import { filesByName } from "./file-finder.js";
import { type Filter, relativeTo } from "./filter.js";
import type { Layout } from "./layout.js";
import { type Link, linksOn, linksOutOfProject, throughLinks } from "./links.js";
import { type Move, moved, withoutSystemSources } from "./recorded.js";
import { chooseRoot } from "./root.js";

export interface Project {
  /** Undefined when none was named and the build has no sources. */
  root?: string;
  /** The main source of each object, by its final path. */
  compiled: string[];
  /** The final path of a source. Several sources may get the same one. */
  pathOf: (path: string) => string;
  /** What lies under a root that tsgcov chose, but is not the project's own. It goes to `makeFilter`. */
  leftOut?: Filter;
}

/** Draws the conclusions that need every object. `sources` are the paths that hold code. */
export function projectOf(
  layouts: readonly Layout[],
  sources: readonly string[],
  namedRoot?: string,
): Project {
  const allOf = (list: (layout: Layout) => Iterable<string>): string[] =>
    [...new Set(layouts.flatMap((layout) => [...list(layout)]))].sort();
  const moves = distinctMoves(layouts.flatMap((layout) => layout.moves));
  const afterMoves = (path: string): string => (moves.length > 0 ? followMoves(path, moves) : path);
  const compiled = layouts
    .flatMap((layout) => layout.compiled)
    .map(afterMoves)
    .sort();
  if (compiled.length + sources.length === 0) return { root: namedRoot, compiled, pathOf: afterMoves };

  const buildFolders = allOf((layout) => layout.buildFolders);
  const links = linksOn(allOf((layout) => layout.linked));
  const sourceFolders = new SourceFolders();
  const root =
    namedRoot ?? rootOf(compiled, sources.map(afterMoves).sort(), buildFolders, links, sourceFolders);
  const inRoot = (path: string): string => (isWithin(path, root) ? path : throughLinks(path, links, root));
  const placed = sources.map((path) => inRoot(afterMoves(path)));

  const dependencies = dependencyFolders(placed, root);
  const dependencyOf = (path: string): string | undefined =>
    dependencies.find((folder) => isWithin(path, folder));
  const own = placed.filter((path) => !dependencyOf(path));
  const outputFolders = allOf((layout) => layout.outputFolders)
    .concat(buildFolders.flatMap((folder) => sourceFolders.buildOf(folder) ?? []))
    .concat([...new Set(own.map(dirname))].flatMap(ancestorsOf).filter(isNamedLikeBuild))
    .map(inRoot)
    .filter((folder) => !isWithin(root, folder));
  const originals = originalsOfCopies(own, [...new Set(outputFolders)], root);
  const pathOf = (path: string): string => {
    const now = inRoot(afterMoves(path));
    return originals.get(now) ?? now;
  };
  const project = { root, compiled: compiled.map(pathOf).sort(), pathOf };
  // A build of nothing but dependencies, such as that of a Meson project which only gathers subprojects, keeps them.
  if (namedRoot !== undefined || !own.some((path) => isWithin(path, root))) return project;

  // A root such as `/` is no project, so the toolchains that it holds are not inside one.
  const notSystem = new Set(isSharedFolder(root) ? withoutSystemSources(placed) : placed);
  const system = new Set(placed.filter((path) => !notSystem.has(path)));
  const leftOut: Filter = (path) => {
    const folder = dependencyOf(path);
    if (folder) return `in ${relativeTo(root, folder)}, a folder of dependencies`;
    return system.has(path) ? "among the system's headers" : undefined;
  };
  return { ...project, leftOut };
}

/** A file behind a link out of the project counts as lying where the link is. */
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

/** An object whose main source is gone cannot tell how its tree moved. The other objects can, if they agree. */
function followMoves(path: string, moves: readonly Move[]): string {
  const concerned = moves.filter(({ from, to }) => isWithin(path, from) && !isWithin(path, to));
  const places = new Set(concerned.map((move) => moved(path, move)!));
  return places.size === 1 && !isFile(path) ? [...places][0] : path;
}

/**
 * Builds copy public headers into the build folder, and some objects then include the copy. For each of `sources`
 * that lies in one of `buildFolders`, this finds the project's one file with the same name and the same bytes.
 */
export function originalsOfCopies(
  sources: readonly string[],
  buildFolders: readonly string[],
  root: string,
): Map<string, string> {
  const isBuilt = (path: string): boolean => buildFolders.some((folder) => isWithin(path, folder));
  const built = sources.filter(isBuilt);
  const originals = new Map<string, string>();
  if (built.length === 0) return originals;
  const names = new Set(built.map((path) => basename(path)));
  // A root such as `/` is too large to search, so there only the sources that hold code can be originals.
  const inProject = isSharedFolder(root)
    ? undefined
    : filesByName(root, { wanted: (name) => names.has(name), skips: isBuilt });
  const used = new Set(sources.filter((path) => names.has(basename(path)) && !isBuilt(path)));
  for (const copy of built) {
    const name = basename(copy);
    const namesakes = inProject
      ? (inProject.get(name) ?? [])
      : [...used].filter((path) => basename(path) === name);
    const same = namesakes.filter((path) => haveSameBytes(path, copy));
    const likeliest = withHighest(
      withHighest(same, (path) => Number(used.has(path))),
      (path) => sharedTail(path, copy),
    );
    if (likeliest.length === 1) originals.set(copy, likeliest[0]);
  }
  return originals;
}

function haveSameBytes(a: string, b: string): boolean {
  try {
    return statOf(a)?.size === statOf(b)?.size && readBytes(a).equals(readBytes(b));
  } catch (error) {
    if (error instanceof TsgcovError) return false;
    throw error;
  }
}
