// Writes counts into a folder that is not there yet, as a merge most often does. Nothing in it can be lost, so the
// files need no entries in the journal: the folder is filled under a temporary name, and one rename makes all of it
// appear.
import { lstatSync, renameSync } from "node:fs";
import { errorCode, onFile } from "../../io/errors.js";
import { makeFolder } from "../../io/folders.js";
import { dirname, IS_WINDOWS, relative } from "../../io/paths.js";
import { diskPath } from "../../io/read.js";
import { resolvedPath } from "../../io/resolved.js";
import { createFile } from "../../io/write.js";
import { temporaryPath } from "./format.js";
import { withLock } from "./lock.js";
import { WrittenMeanwhileError } from "./stage.js";

export interface NewFile {
  /** It starts with the folder's path. */
  path: string;
  content: Uint8Array;
}

/**
 * Makes `folder` with the files that `produce` gives, and returns their paths. Where the folder is there already, it
 * does nothing and gives undefined. Throws a `TsgcovError`.
 */
export function writeNewFolder(folder: string, produce: () => Iterable<NewFile>): string[] | undefined {
  const target = resolvedPath(folder);
  const isThere = (): boolean =>
    onFile(folder, "write", () => !!lstatSync(diskPath(target), { throwIfNoEntry: false }));
  // Windows will not rename a folder while any program, such as a virus scanner, has a file in it open.
  if (IS_WINDOWS || isThere()) return undefined;
  return withLock({ files: [folder] }, (lock) => {
    // Another tsgcov may have made it while this one waited for the lock.
    if (isThere()) return void lock.release();
    const temporary = temporaryPath(target, lock.id, 0, "new");
    onFile(folder, "write", () => lock.record({ kind: "folder", path: relative(lock.folder, target) }));
    const paths: string[] = [];
    const made = new Set<string>();
    for (const { path, content } of produce())
      onFile(path, "write", () => {
        const staged = `${temporary}/${path.slice(folder.length)}`;
        if (!made.has(dirname(staged))) makeFolder(dirname(staged));
        made.add(dirname(staged));
        lock.keepAlive();
        createFile(staged, content);
        paths.push(path);
      });
    if (paths.length === 0) lock.undo();
    else {
      onFile(folder, "write", () => moveInto(temporary, target, folder));
      lock.release();
    }
    return paths;
  });
}

/** A rename replaces no folder in which a program has put its counts meanwhile. */
function moveInto(temporary: string, target: string, name: string): void {
  try {
    renameSync(diskPath(temporary), diskPath(target));
  } catch (error) {
    throw ["ENOTEMPTY", "EEXIST"].includes(errorCode(error) ?? "") ? new WrittenMeanwhileError(name) : error;
  }
}
