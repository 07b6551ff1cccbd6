// Where the sources are that an lcov file or another report names.
import { hasBackslash, withSlashes } from "../io/foreign-paths.js";
import {
  ancestorsOf,
  commonAncestor,
  dirname,
  isAbsolute,
  isTopFolder,
  isWithin,
  resolve,
} from "../io/paths.js";
import { isFile } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { FileFinder } from "./file-finder.js";
import { isSystemSource, mapped, type Move, moved } from "./recorded.js";

export interface ReportedOptions {
  /** The folder that relative paths start from; see `FileFinder.likeliestBases`. */
  base?: string;
  pathMap: readonly Move[];
  /**
   * Folders that may hold the checkout, the likeliest first, for a report whose absolute paths are another machine's.
   */
  near?: readonly string[];
  /** The root that the user named. Paths under it are taken to be meant as they are. */
  root?: string;
}

/** How many of a report's paths are tried under each folder. */
const SAMPLE = 20;

/** The absolute path of each source that a report names, as the disk spells it, whether or not a file is there. */
export function locateReported(names: readonly string[], options: ReportedOptions): string[] {
  const { base = "/", pathMap } = options;
  const finder = new FileFinder();
  const sources = names.map((name) => {
    // A backslash is Windows' separator, unless a file here really has one in its name.
    const written = withSlashes(name, hasBackslash(name) ? !isFile(resolve(base, name)) : undefined);
    const plain = resolve(base, written);
    const chosen = mapped(written, pathMap) ?? mapped(plain, pathMap);
    return { path: chosen ?? plain, isRecorded: chosen === undefined && isAbsolute(written) };
  });
  const recorded = sources.filter(({ isRecorded }) => isRecorded).map(({ path }) => path);
  const move = moveOfCheckout(recorded, options, finder);
  return sources.map(({ path, isRecorded }) => {
    const now = (isRecorded && move && moved(path, move)) || path;
    const found = finder.find(now) ?? now;
    return isRecorded ? realPath(found) : found;
  });
}

/**
 * Finds where the checkout of another machine's report lies on this one. Undefined unless none of the files is where
 * the report says, and most of them are together under one of the `near` folders.
 */
function moveOfCheckout(
  paths: readonly string[],
  { near = [], root }: ReportedOptions,
  finder: FileFinder,
): Move | undefined {
  const own = paths.filter((path) => !isSystemSource(path));
  if (
    near.length === 0 ||
    own.some((path) => (root !== undefined && isWithin(path, root)) || finder.find(path))
  )
    return undefined;
  const sample = own.filter((_, i) => i % Math.ceil(own.length / SAMPLE) === 0);
  if (sample.length === 0) return undefined;
  // One bare file name is no evidence: any folder may hold a main.c.
  const shallowest = sample.length === 1 ? dirname(dirname(sample[0])) : commonAncestor(sample.map(dirname));
  const olds = new Set([shallowest, ...sample.map((path) => dirname(dirname(path)))].flatMap(ancestorsOf));
  const moves = [...new Set(near)].flatMap((to) =>
    [...olds].filter((from) => !isTopFolder(from)).map((from) => ({ from, to })),
  );
  const pathsAfter = (move: Move): string[] => sample.flatMap((path) => moved(path, move) ?? []);
  const move = finder.likeliest(moves, pathsAfter).at(0);
  return move && 2 * pathsAfter(move).filter((path) => finder.find(path)).length > sample.length
    ? move
    : undefined;
}
