import { closeSync, fstatSync, openSync, rmdirSync, statSync, unlinkSync, utimesSync } from "node:fs";
import { TsgcovError } from "../../base/error.js";
import { someOf } from "../../base/words.js";
import { errorCode, onFile } from "../../io/errors.js";
import { makeFolder } from "../../io/folders.js";
import { notice } from "../../io/notice.js";
import { commonAncestor, dirname, isSharedFolder, join, relative } from "../../io/paths.js";
import { diskPath } from "../../io/read.js";
import { resolvedPath } from "../../io/resolved.js";
import { sleep } from "../../io/sleep.js";
import { randomId } from "../../io/write.js";
import { appendHeading, appendStep, type JournalStep } from "./format.js";
import { newJournalName } from "./owner.js";
import { recover } from "./recover.js";
import { awaitJournals, journalsCovering } from "./writers.js";

/** What a writer locks. Neither need exist yet. */
export interface LockScope {
  folders?: readonly string[];
  files?: readonly string[];
}

const LONGEST_BACKOFF_MS = 50;
const TOUCH_EVERY_MS = 1000;

/**
 * This process's journal. While it exists, no other tsgcov writes what it covers.
 *
 * A lock library does not serve here. proper-lockfile catches SIGINT, so an interrupted merge would finish and still
 * exit as interrupted, and its repeat would count twice. It also knows no nested folders, and takes a paused writer for
 * dead.
 */
export class Lock {
  readonly id = randomId();
  readonly folder: string;
  private readonly path: string;
  private readonly madeFolders: string[];
  private descriptor: number | undefined;
  private touched = Date.now();

  /**
   * Each writer makes its own journal and then looks for others. Of two that start together, at least one sees
   * the other and steps back; a random pause then decides between them.
   */
  static take({ folders = [], files = [] }: LockScope): Lock {
    const [realFolders, realFiles] = [folders.map(resolvedPath), files.map(resolvedPath)];
    const covered = [...realFolders, ...realFiles];
    const homes = [...realFolders, ...realFiles.map((file) => dirname(file))];
    for (const passed = new Set<string>(); ;) {
      const lock = Lock.create(homes, covered, [...folders, ...files][0]);
      let others: string[];
      try {
        others = journalsCovering(covered).filter((path) => path !== lock.path && !passed.has(path));
      } catch (error) {
        lock.undo();
        throw error;
      }
      if (others.length === 0) return lock;
      lock.release();
      refuseToRepeat(awaitJournals(others));
      for (const journal of others) passed.add(journal);
      sleep(Math.random() * LONGEST_BACKOFF_MS);
    }
  }

  /**
   * Others look for a journal in the folders above their files, so it goes in the one that holds all that it covers.
   * Where that is a shared folder such as /tmp, or cannot be written, it goes beside the first file.
   */
  private static create(homes: readonly string[], covered: readonly string[], name: string): Lock {
    const common = commonAncestor(homes);
    return onFile(name, "write", () => {
      try {
        return new Lock(isSharedFolder(common) ? homes[0] : common, covered);
      } catch (error) {
        if (!["EACCES", "EPERM", "EROFS"].includes(errorCode(error) ?? "")) throw error;
        return new Lock(homes[0], covered);
      }
    });
  }

  private constructor(folder: string, covered: readonly string[]) {
    this.folder = folder;
    this.path = join(folder, newJournalName());
    this.madeFolders = makeFolder(folder);
    this.descriptor = openSync(diskPath(this.path), "wx");
    try {
      const covers = covered.map((path) => relative(folder, path));
      appendHeading(this.descriptor, { id: this.id, inode: fstatSync(this.descriptor).ino, covers });
    } catch (error) {
      this.undo();
      throw error;
    }
  }

  /** Notes a step before it is taken. */
  record(step: JournalStep): void {
    appendStep(this.descriptor!, step);
  }

  /** Shows other commands that this one is at work. Throws if one has taken it for dead. */
  keepAlive(): void {
    if (Date.now() - this.touched < TOUCH_EVERY_MS) return;
    this.touched = Date.now();
    utimesSync(diskPath(this.path), new Date(), new Date());
  }

  /** Makes the recorded steps final. */
  release(): void {
    onFile(this.path, "delete", () => {
      this.close();
      unlinkSync(diskPath(this.path));
    });
  }

  /** Takes back the recorded steps. False if that failed; the journal then stays, for the next command. */
  undo(): boolean {
    try {
      this.close();
      // A command that took this one for dead has undone it already.
      if (statSync(diskPath(this.path), { throwIfNoEntry: false })) recover(this.path);
    } catch {
      return false;
    }
    try {
      for (const folder of this.madeFolders) rmdirSync(diskPath(folder));
    } catch {
      // Something else is in it by now.
    }
    return true;
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Runs `write` under a new lock, which it must release or undo. If it throws, its recorded steps are undone. */
export function withLock<T>(scope: LockScope, write: (lock: Lock) => T): T {
  const lock = Lock.take(scope);
  try {
    return write(lock);
  } catch (error) {
    if (!lock.undo())
      notice(`${lock.folder}: a write of counts is unfinished; the next command will undo it`);
    throw error;
  }
}

/** Stops a command that follows a write which could not be wholly undone. It is most often that very write again. */
function refuseToRepeat(changedSince: readonly string[]): void {
  if (changedSince.length === 0) return;
  throw new TsgcovError(
    `what the interrupted command did to ${someOf(changedSince)} could not be undone, so this one has not run. Running the same command again would count there twice.`,
  );
}
