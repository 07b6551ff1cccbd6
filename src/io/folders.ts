import { mkdirSync } from "node:fs";
import { errorCode } from "./errors.js";
import { dirname, isTopFolder } from "./paths.js";
import { diskPath, statOf } from "./read.js";

/**
 * Makes a folder and its missing parents, and gives those that it made, the deepest first. Node's recursive
 * `mkdir` reports a read-only or full disk as "no such file or directory"; this throws the system's own error.
 */
export function makeFolder(path: string): string[] {
  if (statOf(path)?.isDirectory()) return [];
  const parents = isTopFolder(path) || statOf(dirname(path)) ? [] : makeFolder(dirname(path));
  try {
    mkdirSync(diskPath(path));
    return [path, ...parents];
  } catch (error) {
    if (errorCode(error) === "EEXIST") return parents;
    throw error;
  }
}
