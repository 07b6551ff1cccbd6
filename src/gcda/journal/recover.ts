// Brings the files of an unfinished journal to a whole state: writes are undone, and deletions are finished.
// It may itself be stopped at any point, and be run again.
import { lstatSync, readFileSync, renameSync, rmSync, statSync, unlinkSync } from "node:fs";
import { isMissing } from "../../io/errors.js";
import { dirname, isWithin, resolve } from "../../io/paths.js";
import { diskPath } from "../../io/read.js";
import { resolvedPath } from "../../io/resolved.js";
import { createFile } from "../../io/write.js";
import { magicOf } from "../../wire/reader.js";
import { type Journal, readJournal, type JournalStep, temporaryPath } from "./format.js";

export interface Recovery {
  restored: number;
  deleted: number;
  /** Files that were replaced and then written by something else, whose counts an undo would lose. */
  changedSince: string[];
}

type Write = Extract<JournalStep, { kind: "write" }>;

/** `path` is a journal that this process keeps. It is deleted at the end. */
export function recover(path: string): Recovery {
  const recovery: Recovery = { restored: 0, deleted: 0, changedSince: [] };
  const journal = readJournal(path);
  if (journal) {
    const targetOf = targetFinder(path, journal);
    const hasBegun = hasChangedFiles(journal);
    let index = -1;
    for (const step of journal.steps()) {
      if (step.kind === "begin") continue;
      index++;
      const target = targetOf(step.path);
      if (!target) continue;
      if (step.kind === "delete") {
        if (hasBegun) finishDeleting(target, step.modified, recovery);
      } else if (step.kind === "folder") {
        rmSync(diskPath(temporaryPath(target, journal.id, index, "new")), { recursive: true, force: true });
      } else {
        const [staged, old] = (["new", "old"] as const).map((age) =>
          temporaryPath(target, journal.id, index, age),
        );
        // The new content is in place once its temporary file is gone by a rename, or has a second name by a link.
        const names = lstatSync(diskPath(staged), { throwIfNoEntry: false })?.nlink;
        if (names !== 1 && hasBegun) putBack(target, step, old, recovery);
        remove(staged);
      }
    }
  }
  unlinkSync(diskPath(path));
  return recovery;
}

/** Whether the writer got as far as the counts files themselves. */
export function hasChangedFiles(journal: Journal): boolean {
  for (const { kind } of journal.steps()) if (kind === "begin") return true;
  return false;
}

/** A journal that came with a copied or downloaded folder has no say over files outside that folder. */
function targetFinder(path: string, { inode }: Journal): (name: string) => string | undefined {
  const folder = dirname(path);
  const isOriginal = statSync(diskPath(path)).ino === inode;
  return (name) => {
    const target = resolvedPath(resolve(folder, name));
    return isOriginal || isWithin(target, folder) ? target : undefined;
  };
}

/** Gives a replaced file its old content, or deletes a new one, unless something else has written it since. */
function putBack(target: string, step: Write, temporary: string, recovery: Recovery): void {
  remove(temporary);
  const stats = statSync(diskPath(target), { throwIfNoEntry: false });
  if (!stats?.isFile() || magicOf(step.after) !== "gcda") return;
  const content = readFileSync(diskPath(target));
  if (step.existed && content.equals(step.before)) return;
  if (!content.equals(step.after)) return void recovery.changedSince.push(target);
  if (step.existed) {
    createFile(temporary, step.before, stats.mode);
    renameSync(diskPath(temporary), diskPath(target));
  } else unlinkSync(diskPath(target));
  recovery.restored++;
}

function finishDeleting(target: string, modified: number, recovery: Recovery): void {
  const stats = statSync(diskPath(target), { throwIfNoEntry: false });
  if (!stats?.isFile() || !/\.(gcda|profraw)$/i.test(target)) return;
  if (stats.mtimeMs !== modified) recovery.changedSince.push(target);
  else if (remove(target)) recovery.deleted++;
}

/** False if the file was not there. */
function remove(path: string): boolean {
  try {
    // On a read-only file system, deleting a file that is not there is an error of another kind.
    lstatSync(diskPath(path));
    unlinkSync(diskPath(path));
    return true;
  } catch (error) {
    if (isMissing(error)) return false;
    throw error;
  }
}
