// Builds copy public headers into the build folder or install them, and some objects then include the copy. This finds
// the original of each, so that the counts of both are added under the original's path.
import { withHighest } from "../base/lists.js";
import { checkoutsAround } from "../git/checkout.js";
import { listFiles } from "../git/run.js";
import { unlessFailed } from "../io/errors.js";
import { basename, dirname, isSharedFolder, isWithin, join, sharedTail, withSlash } from "../io/paths.js";
import { readBytes, statOf } from "../io/read.js";
import { type Listings, withinAny } from "../io/walk.js";
import { hasCompiledSuffix } from "../source/languages.js";
import type { Dependencies } from "./dependencies.js";
import { byBaseName, filesByName } from "./file-finder.js";
import { ignoredAmong } from "./tracked.js";

/** All paths are absolute. */
export interface CopyEvidence extends Dependencies {
  root: string;
  /** Every source that holds code. */
  sources: readonly string[];
  /** The main source of each object. */
  compiled: readonly string[];
  /** The folders that builds write into. */
  outputFolders: readonly string[];
  /** The sources that a build lists as installed. */
  installed: readonly string[];
  listings?: Listings;
}

/** For each source that lies where copies do, finds the project's one file with the same name and the same bytes. */
export function originalsOfCopies(evidence: CopyEvidence): Map<string, string> {
  const { root, sources, listings } = evidence;
  // A root such as `/` is no project, and too large to search. Only the sources that hold code can be originals there.
  const isProject = !isSharedFolder(root);
  const elsewhere = isProject
    ? [...evidence.packages, ...evidence.installed, ...ignoredHeaders(evidence)]
    : [];
  const isMade = withinAny(new Set([...evidence.outputFolders, ...elsewhere]));
  const isInStore = withinAny(new Set(evidence.stores));
  // In a package store, or outside the project, only a header can be a copy of one of the project's files: what is
  // compiled there belongs to another project. Elsewhere, any file that a build made can be.
  const mayBeCopy = (path: string): boolean =>
    isInStore(path) || !(isWithin(path, root) || isMade(path))
      ? isProject && !hasCompiledSuffix(path)
      : isMade(path);
  const copies = sources.filter(mayBeCopy);
  const originals = new Map<string, string>();
  if (copies.length === 0) return originals;

  const names = new Set(copies.map((path) => basename(path)));
  const skips = (path: string): boolean => isMade(path) || isInStore(path);
  const used = new Set(sources.filter((path) => names.has(basename(path)) && !skips(path)));
  const candidates = isProject
    ? filesByName(root, { wanted: (name) => names.has(name), skips, listings })
    : byBaseName(used);
  for (const copy of copies) {
    const namesakes = candidates.get(basename(copy)) ?? [];
    const same = namesakes.filter((path) => !skips(path) && haveSameBytes(path, copy));
    const ignored = ignoredAmong(same.length > 1 ? same : [], root);
    const tieBreaks: ((path: string) => number)[] = [
      (path) => Number(!ignored.has(path)),
      (path) => Number(used.has(path)),
      (path) => sharedTail(path, copy),
    ];
    const likeliest = tieBreaks.reduce(withHighest, same);
    if (likeliest.length === 1) originals.set(copy, likeliest[0]);
  }
  return originals;
}

/**
 * The files of the repository around `root` that headers outside it, or in one of the `builds`, are copies of. A
 * library's tests may be a project of their own, which sees only the installed headers.
 */
export function originalsAbove(
  root: string,
  sources: readonly string[],
  builds: readonly string[],
): string[] {
  const isForeign = (path: string): boolean =>
    !isWithin(path, root) || builds.some((build) => isWithin(path, build));
  const headers = sources.filter((path) => !hasCompiledSuffix(path) && isForeign(path));
  const [checkout] = headers.length > 0 ? checkoutsAround(root) : [];
  if (checkout === undefined || checkout === root || isSharedFolder(checkout)) return [];
  const byName = byBaseName(headers);
  return listFiles(checkout)
    .filter((name) => byName.has(basename(name)))
    .map((name) => join(checkout, name))
    .filter((path) => byName.get(basename(path))!.some((copy) => haveSameBytes(path, copy)));
}

/**
 * The folders of headers that git ignores, and under whose top folder nothing is compiled. A project that is installed
 * into a folder of its own, such as stage/include, leaves such folders.
 */
function ignoredHeaders({ root, sources, compiled, outputFolders, stores }: CopyEvidence): Set<string> {
  const topOf = (path: string): string => path.slice(withSlash(root).length).split("/")[0];
  const inRoot = (path: string): boolean => isWithin(dirname(path), root) && dirname(path) !== root;
  const usual = new Set(["include", ...compiled.filter(inRoot).map(topOf)]);
  const isKnown = withinAny(new Set([...outputFolders, ...stores]));
  const unusual = sources.filter((path) => inRoot(path) && !usual.has(topOf(path)) && !isKnown(path));
  return ignoredAmong(unusual.map(dirname), root);
}

function haveSameBytes(a: string, b: string): boolean {
  return (
    statOf(a)?.size === statOf(b)?.size && unlessFailed(() => readBytes(a).equals(readBytes(b))) === true
  );
}
