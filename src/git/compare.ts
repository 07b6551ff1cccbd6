// Compares texts line by line, with the lines numbered as a compiler numbers them.
import { writeFileSync } from "node:fs";
import { makeScratch, removeScratch } from "../io/folders.js";
import { join } from "../io/paths.js";
import { isFile, readBytes } from "../io/read.js";
import { readTextIfThere } from "../io/text.js";
import type { Edit, FileChange } from "./change.js";
import { parseDiff } from "./diff.js";
import { runGit } from "./run.js";

/** Each flag overrides a setting of the user's that would change the output. */
export const PLAIN_DIFF = [
  "diff",
  "-U0",
  "--no-color",
  "--no-ext-diff",
  "--no-textconv",
  "--src-prefix=a/",
  "--dst-prefix=b/",
];

const LONE_CR = /\r(?!\n)/;

/** The edits that turn one list of lines into another. Undefined where git cannot be run. */
export function editsBetween(before: readonly string[], after: readonly string[]): Edit[] | undefined {
  if (before.length === after.length && before.every((line, i) => line === after[i])) return [];
  const folder = makeScratch();
  try {
    writeFileSync(join(folder, "old"), before.map((line) => `${line}\n`).join(""));
    writeFileSync(join(folder, "new"), after.map((line) => `${line}\n`).join(""));
    const args = [...PLAIN_DIFF, "--text", "--no-index", "old", "new"];
    const { output } = runGit(folder, args, { isNested: true, highestStatus: 1 });
    return output && (parseDiff(output.toString(), "git diff")[0]?.edits ?? []);
  } finally {
    removeScratch(folder);
  }
}

/**
 * Whether each line that a change adds stands at its place in the source, or the source cannot be read. Spaces are
 * ignored, and so are lines with characters beyond ASCII, which a diff may encode otherwise. The change's
 * path is absolute.
 */
export function fitsSource({ path, edits }: FileChange): boolean {
  const lines = path && edits.length > 0 ? readTextIfThere(path)?.split("\n") : undefined;
  if (!lines) return true;
  const plain = (line: string): string => line.replace(/\s+/g, "");
  const fits = (line: string, own = ""): boolean => /[^\t -~]/.test(line + own) || plain(line) === plain(own);
  return edits.every(({ newLine, added }) => added.every((line, i) => fits(line, lines[newLine - 1 + i])));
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
    if (!parts)
      return { ...change, whole: true, unread: "its lines end in CR, and git is needed to compare them" };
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
