// Paths with their links resolved. The three functions differ in what they give for a path where nothing is.
import { realpathSync } from "node:fs";
import { decodeName } from "../base/byte-names.js";
import { FileError, isMissing } from "./errors.js";
import { basename, dirname, fromNative, isTopFolder, join, resolve } from "./paths.js";
import { diskPath } from "./read.js";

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
