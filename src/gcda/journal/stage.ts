// Changes many counts files as one: all of them, or none. format.ts describes the journal that makes this so.
import { linkSync, lstatSync, renameSync, rmSync, statSync, unlinkSync, writeFileSync } from "node:fs";
import { TsgcovError } from "../../base/error.js";
import { errorCode, FileError, onFile } from "../../io/errors.js";
import { makeFolder } from "../../io/folders.js";
import { notice } from "../../io/notice.js";
import { basename, dirname, IS_WINDOWS, join, relative } from "../../io/paths.js";
import { diskPath } from "../../io/read.js";
import { resolvedPath } from "../../io/resolved.js";
import { createFile } from "../../io/write.js";
import { mergeProfiles } from "../merge.js";
import { type Profile, readProfile, writeProfile } from "../profile.js";
import { temporaryPath } from "./format.js";
import { contentOf, holdOpen, lateRuns, letGo, type OldFile } from "./late-runs.js";
import { Lock, type LockScope, withLock } from "./lock.js";

/** What a file is to hold. */
export interface Replacement {
  path: string;
  content: Uint8Array;
  /** What `countsAt` gave before `content` was worked out, which is how a program's run since then is noticed. */
  before: Uint8Array | undefined;
}

interface Staged {
  path: string;
  /** The path with its links resolved. */
  target: string;
  temporary: string;
  before: Uint8Array | undefined;
}

/** A program has written a file that was to be replaced. */
export class WrittenMeanwhileError extends TsgcovError {
  constructor(path: string) {
    super(`${path}: another program wrote it meanwhile. Nothing was changed; try again.`);
  }
}

/** Far fewer than the files that a process may have open. */
const MOST_HELD_OPEN = 200;
const MOST_TRIES = 1000;

/** What a counts file holds. Undefined where there is none. Throws a `FileError`. */
export function countsAt(path: string): Buffer | undefined {
  return onFile(path, "read", () =>
    statSync(diskPath(path), { throwIfNoEntry: false })?.isFile() ? contentOf(path) : undefined,
  );
}

/**
 * Locks `scope`, calls `produce`, writes the counts files that it gives, and returns their paths. Counts that
 * `produce` reads from the scope cannot be changed by another tsgcov meanwhile, and a program that writes them loses
 * no run. After an error no file is changed; after a kill, the next command sees to that. Throws a `TsgcovError`.
 */
export function writeTogether(scope: LockScope, produce: () => Iterable<Replacement>): string[] {
  const { paths, late } = writeOnce(scope, produce);
  // Adding a late run replaces its file again, which another program may meet. Its run then joins this list.
  for (const [path, runs] of late) late.push(...addLateRuns(path, runs));
  return paths;
}

type LateRuns = [path: string, runs: Profile][];

function writeOnce(
  scope: LockScope,
  produce: () => Iterable<Replacement>,
): { paths: string[]; late: LateRuns } {
  return withLock(scope, (lock) => {
    const paths: string[] = [];
    const staged: Staged[] = [];
    const folders = new Map<string, string>();
    for (const file of produce()) {
      paths.push(file.path);
      const next = onFile(file.path, "write", () => stage(lock, file, staged.length, folders));
      if (next) staged.push(next);
    }
    if (staged.length === 0) lock.undo();
    return { paths, late: staged.length > 0 ? commit(lock, staged) : [] };
  });
}

/**
 * Adds the runs that a program wrote to a replaced file. The command's own write is final by now and must not be
 * reported as failed, so this tries again while other programs get there first, and gives only a notice of any other
 * failure.
 */
function addLateRuns(path: string, runs: Profile): LateRuns {
  for (let tries = 1; ; tries++) {
    try {
      return writeOnce({ files: [path] }, () => [withRuns(path, runs)]).late;
    } catch (error) {
      if (!(error instanceof TsgcovError)) throw error;
      if (error instanceof WrittenMeanwhileError && tries < MOST_TRIES) continue;
      notice(
        `${path}: a program ended while it was replaced, and its run could not be added: ${error.message}`,
      );
      return [];
    }
  }
}

function withRuns(path: string, runs: Profile): Replacement {
  const before = countsAt(path);
  const content = writeProfile(runs);
  if (!before?.length) return { path, content, before };
  const total = readProfile(before, path);
  mergeProfiles(total, readProfile(content, path));
  return { path, content: writeProfile(total), before };
}

/**
 * The new content goes beside its file first, so that a full disk shows before any file is replaced. A device or a
 * pipe is written directly. `folders` has those that are known to exist, with their links resolved.
 */
function stage(
  lock: Lock,
  { path, content, before }: Replacement,
  index: number,
  folders: Map<string, string>,
): Staged | undefined {
  const entry = lstatSync(diskPath(path), { throwIfNoEntry: false });
  const isLink = entry?.isSymbolicLink();
  const folder = isLink ? undefined : folders.get(dirname(path));
  const target = folder === undefined ? resolvedPath(path) : join(folder, basename(path));
  const existing = isLink ? statSync(diskPath(target), { throwIfNoEntry: false }) : entry;
  if (existing && !existing.isFile()) return void writeFileSync(diskPath(path), content);
  lock.record({
    kind: "write",
    path: relative(lock.folder, target),
    existed: before !== undefined,
    before: before ?? new Uint8Array(),
    after: content,
  });
  if (folder === undefined) makeFolder(dirname(target));
  if (!isLink) folders.set(dirname(path), dirname(target));
  const temporary = temporaryPath(target, lock.id, index, "new");
  createFile(temporary, content, existing?.mode);
  return { path, target, temporary, before };
}

/** Puts the staged files in place, and releases the lock. Gives what programs wrote to the old files meanwhile. */
function commit(lock: Lock, staged: readonly Staged[]): LateRuns {
  const forEachFile = (action: (file: Staged) => void): void => {
    for (const file of staged)
      onFile(file.path, "write", () => {
        lock.keepAlive();
        action(file);
      });
  };
  const late: LateRuns = [];
  const held: OldFile[] = [];
  const settle = (): void => {
    late.push(...lateRuns(held));
    letGo(held);
  };
  forEachFile(requireUnchanged);
  onFile(staged[0].path, "write", () => lock.record({ kind: "begin" }));
  try {
    forEachFile((file) => {
      const { target, temporary, before } = file;
      if (!before) return create(file, late);
      // Windows itself refuses to replace a file that a program has open.
      if (!IS_WINDOWS) held.push(holdOpen(target, before));
      renameSync(diskPath(temporary), diskPath(target));
      if (held.length === MOST_HELD_OPEN) settle();
    });
    onFile(staged[0].path, "write", settle);
  } finally {
    onFile(staged[0].path, "read", () => letGo(held));
  }
  lock.release();
  return late;
}

/** An instrumented program knows nothing of the journal, and what it has added would be overwritten. */
function requireUnchanged({ path, target, before }: Staged): void {
  if (before && !contentOf(target)?.equals(before)) throw new WrittenMeanwhileError(path);
}

/**
 * Puts a new file in place by a hard link, which unlike a rename fails if a program has just made a file of that name.
 * The staged counts then go to `late`, to be added to that file.
 */
function create({ target, temporary }: Staged, late: LateRuns): void {
  try {
    linkSync(diskPath(temporary), diskPath(target));
  } catch (error) {
    // Not every file system has links.
    if (errorCode(error) !== "EEXIST" && !contentOf(target))
      return renameSync(diskPath(temporary), diskPath(target));
    late.push([target, readProfile(contentOf(temporary)!, target)]);
  }
  unlinkSync(diskPath(temporary));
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
