import { append, cached, groupsByKey, withHighest } from "../base/lists.js";
import { hasBackslash, withSlashes } from "../io/foreign-paths.js";
import { basename, dirname, isTopFolder, join, normalize, resolve } from "../io/paths.js";
import { isFile, statOf } from "../io/read.js";
import { namesIn, walkFiles, type WalkOptions } from "../io/walk.js";

/** Names that Windows and macOS take for the same have the same key. */
export function spellingKey(name: string): string {
  return name.normalize().toLowerCase();
}

/**
 * Finds files by paths that may have been written on another system, and so may differ from the disk in letter
 * case and in their separators. It remembers the folders that it has read, so make one for each job.
 */
export class FileFinder {
  private readonly folders = new Map<string, string | undefined>();
  private readonly listings = new Map<string, Map<string, string[]>>();

  /** The file at a path, as the disk spells it. Undefined when there is none, or when two would fit. */
  find(path: string): string | undefined {
    if (this.isKnownToBeMissing(path)) return undefined;
    if (isFile(path)) return path;
    const found = this.respelled(normalize(withSlashes(path, true)));
    return found !== undefined && isFile(found) ? found : undefined;
  }

  /**
   * Finds the folder that some relative paths start from. Gives those of `folders` under which the most of the paths
   * name a file, each once and in the order given, or nothing when no file is found.
   */
  likeliestBases(paths: readonly string[], folders: Iterable<string>): string[] {
    return this.likeliest([...new Set(folders)], (folder) => paths.map((path) => resolve(folder, path)));
  }

  /**
   * Of several ways to read the same paths, those that lead to the most files, or nothing when none leads to one.
   * `pathsOf` gives the absolute paths of one reading. `isKnown` counts a path that need not be on the disk.
   */
  likeliest<Reading>(
    readings: readonly Reading[],
    pathsOf: (reading: Reading) => readonly string[],
    isKnown: (path: string) => boolean = () => false,
  ): Reading[] {
    const scored = readings.map((reading) => ({
      reading,
      found: pathsOf(reading).filter((path) => isKnown(path) || this.find(path)).length,
    }));
    return withHighest(scored, ({ found }) => found).flatMap(({ reading, found }) =>
      found > 0 ? [reading] : [],
    );
  }

  /** Answers from the listings that have been read already. A search tries many paths in the same few folders. */
  private isKnownToBeMissing(path: string): boolean {
    const parent = dirname(path);
    if (!this.folders.has(parent) || hasBackslash(path)) return false;
    const folder = this.folders.get(parent);
    if (folder === undefined) return true;
    // A folder that cannot be listed seems empty, though its files may be readable.
    const listing = this.listingOf(folder);
    return listing.size > 0 && !listing.has(spellingKey(basename(path)));
  }

  /** The path with each of its parts spelled as on the disk. */
  private respelled(path: string): string | undefined {
    const parent = dirname(path);
    const folder = cached(this.folders, parent, () => {
      if (statOf(parent)) return parent;
      return isTopFolder(parent) ? undefined : this.respelled(parent);
    });
    if (folder === undefined) return undefined;
    const name = basename(path);
    const names = this.listingOf(folder).get(spellingKey(name)) ?? [];
    if (names.includes(name)) return join(folder, name);
    return names.length === 1 ? join(folder, names[0]) : undefined;
  }

  private listingOf(folder: string): Map<string, string[]> {
    return cached(this.listings, folder, () => {
      const listing = new Map<string, string[]>();
      for (const name of namesIn(folder)) append(listing, spellingKey(name), name);
      return listing;
    });
  }
}

/** The distinct paths, grouped by the name that each ends in. */
export function byBaseName(paths: Iterable<string>): Map<string, string[]> {
  return groupsByKey(new Set(paths), (path) => basename(path));
}

/** The files under a folder by their names, without following links. */
export function filesByName(folder: string, options: Partial<WalkOptions> = {}): Map<string, string[]> {
  const files = new Map<string, string[]>();
  const found = walkFiles(folder, { wanted: () => true, followLinks: false, onError: () => {}, ...options });
  for (const { path } of found) append(files, path.slice(path.lastIndexOf("/") + 1), path);
  for (const paths of files.values()) if (paths.length > 1) paths.sort();
  return files;
}
