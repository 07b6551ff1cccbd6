import { readFileSync, type Stats, statSync } from "node:fs";
import { encodeName, hasEscapedBytes } from "../wire/text.js";
import { FileError } from "./errors.js";

/** A path as `node:fs` needs it: as bytes, where its name is not UTF-8. */
export function diskPath(path: string): string | Buffer {
  return hasEscapedBytes(path) ? encodeName(path) : path;
}

/** Follows links. Undefined for a path that cannot be reached, for whatever reason. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(diskPath(path), { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return statOf(path)?.isFile() ?? false;
}

/** Throws a `FileError`. */
export function readBytes(path: string): Buffer {
  try {
    return readFileSync(diskPath(path));
  } catch (error) {
    throw new FileError(path, "read", error);
  }
}
