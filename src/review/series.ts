// In a series of patches, each numbers the lines of its own version of a file. This makes one change of them.
import type { FileChange } from "../git/change.js";
import { editsBetween, undone } from "../git/edits.js";
import { readTextIfThere } from "../io/text.js";
import type { IsSource } from "./diff-doubts.js";

/** Gives one change for each file, and the sources whose patches do not lead to the text on the disk. */
export function squashed(
  changes: readonly FileChange[],
  isSource: IsSource,
): { changes: FileChange[]; misfits: string[] } {
  // The patches of each file in their order, by the path that it has after the last of them.
  const histories = new Map<string, FileChange[]>();
  const deletions: FileChange[] = [];
  for (const change of changes) {
    const { oldPath, path } = change;
    const earlier = histories.get(oldPath!) ?? histories.get(path!) ?? [];
    histories.delete(oldPath!);
    if (path === undefined) deletions.push(change);
    else histories.set(path, [...earlier, change]);
  }
  const misfits: string[] = [];
  const joined = [...histories].flatMap(([path, history]) => {
    if (history.length === 1) return history;
    const change = isSource(path) ? asOne(path, history) : history.at(-1);
    if (!change) misfits.push(path);
    return change ?? history.map((each) => ({ ...each, path }));
  });
  return { changes: [...joined, ...deletions], misfits };
}

function asOne(path: string, history: readonly FileChange[]): FileChange | undefined {
  const ends = { oldPath: history[0].oldPath, path, newId: history.at(-1)!.newId };
  const unread = history.find(({ whole }) => whole);
  if (unread) return { ...unread, ...ends };
  // Each patch must start from the text that the one before it gave. `git log -p` lists them the other way round.
  const follows = ({ oldId = "" }: FileChange, i: number): boolean => {
    const { newId = "" } = history[i];
    return oldId.startsWith(newId) || newId.startsWith(oldId);
  };
  if (!history.slice(1).every(follows)) return undefined;
  const now = readTextIfThere(path)?.split("\n");
  const before = history.reduceRight((lines, { edits }) => lines && undone(lines, edits), now);
  return before && { ...ends, edits: editsBetween(before, now!) };
}
