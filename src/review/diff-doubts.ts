// Finds what shows that a diff is not of the sources that were measured, so that changed lines may be missed.
import { append } from "../base/lists.js";
import { spellingKey } from "../build/file-finder.js";
import { digestOf } from "../coverage/digest.js";
import { addedLines, type FileChange, reversed } from "../git/change.js";
import { fitsSource } from "../git/compare.js";
import { askGit } from "../git/run.js";
import { basename, dirname } from "../io/paths.js";
import { isFile, readBytes, statOf } from "../io/read.js";
import type { Reported } from "./diff-placement.js";
import { naming } from "./review.js";

/** Whether a path is a source whose changes matter. */
export type IsSource = (path: string | undefined) => boolean;

/**
 * Doubts for the sources whose text is not the one that the diff leads to. A pull request's diff is often made from its
 * head, while CI builds its merge into the base.
 */
export function outdatedFiles(changes: readonly FileChange[], isSource: IsSource): string[] {
  const sources = changes.filter(({ path }) => isSource(path));
  const advice = "Make the diff from the sources that were built, or give a git ref.";
  const shifted = new Set(sources.filter((change) => !fitsSource(change)));
  const others = sources.filter((change) => !shifted.has(change) && leadsToOtherText(change));
  return [
    ...naming(
      [...shifted].map(({ path }) => path!),
      (list) =>
        `the diff's new lines are not at their places in ${list}, so the wrong lines may count as changed. ${advice}`,
    ),
    ...naming(
      others.map(({ path }) => path!),
      (list) => `the diff leads to another text of ${list}, so it may lack later changes. ${advice}`,
    ),
  ];
}

/**
 * Whether the id that a diff gives the new text is not that of the file. Where our own digest differs, git has the last
 * word, as it knows the repository's filters and kind of hash.
 */
function leadsToOtherText({ path, newId }: FileChange): boolean {
  if (!newId || !isFile(path!) || digestOf(readBytes(path!)).startsWith(newId)) return false;
  return askGit(dirname(path!), "hash-object", "--", path!)?.startsWith(newId) === false;
}

/** A diff that was made from the new text to the old shows the new code as removed. */
export function reversedFiles(changes: readonly FileChange[], isSource: IsSource): string[] {
  const suspects = changes.filter((change) => {
    const { oldPath, path, edits } = change;
    if (!isSource(oldPath) || !isFile(oldPath!)) return false;
    // New lines in a source are checked by their own places.
    if (isSource(path) && (path !== oldPath || addedLines(edits).length > 0)) return false;
    // A removed blank line or brace is often followed by another, so finding it in place proves nothing.
    const removesWords = edits.some(({ removed }) => removed.some((line) => /\w/.test(line)));
    return (
      removesWords && fitsSource(reversed(change)) && !(path && change.newId && !leadsToOtherText(change))
    );
  });
  return naming(
    suspects.map(({ oldPath }) => oldPath!),
    (list) =>
      `the lines that the diff removes are still in ${list}, so it may be reversed. Make it from the old text to the new, or give a git ref.`,
  );
}

/**
 * Doubts for changed files that the report may have under another path: a source that is not on the disk, or a file
 * with the name of a reported one where either of the two is missing.
 */
export function misplacedFiles(
  changes: readonly FileChange[],
  reported: Reported,
  isSource: IsSource,
): string[] {
  const changed = new Set(changes.flatMap(({ path }) => (path && reported.get(path)) || []));
  const unchanged = new Map<string, string[]>();
  for (const [path, file] of reported)
    if (!changed.has(file)) append(unchanged, spellingKey(basename(path)), path);
  const misplaced = changes.flatMap(({ path, edits, whole }) => {
    if (!path || reported.has(path) || (!whole && addedLines(edits).length === 0)) return [];
    const namesake = unchanged
      .get(spellingKey(basename(path)))
      ?.find((other) => !statOf(path) || !statOf(other));
    if (namesake) return `${path} (the report has ${namesake})`;
    return isSource(path) && !statOf(path) ? path : [];
  });
  return naming(
    misplaced,
    (list) =>
      `changed files that are not in the report, but may be under another path: ${list}. If so, give --root DIR or --path-map OLD=NEW.`,
  );
}
