import { realpathSync } from "node:fs";
import { decodeName } from "../wire/text.js";
import { FileError, isMissing } from "./errors.js";
import { basename, dirname, fromNative, isTopFolder, join, resolve } from "./paths.js";
import { diskPath } from "./read.js";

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
