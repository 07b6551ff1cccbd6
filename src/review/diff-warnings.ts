// Warns of a diff that may make the wrong lines count as changed.
import { append } from "../base/lists.js";
import { someOf } from "../base/words.js";
import { spellingKey } from "../build/file-finder.js";
import { addedLines, type FileChange, reversed } from "../git/change.js";
import { fitsSource } from "../git/compare.js";
import { basename } from "../io/paths.js";
import { isFile, statOf } from "../io/read.js";
import type { Reported } from "./diff-placement.js";

export type Warn = (message: string) => void;

/** In a series of patches, each numbers the lines of its own version of a file. */
export function warnOfRepeats(changes: readonly FileChange[], reported: Reported, warn: Warn): void {
  const seen = new Set<string>();
  const repeated = new Set<string>();
  for (const { path, edits } of changes) {
    if (path && edits.length > 0 && reported.has(path)) (seen.has(path) ? repeated : seen).add(path);
  }
  if (repeated.size > 0)
    warn(
      `the diff changes ${someOf([...repeated])} more than once, so some changed lines may be missed. Give one diff of the whole change, or a git ref.`,
    );
}

/** A pull request's diff is often made from its head, while CI builds its merge into the base. */
export function warnOfShiftedLines(changes: readonly FileChange[], reported: Reported, warn: Warn): void {
  const shifted = changes.filter((change) => reported.has(change.path!) && !fitsSource(change));
  if (shifted.length > 0)
    warn(
      `the diff's new lines are not at their places in ${someOf([...new Set(shifted.map(({ path }) => path!))])}, so the wrong lines may count as changed. Make the diff from the sources that were built, or give a git ref.`,
    );
}

/** A diff that was made from the new text to the old shows the new code as removed. */
export function warnOfReversal(changes: readonly FileChange[], reported: Reported, warn: Warn): void {
  const suspects = changes.filter((change) => {
    const { oldPath, path, edits } = change;
    if (oldPath === undefined || !reported.has(oldPath) || !isFile(oldPath)) return false;
    // New lines in a reported file are checked by their own places.
    if (reported.has(path!) && (path !== oldPath || addedLines(edits).length > 0)) return false;
    // A blank line or a brace that is removed often has its like after it.
    const removesWords = edits.some(({ removed }) => removed.some((line) => /\w/.test(line)));
    return removesWords && fitsSource(reversed(change));
  });
  if (suspects.length > 0)
    warn(
      `the lines that the diff removes are still in ${someOf(suspects.map(({ oldPath }) => oldPath!))}, so it may be reversed. Make it from the old text to the new, or give a git ref.`,
    );
}

/** A changed file that the report lacks may be one of its files, which one of the two has in a wrong place. */
export function warnOfMisplacedFiles(changes: readonly FileChange[], reported: Reported, warn: Warn): void {
  const changed = new Set(changes.flatMap(({ path }) => (path && reported.get(path)) || []));
  const unchanged = new Map<string, string[]>();
  for (const [path, file] of reported)
    if (!changed.has(file)) append(unchanged, spellingKey(basename(path)), path);
  const misplaced = changes.flatMap(({ path, edits, whole }) => {
    if (!path || reported.has(path) || (!whole && addedLines(edits).length === 0)) return [];
    const namesake = unchanged
      .get(spellingKey(basename(path)))
      ?.find((other) => !statOf(path) || !statOf(other));
    return namesake ? [`${path} (the report has ${namesake})`] : [];
  });
  if (misplaced.length > 0)
    warn(
      `changed files that are not in the report, but may be under another path: ${someOf(misplaced)}. If so, give --root DIR or --path-map OLD=NEW.`,
    );
}
