// Finds the journals that concern some paths. A running writer is waited for, and a dead one is cleared up after.
import { renameSync, statSync, utimesSync } from "node:fs";
import { TsgcovError } from "../../base/error.js";
import { cached } from "../../base/lists.js";
import { counted, someOf } from "../../base/words.js";
import { errorCode, FileError } from "../../io/errors.js";
import { notice } from "../../io/notice.js";
import { ancestorsOf, basename, dirname, isSharedFolder, join, resolve } from "../../io/paths.js";
import { diskPath, statOf } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import { sleep } from "../../io/sleep.js";
import { namesIn, type WalkedFile, walkFiles, type WalkOptions } from "../../io/walk.js";
import { readJournal } from "./format.js";
import { isJournalName, newJournalName, ownerOf } from "./owner.js";
import { hasChangedFiles, recover, type Recovery } from "./recover.js";

/** A writer touches its journal as it works. One that has not for this long is stuck, or gone. */
const QUIET_LIMIT_MS = 30_000;
const NOTICE_AFTER_MS = 1000;
const POLL_MS = 20;

/** Before files or folders are read: returns once no journal in a folder above them covers them. */
export function awaitWriters(paths: readonly string[]): void {
  const parents = new Map<string, string>();
  const real = paths.map((path) => {
    if (!/\.gc(da|no)$/i.test(path)) return resolve(realPath(path));
    // A command line may name thousands of files in one folder.
    const parent = cached(parents, dirname(path), () => realPath(dirname(path)));
    return resolve(parent, basename(path));
  });
  awaitJournals(journalsAbove(real).filter((journal) => covers(journal, real)));
}

/** `walkFiles`, once no journal is left in the folder. Where there is none, it costs no more than that. */
export function walkAfterWriters(folder: string, options: WalkOptions): WalkedFile[] {
  const wanted = (name: string): boolean => options.wanted(name) || isJournalName(name);
  const files = walkFiles(folder, { ...options, wanted });
  const isJournal = ({ path }: WalkedFile): boolean =>
    path.endsWith(".journal") && isJournalName(basename(path));
  if (!files.some(isJournal)) return files;
  awaitJournals(files.filter(isJournal).map(({ absolute }) => absolute));
  options.listings?.clear();
  // Folders that cannot be read have been reported by the first walk.
  return walkFiles(folder, { ...options, onError: options.onError && (() => {}) });
}

/** Every journal that covers any part of these resolved paths. */
export function journalsCovering(paths: readonly string[]): string[] {
  const options = { wanted: isJournalName, followLinks: true, onError: throwUnlessAbsent };
  const below = paths
    .filter((path) => statOf(path)?.isDirectory())
    .flatMap((folder) => walkFiles(folder, options).map(({ absolute }) => absolute));
  return [...new Set([...journalsAbove(paths).filter((journal) => covers(journal, paths)), ...below])];
}

/**
 * The journals in the folders above these paths. A shared folder such as /tmp is large, and a journal there is only
 * about what lies right beside it, so it is searched only for a path in it that is no existing folder.
 */
function journalsAbove(paths: readonly string[]): string[] {
  const folders = new Set<string>();
  for (const parent of new Set(paths.map((path) => dirname(path))))
    for (const folder of ancestorsOf(parent))
      if (!isSharedFolder(folder) || (folder === parent && paths.some((path) => isFileIn(path, folder))))
        folders.add(folder);
  return [...folders].flatMap(journalsIn);
}

function journalsIn(folder: string): string[] {
  return namesIn(folder, throwUnlessAbsent)
    .filter(isJournalName)
    .map((name) => join(folder, name));
}

function isFileIn(path: string, folder: string): boolean {
  return dirname(path) === folder && !statOf(path)?.isDirectory();
}

/** A folder that is missing, or closed to this user, holds no journal that could be acted on. */
function throwUnlessAbsent(error: FileError): void {
  if (!["ENOENT", "ENOTDIR", "EACCES", "EPERM"].includes(errorCode(error.cause) ?? "")) throw error;
}

/** A journal whose heading cannot be read, perhaps because it is just being written, may cover anything. */
function covers(journal: string, paths: readonly string[]): boolean {
  try {
    const covered = readJournal(journal)?.covers.map((path) => resolve(dirname(journal), path));
    if (!covered) return true;
    const exact = new Set(covered);
    const above = new Set(covered.flatMap(ancestorsOf));
    return paths.some((path) => above.has(path) || ancestorsOf(path).some((folder) => exact.has(folder)));
  } catch {
    return true;
  }
}

/**
 * Waits for the writer of each journal, and clears up after one that has died. Gives the files that keep part of an
 * interrupted write.
 */
export function awaitJournals(journals: readonly string[]): string[] {
  return journals.flatMap((journal) => {
    try {
      return isAbandoned(journal) ? clearUp(journal) : [];
    } catch (error) {
      if (error instanceof TsgcovError) throw error;
      const { reason } = new FileError(journal, "write", error);
      throw new TsgcovError(
        `${dirname(journal)}: an interrupted command has left counts half written, and they could not be put back (${reason}). Mend that and try again.`,
        { cause: error },
      );
    }
  });
}

/** Waits until the journal is gone, or its writer is. */
function isAbandoned(journal: string): boolean {
  const started = Date.now();
  let isAnnounced = false;
  for (;;) {
    const { pid, state } = ownerOf(journal);
    const stats = statSync(diskPath(journal), { throwIfNoEntry: false });
    if (!stats) return false;
    const isQuiet = Math.abs(Date.now() - stats.mtimeMs) > QUIET_LIMIT_MS;
    if (state === "ended" || (state === "unknown" && isQuiet)) return true;
    const writer = `process ${pid}, which is writing counts in ${dirname(journal)}`;
    if (isQuiet) throw new TsgcovError(`${writer}, has stalled. Try again when it has ended.`);
    if (!isAnnounced && Date.now() - started > NOTICE_AFTER_MS) {
      notice(`waiting for ${writer}`);
      isAnnounced = true;
    }
    sleep(POLL_MS);
  }
}

function clearUp(journal: string): string[] {
  const folder = dirname(journal);
  const taken = join(folder, newJournalName());
  const content = unlessGone(() => readJournal(journal));
  try {
    renameSync(diskPath(journal), diskPath(taken));
  } catch (error) {
    // Another command was quicker, and now keeps it under a name of its own.
    if (errorCode(error) === "ENOENT") return awaitJournals(journalsIn(folder));
    // In a folder that may not be written, the counts can still be read if the writer never got to them.
    if (!content || !hasChangedFiles(content)) return [];
    throw error;
  }
  try {
    utimesSync(diskPath(taken), new Date(), new Date());
  } catch {
    // Only its owner may set a file's times. The worst that follows is that a third command refuses to wait.
  }
  const recovery = recover(taken);
  notice(`${folder}: ${describe(recovery)}`);
  return recovery.changedSince;
}

function unlessGone<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw error;
  }
}

function describe({ restored, deleted, changedSince }: Recovery): string {
  const done =
    deleted > 0
      ? `finished an interrupted reset, and deleted ${counted(deleted, "more counts file")}`
      : restored > 0
        ? `undid an interrupted write of counts, and put back ${counted(restored, "file")}`
        : "cleared up after an interrupted command";
  if (changedSince.length === 0) return done;
  return `${done}. These were written again since, and are left as they are: ${someOf(changedSince)}`;
}
