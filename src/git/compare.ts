// Sets a change against the source on the disk, with the lines numbered as a compiler numbers them.
import { isFile, readBytes } from "../io/read.js";
import { readTextIfThere } from "../io/text.js";
import type { Edit, FileChange } from "./change.js";
import { editsBetween, holdsAdded } from "./edits.js";

const LONE_CR = /\r(?!\n)/;

/**
 * Whether each line that a change adds stands at its place in the source, or the source cannot be read. The change's
 * path is absolute.
 */
export function fitsSource({ path, edits }: FileChange): boolean {
  const lines = path && edits.length > 0 ? readTextIfThere(path)?.split("\n") : undefined;
  return !lines || holdsAdded(lines, edits);
}

/**
 * A lone carriage return ends a line for compilers, and not for diff tools. This splits the edits of such a
 * source, and numbers them anew. The change's path is absolute.
 */
export function inCompilerLines(change: FileChange): FileChange {
  const { path, edits } = change;
  if (path === undefined || edits.length === 0) return change;
  const source = isFile(path) ? readBytes(path).toString("latin1") : "";
  const holdsLineEnd = (line: string): boolean => line.includes("\r");
  const isSplit = ({ removed, added }: Edit): boolean =>
    removed.some(holdsLineEnd) || added.some(holdsLineEnd);
  if (!LONE_CR.test(source) && !edits.some(isSplit)) return change;
  // For each line as git counts them, the number that a compiler gives to its start.
  const starts = [0, 1];
  for (const line of source.split(/\r?\n/)) starts.push(starts.at(-1)! + line.split("\r").length);
  const split = (lines: string[]): string[] => lines.flatMap((line) => line.split("\r"));
  const result: Edit[] = [];
  let growth = 0;
  for (const edit of edits) {
    const [removed, added] = [split(edit.removed), split(edit.added)];
    const newLine = starts[edit.newLine] ?? edit.newLine;
    const parts = isSplit(edit) ? editsBetween(removed, added) : [{ oldLine: 1, removed, newLine: 1, added }];
    for (const part of parts)
      result.push({
        ...part,
        oldLine: newLine - growth + part.oldLine - 1,
        newLine: newLine + part.newLine - 1,
      });
    growth += added.length - removed.length;
  }
  return { ...change, edits: result };
}
