// Changes many counts files as one: all of them, or none. The journal that makes this so is in journal/.
import {
  chmodSync,
  lstatSync,
  readFileSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { TsgcovError } from "../../base/error.js";
import { FileError } from "../../io/errors.js";
import { makeFolder } from "../../io/folders.js";
import { notice } from "../../io/notice.js";
import { dirname, relative } from "../../io/paths.js";
import { diskPath } from "../../io/read.js";
import { resolvedPath } from "../../io/resolved.js";
import { temporaryPath } from "./format.js";
import { Lock, type Scope } from "./lock.js";

type Files = Iterable<[path: string, content: Uint8Array]>;

interface Staged {
  path: string;
  /** The path with its links resolved. */
  target: string;
  /** Undefined for a device or a pipe, which has been written directly. */
  temporary?: string;
  existing?: Stats;
}

/**
 * Locks `scope`, calls `produce`, writes the counts files that it gives, and returns their paths. Counts that
 * `produce` reads from the scope cannot be changed by another tsgcov meanwhile. After an error no file is
 * changed; after a kill, the next command sees to that. Throws a `TsgcovError`.
 */
export function writeTogether(scope: Scope, produce: () => Files): string[] {
  const lock = Lock.take(scope);
  try {
    const staged: Staged[] = [];
    let index = 0;
    for (const [path, content] of produce()) {
      const file = writing(path, () => stage(lock, path, content, index));
      if (file.temporary) index++;
      staged.push(file);
    }
    if (staged.length === 0) lock.undo();
    else commit(lock, staged);
    return staged.map(({ path }) => path);
  } catch (error) {
    if (!lock.undo())
      notice(`${lock.folder}: a write of counts is unfinished; the next command will undo it`);
    throw error;
  }
}

/** The new content goes beside its file first, so that a full disk shows before any file is replaced. */
function stage(lock: Lock, path: string, after: Uint8Array, index: number): Staged {
  const target = resolvedPath(path);
  const existing = statSync(diskPath(target), { throwIfNoEntry: false });
  if (existing && !existing.isFile()) {
    writeFileSync(diskPath(path), after);
    return { path, target };
  }
  const before = existing ? readFileSync(diskPath(target)) : new Uint8Array();
  lock.record({ kind: "write", path: relative(lock.folder, target), existed: !!existing, before, after });
  if (!existing) makeFolder(dirname(target));
  const temporary = temporaryPath(target, lock.id, index, "new");
  writeFileSync(diskPath(temporary), after, { flag: "wx" });
  if (existing) chmodSync(diskPath(temporary), existing.mode);
  return { path, target, temporary, existing };
}

function commit(lock: Lock, staged: readonly Staged[]): void {
  const forEachFile = (action: (file: Staged, temporary: string) => void): void => {
    for (const file of staged)
      writing(file.path, () => {
        lock.keepAlive();
        if (file.temporary) action(file, file.temporary);
      });
  };
  forEachFile(requireUnchanged);
  writing(staged[0].path, () => lock.record({ kind: "begin" }));
  forEachFile(({ target }, temporary) => renameSync(diskPath(temporary), diskPath(target)));
  lock.release();
}

/** An instrumented program knows nothing of the journal, and what it has added would be overwritten. */
function requireUnchanged({ path, target, existing }: Staged): void {
  const now = statSync(diskPath(target), { throwIfNoEntry: false });
  if (now?.mtimeMs !== existing?.mtimeMs || now?.size !== existing?.size)
    throw new TsgcovError(`${path}: another program wrote it meanwhile. Nothing was changed; try again.`);
}

/**
 * Deletes counts files, and gives those that are gone. If it is killed, the next command deletes the rest.
 * It works without a journal where none can be written: deleting is how a full disk is mended.
 */
export function deleteTogether(paths: readonly string[], onError: (error: FileError) => void): string[] {
  const lock = paths.length > 0 ? recordDeletions(paths) : undefined;
  const deleted = paths.filter((path) => {
    try {
      rmSync(diskPath(path), { force: true });
      return true;
    } catch (error) {
      onError(new FileError(path, "delete", error));
      return false;
    }
  });
  lock?.release();
  return deleted;
}

function recordDeletions(paths: readonly string[]): Lock | undefined {
  let lock: Lock | undefined;
  try {
    lock = Lock.take({ files: paths });
    for (const path of paths) {
      const stats = lstatSync(diskPath(path), { throwIfNoEntry: false });
      if (stats?.isFile())
        lock.record({
          kind: "delete",
          path: relative(lock.folder, resolvedPath(path)),
          modified: stats.mtimeMs,
        });
    }
    lock.record({ kind: "begin" });
  } catch (error) {
    if (error instanceof TsgcovError && !(error instanceof FileError)) throw error;
  }
  return lock;
}

function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof TsgcovError ? error : new FileError(path, "write", error);
  }
}
