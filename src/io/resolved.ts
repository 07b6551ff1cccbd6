// Paths with their links resolved. The functions differ in what they give for a path where nothing is.
import { lstatSync, realpathSync } from "node:fs";
import { decodeName } from "../base/byte-names.js";
import { cached } from "../base/lists.js";
import { FileError, isMissing } from "./errors.js";
import { basename, dirname, fromNative, isTopFolder, join, resolve } from "./paths.js";
import { diskPath, isFile } from "./read.js";

/** The absolute path with its links resolved, or undefined where nothing is there. */
export function existingPath(path: string): string | undefined {
  // Windows would answer with the current drive, but `/` stands for all of them.
  if (path === "/") return path;
  try {
    const real = realpathSync.native(diskPath(path));
    return fromNative(
      real.includes("\ufffd") ? decodeName(realpathSync.native(diskPath(path), "buffer")) : real,
    );
  } catch {
    return undefined;
  }
}

/** The path with its links resolved; unchanged where it does not exist. */
export function realPath(path: string): string {
  return existingPath(path) ?? fromNative(path);
}

/**
 * Gives a function like `existingPath` for regular files, which takes a fifth of the system calls when it is asked for
 * many in few folders. It remembers the folders, so make one for each job.
 */
export function fileResolver(): (path: string) => string | undefined {
  const folders = new Map<string, string | undefined>();
  const resolved = (path: string): string | undefined => (isFile(path) ? existingPath(path) : undefined);
  // Other systems ignore letter case, and only they can say how a name is spelled.
  if (process.platform !== "linux") return resolved;
  return (path) => {
    const folder = cached(folders, dirname(path), () => existingPath(dirname(path)));
    if (folder === undefined) return undefined;
    try {
      const stats = lstatSync(diskPath(path), { throwIfNoEntry: false });
      if (stats?.isSymbolicLink()) return resolved(path);
      return stats?.isFile() ? join(folder, basename(path)) : undefined;
    } catch {
      return undefined;
    }
  };
}

/**
 * Where a write to `path` would land: the absolute path with the links resolved in as much of it as exists.
 * Unlike `realPath`, it throws a `FileError` where the system gives no answer.
 */
export function resolvedPath(path: string): string {
  try {
    return fromNative(decodeName(realpathSync.native(diskPath(path), "buffer")));
  } catch (error) {
    if (!isMissing(error)) throw new FileError(path, "read", error);
    return isTopFolder(path) ? resolve(path) : join(resolvedPath(dirname(path)), basename(path));
  }
}
