// Replaces counts files under programs that may be exiting. libgcov opens a file, locks it, adds its run and closes it,
// and Node cannot take that lock. A program that opened a file before it was replaced still writes to the old one. So
// the old file is held open until no program has it, and what it has gained by then is handed back to be added again.
import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readlinkSync, readSync } from "node:fs";
import { isMissing, unlessFailed } from "../../io/errors.js";
import { diskPath } from "../../io/read.js";
import { sleep } from "../../io/sleep.js";
import { subtractProfile } from "../difference.js";
import { isLocked } from "../load.js";
import { type Profile, readProfile } from "../profile.js";

/** A counts file that is about to be replaced, or has been. */
export interface OldFile {
  /** With its links resolved. */
  target: string;
  descriptor: number;
  /** The content that the new file was worked out from. */
  before: Uint8Array;
}

const LONGEST_WAIT_MS = 10_000;
const POLL_MS = 5;
/** For a system that does not list open files: far more than a program needs to write one. */
const BLIND_WAIT_MS = 50;

/** The content of a file. Undefined where there is none. */
export function contentOf(path: string): Buffer | undefined {
  try {
    return readFileSync(diskPath(path));
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

export function holdOpen(target: string, before: Uint8Array): OldFile {
  return { target, descriptor: openSync(diskPath(target), "r"), before };
}

/** Waits for the programs that still have the replaced files open, and gives what they added, by `target`. */
export function lateRuns(files: readonly OldFile[]): [target: string, runs: Profile][] {
  if (files.length === 0) return [];
  const targets = new Set(files.map(({ target }) => `${target} (deleted)`));
  const deadline = Date.now() + LONGEST_WAIT_MS;
  // Another user's or container's program shows only by its lock.
  const isInUse = (): boolean =>
    isOpenElsewhere(targets) || isLocked(files.map(({ descriptor }) => fstatSync(descriptor).ino)) === true;
  if (process.platform !== "linux") sleep(BLIND_WAIT_MS);
  else while (isInUse() && Date.now() < deadline) sleep(POLL_MS);
  return files.flatMap(({ target, descriptor, before }) => {
    const now = Buffer.allocUnsafe(fstatSync(descriptor).size);
    readSync(descriptor, now, 0, now.length, 0);
    if (now.equals(before)) return [];
    const runs = readProfile(now, target);
    if (before.length > 0) subtractProfile(runs, readProfile(before, target));
    return [[target, runs]];
  });
}

export function letGo(files: OldFile[]): void {
  for (const { descriptor } of files.splice(0)) closeSync(descriptor);
}

/**
 * Whether another process may write to a file that /proc shows under one of these names. Any look there can fail, as
 * processes end and close files at any time, and those of other users are hidden.
 */
function isOpenElsewhere(names: ReadonlySet<string>): boolean {
  const others = unlessFailed(() => readdirSync("/proc"))?.filter(
    (name) => /^\d+$/.test(name) && name !== `${process.pid}`,
  );
  return (others ?? []).some((pid) =>
    unlessFailed(() => readdirSync(`/proc/${pid}/fd`))?.some(
      (descriptor) =>
        names.has(unlessFailed(() => readlinkSync(`/proc/${pid}/fd/${descriptor}`)) ?? "") &&
        /^flags:\s*\d*[12]$/m.test(
          unlessFailed(() => readFileSync(`/proc/${pid}/fdinfo/${descriptor}`, "latin1")) ?? "",
        ),
    ),
  );
}
