/** The file operations after which gcov carries on, whatever the system answers. */
import { unlinkSync } from "node:fs";
import { FileError } from "../../io/errors.js";
import { diskPath, readBytes, statOf } from "../../io/read.js";

export function readIfPossible(file: string, read = readBytes): Buffer | undefined {
  try {
    return read(file);
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

export function removeIfPossible(file: string): void {
  try {
    unlinkSync(diskPath(file));
  } catch {
    // gcov does not look at the result either.
  }
}

/** The time of the last change in whole seconds, as gcov compares it; 0 if there is no such file. */
export function modifiedAt(path: string): number {
  return Math.floor((statOf(path)?.mtimeMs ?? 0) / 1000);
}
