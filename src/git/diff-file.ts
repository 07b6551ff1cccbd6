/** Diffs that are given as files. */
import { FormatError, orDamage } from "../base/error.js";
import { MAX_DIFF_BYTES } from "../base/limits.js";
import { inputName, readBounded, STANDARD_INPUT } from "../io/bounded.js";
import { isFile, readStart, statOf } from "../io/read.js";
import { decodeWithPaths } from "../io/text.js";
import type { FileChange } from "./change.js";
import { parseDiff } from "./diff.js";
import { commitOf } from "./working-tree.js";

/** `-` is standard input. Throws a `FormatError` or a `FileError`. */
export function readDiffFile(path: string): FileChange[] {
  return parseDiff(decodeWithPaths(readBounded(path, MAX_DIFF_BYTES)), inputName(path));
}

/**
 * Whether `--diff NAME` means the file at `path`, or else a ref of the repository around `folder`. A branch
 * and a built program are often both called `main`, so a name that is both means the file only if that holds a diff.
 */
export function meansDiffFile(name: string, path: string, folder: string): boolean {
  if (name === STANDARD_INPUT) return true;
  if (!isFile(path)) return statOf(path)?.isDirectory() === false;
  if (commitOf(name, folder) === undefined) return true;
  if (isProgram(path)) return false;
  const changes = orDamage(() => readDiffFile(path));
  return !(changes instanceof FormatError) && changes.length > 0;
}

/** A program's strings can look like a diff. It starts with `#!`, or with a header that holds several NULs in a row. */
function isProgram(path: string): boolean {
  return /^(#!|[^\n]*\0\0\0)/.test(readStart(path, 64).toString("latin1"));
}
