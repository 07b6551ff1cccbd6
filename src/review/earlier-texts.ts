// Finds the texts that a baseline's files had. Its digests say which they are, so the baseline may be of any commit.
import { encodeName } from "../base/byte-names.js";
import { digestOf } from "../coverage/digest.js";
import type { FileCoverage } from "../coverage/model.js";
import { readBlobs, recentVersions } from "../git/blobs.js";
import type { FileChange } from "../git/change.js";
import { undone } from "../git/edits.js";
import { decodeWithPaths } from "../io/text.js";
import type { SourceStore } from "../source/store.js";

/** A file of the baseline, with its absolute path. */
interface Sought {
  file: FileCoverage;
  path: string;
}

/**
 * The text of each file that can be found: on the disk, by taking back its change, or in the repository around
 * `folder`. For a file without a digest it is only the likeliest, which the caller must check.
 */
export function earlierTexts(
  sought: readonly Sought[],
  changes: readonly FileChange[],
  folder: string,
  store: SourceStore,
): Map<FileCoverage, Buffer> {
  const byOldPath = new Map(changes.map((change) => [change.oldPath, change]));
  const texts = new Map<FileCoverage, Buffer>();
  for (const { file, path } of sought) {
    const change = byOldPath.get(path);
    const candidates = [...(change ? textsBefore(change, store) : []), store.get(path)?.bytes];
    const text = candidates.find((bytes) => bytes && (!file.digest || digestOf(bytes) === file.digest));
    if (text) texts.set(file, text);
  }
  const missing = (): Sought[] => sought.filter(({ file }) => file.digest && !texts.has(file));
  const take = (ids: string[]): void => {
    const blobs = new Map([...readBlobs(folder, ids).values()].map((bytes) => [digestOf(bytes), bytes]));
    for (const { file } of missing()) if (blobs.has(file.digest!)) texts.set(file, blobs.get(file.digest!)!);
  };
  take(missing().map(({ file }) => file.digest!));
  // A digest is not git's id where the text was committed with CRLF, or the repository uses another hash.
  if (missing().length > 0)
    take(
      recentVersions(
        folder,
        missing().map(({ path }) => path),
      ),
    );
  return texts;
}

/**
 * What a file may have held before a change. A change does not say whether the last line had its line end, so both are
 * given.
 */
function textsBefore({ path, edits, whole }: FileChange, store: SourceStore): Buffer[] {
  const now = path === undefined ? Buffer.of() : store.get(path)?.bytes;
  if (!now || whole) return [];
  if (edits.length === 0) return [now];
  const before = undone(decodeWithPaths(now).split(/\r\n?|\n/), edits)?.join("\n");
  return before === undefined
    ? []
    : [before, before.endsWith("\n") ? before.slice(0, -1) : `${before}\n`].map(encodeName);
}
