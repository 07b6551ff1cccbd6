import { withHighest } from "../base/lists.js";
import { basename, isSharedFolder, isWithin, sharedTail } from "../io/paths.js";
import { readBytes, statOf } from "../io/read.js";
import { TsgcovError } from "../wire/error.js";
import { filesByName } from "./file-finder.js";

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
