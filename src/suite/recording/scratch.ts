// The temporary folder through which the tests' counts pass.
import { chmodSync, mkdtempSync, readdirSync, rmdirSync, statfsSync, symlinkSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { setTimeout } from "node:timers/promises";
import { TsgcovError } from "../../base/error.js";
import { errorCode, FileError, unlessFailed } from "../../io/errors.js";
import { makeFolder, makeScratch, removeScratch } from "../../io/folders.js";
import { basename, dirname, fromNative } from "../../io/paths.js";
import { diskPath, isFile, readBytes } from "../../io/read.js";
import { namesIn, walk } from "../../io/walk.js";
import { underUsersPrefix } from "../counting/prefix.js";

/** Linux's folder in memory, where files come and go several times faster than on a disk. */
const IN_MEMORY = "/dev/shm";
/** Containers often give it 64 MB, which the counts of a few large tests would fill. */
const LEAST_FREE_BYTES = 2 ** 30;
/** How long a server that a test has left running gets to end. */
const SERVER_GRACE_MS = 5000;
const POLL_MS = 20;

export class Scratch {
  /** For the runner's own use. */
  readonly runner: string;
  /** Each test gets a folder in this one. */
  readonly counts: string;
  /** It lies outside the build, where a report would count whatever a killed run had left behind. */
  private readonly folder: string;
  /** The files that were read, but belong to another user and could not be deleted. */
  private readonly undeleted = new Set<string>();
  /** The folders that outlast the run, since a program that a test started may still write into them. */
  private readonly forwarded = new Set<string>();

  /** Throws a `TsgcovError`. */
  constructor() {
    const isRoomy = !process.env.TMPDIR && freeIn(IN_MEMORY) > LEAST_FREE_BYTES;
    this.folder = (isRoomy && unlessFailed(() => mkdtempSync(`${IN_MEMORY}/tsgcov-`))) || makeScratch();
    try {
      [this.runner] = makeFolder(`${this.folder}/runner`);
      this.counts = fromNative(mkdtempSync(`${this.folder}/counts-`));
      // A test may become another user. Nobody else can find the folder, as its parent cannot be listed.
      chmodSync(this.counts, 0o777);
      chmodSync(this.folder, 0o711);
    } catch (error) {
      removeScratch(this.folder);
      throw new FileError(dirname(this.folder), "write", error);
    }
  }

  get isFull(): boolean {
    return freeIn(this.folder) === 0;
  }

  /** Hands each file in a test's folder to `read`, and deletes it. Says whether there was any. */
  take(folder: string, read: (path: string) => void): boolean {
    let found = false;
    for (const entry of unlessFailed(() => readdirSync(diskPath(folder), { withFileTypes: true })) ?? []) {
      // `readdirSync` garbles a name that is not UTF-8. `walk` is slower, but keeps its bytes.
      if (entry.name.includes("\ufffd")) return this.takeSlowly(folder, read) || found;
      const path = `${folder}/${entry.name}`;
      if (entry.isDirectory() ? this.take(path, read) : entry.isFile() && this.takeFile(path, read))
        found = true;
    }
    unlessFailed(() => rmdirSync(diskPath(folder)));
    return found;
  }

  /** The folders of the tests into which, by the runner's log, some program could not write its counts. */
  refusedIn(log: string | undefined): string[] {
    const text = log !== undefined && isFile(log) ? readBytes(log) : Buffer.alloc(0);
    const mark = `${this.counts}/`;
    const folders = new Set<string>();
    for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) {
      const before = text.toString("latin1", Math.max(0, at - 60), at);
      const start = at + Buffer.byteLength(mark);
      const [name] = text.toString("latin1", start, start + 60).split(/[^\w-]/);
      if (/(profiling( error)?: ?|Profile Error: .*)$/.test(before)) folders.add(mark + name);
    }
    return [...folders];
  }

  /**
   * Waits a while for the build's programs that tests have left running, and gives the folders of those that go on.
   * Only Linux lists them.
   */
  async awaitServers(build: string, stop: AbortSignal): Promise<string[]> {
    let running = namesIn("/proc").filter((name) => /^\d+$/.test(name));
    for (const deadline = Date.now() + SERVER_GRACE_MS; ; await setTimeout(POLL_MS)) {
      const folders = running.map((id) => this.folderOfProcess(id, build));
      running = running.filter((_, i) => folders[i]);
      if (running.length === 0 || Date.now() > deadline || stop.aborted)
        return [...new Set(folders.filter((folder) => folder !== undefined))];
    }
  }

  /**
   * Links a test's folder to the build, so that a program that ends after the run writes where it would without tsgcov.
   */
  forward(folder: string, build: string): void {
    unlessFailed(() => {
      makeFolder(dirname(folder + build));
      symlinkSync(underUsersPrefix(build), folder + build);
      this.forwarded.add(basename(folder));
    });
  }

  remove(): void {
    if (this.forwarded.size === 0) return removeScratch(this.folder);
    removeScratch(this.runner);
    for (const name of namesIn(this.counts))
      if (!this.forwarded.has(name)) removeScratch(`${this.counts}/${name}`);
  }

  private takeSlowly(folder: string, read: (path: string) => void): boolean {
    const paths = walk(folder, { wanted: () => true, followLinks: false, onError: () => {} });
    return paths.filter((path) => this.takeFile(path, read)).length > 0;
  }

  private takeFile(path: string, read: (path: string) => void): boolean {
    if (this.undeleted.has(path)) return false;
    read(path);
    try {
      unlinkSync(diskPath(path));
    } catch {
      this.undeleted.add(path);
    }
    return true;
  }

  /** The test's folder that a process writes to, if it runs code of the build. */
  private folderOfProcess(id: string, build: string): string | undefined {
    if (!unlessFailed(() => readBytes(`/proc/${id}/maps`))?.includes(` ${build}/`)) return undefined;
    const variables = unlessFailed(() => readBytes(`/proc/${id}/environ`).toString().split("\0"));
    const start = "GCOV_PREFIX=";
    return variables?.find((each) => each.startsWith(`${start}${this.counts}/`))?.slice(start.length);
  }
}

export const FULL_SCRATCH = "The temporary folder is full. Make room, or name another in TMPDIR.";

/** An error to show in place of one that the temporary folder may have caused by being full. */
export function explainedIfFull(error: unknown, build: string): unknown {
  const cause = error instanceof TsgcovError ? error.cause : error;
  const isFull = ["ENOSPC", "EDQUOT"].includes(errorCode(cause) ?? "");
  // Of a link that could not be made, `dest` is the link's own path.
  const failed = (cause ?? {}) as { path?: string; dest?: string };
  const path = error instanceof FileError ? error.file : (failed.dest ?? failed.path);
  const isScratch = path === tmpdir() || /\/tsgcov-\w{6}(\/|$)/.test(path ?? "");
  if (!isFull || (!isScratch && error instanceof TsgcovError)) return error;
  return isScratch
    ? new TsgcovError(`${tmpdir()}: no space left. ${FULL_SCRATCH}`)
    : new FileError(path ?? build, "write", error);
}

/** In bytes; 0 also where no more files can be made, and NaN where the system does not say. */
function freeIn(folder: string): number {
  const room = unlessFailed(() => statfsSync(folder));
  if (!room || room.blocks === 0) return NaN;
  // Root may use the blocks that are kept from others.
  return room.files > 0 && room.ffree === 0 ? 0 : room.bfree * room.bsize;
}
