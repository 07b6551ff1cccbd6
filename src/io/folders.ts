import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { errorCode, onFile } from "./errors.js";
import { dirname, isTopFolder, join } from "./paths.js";
import { diskPath, statOf } from "./read.js";
import { realPath } from "./resolved.js";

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

/** A new folder in the system's temporary one. Throws a `FileError`. */
export function makeScratch(): string {
  return onFile(tmpdir(), "write", () => realPath(mkdtempSync(join(tmpdir(), "tsgcov-"))));
}

export function removeScratch(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // A program that was left running may still be writing there. That is no reason to fail the command.
  }
}
