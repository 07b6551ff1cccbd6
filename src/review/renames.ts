// Pairs the files that a baseline has and a report lacks with the report's new files.
import { append } from "../base/lists.js";
import { nameFrom } from "../build/filter.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import type { FileChange } from "../git/change.js";
import { resolve } from "../io/paths.js";
import { isFile } from "../io/read.js";
import { LOST_TEXT } from "./review.js";
import { nameKey } from "./shifts.js";

/**
 * The present path of each renamed file, by its earlier one. Where no diff says so, a file that is gone has become
 * the new one with the same text, or with most of the same functions.
 */
export function findRenames(
  { root, files }: Coverage,
  baseline: Coverage,
  changes: readonly FileChange[],
): Map<string, string> {
  const [present, earlier] = [files, baseline.files].map((list) => new Set(list.map(({ path }) => path)));
  const gone = new Map(
    baseline.files
      .filter(({ path }) => !present.has(path) && !isFile(resolve(root, path)))
      .map((file) => [file.path, file]),
  );
  const moves = new Map<string, string>();
  const move = (from: string, to: string): void => {
    if (earlier.has(to) || !gone.delete(from)) return;
    moves.set(from, to);
    earlier.add(to);
  };
  for (const { oldPath, path } of changes)
    if (oldPath && path) move(nameFrom(root, oldPath), nameFrom(root, path));
  const marksOf = ({ digest, functions }: FileCoverage): string[] => [
    ...new Set(
      [digest ?? [], functions.map(nameKey)].flat().filter((mark) => mark !== "main" && mark !== LOST_TEXT),
    ),
  ];
  const holders = new Map<string, FileCoverage[]>();
  for (const file of gone.size > 0 ? files : [])
    if (!earlier.has(file.path)) for (const mark of marksOf(file)) append(holders, mark, file);
  for (const file of [...gone.values()]) {
    const shared = new Map<FileCoverage, number>();
    for (const mark of marksOf(file))
      for (const other of holders.get(mark) ?? [])
        shared.set(other, (shared.get(other) ?? 0) + (mark === file.digest ? Infinity : 1));
    const [best, count] =
      [...shared].filter(([{ path }]) => !earlier.has(path)).sort((a, b) => b[1] - a[1])[0] ?? [];
    if (best && 2 * count >= Math.max(file.functions.length, best.functions.length))
      move(file.path, best.path);
  }
  return moves;
}
