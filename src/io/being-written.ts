// An instrumented program holds a lock on a counts file while it writes it, and gcov waits for that lock.
// Node cannot take such locks, but Linux lists them. Elsewhere a file counts as in use while it keeps changing.
import { readFileSync } from "node:fs";
import { FormatError } from "../wire/error.js";
import { statOf } from "./read.js";
import { sleep } from "./sleep.js";

const LONGEST_WAIT_MS = 10_000;
const POLL_MS = 20;
/** No program is still writing a file that it last touched this long ago. */
const RECENT_MS = 60_000;
/** How long a file must lie still, on a system that does not list its locks. */
const STILL_MS = 1000;
/** A program makes the file a moment before it locks it. */
const UNLOCKED_MS = 50;

/**
 * For a counts file that was just found incomplete: waits for any program that is writing it, and tells whether
 * it is worth reading again. Throws a `FormatError` if the program has not finished after ten seconds.
 */
export function awaitProgram(path: string, longestWait = LONGEST_WAIT_MS): boolean {
  for (const deadline = Date.now() + longestWait; ; sleep(POLL_MS)) {
    const stats = statOf(path);
    const age = Math.abs(Date.now() - (stats?.mtimeMs ?? 0));
    if (!stats?.isFile() || age > RECENT_MS) return false;
    const isInUse = isLocked(stats.ino) ?? age < STILL_MS;
    if (!isInUse && (stats.size > 0 || age > UNLOCKED_MS)) return true;
    if (Date.now() > deadline) throw new FormatError(path, "a running program is still writing it");
  }
}

/** Undefined where the system does not say. The device is not compared: an overlay file system gives another. */
function isLocked(inode: number): boolean | undefined {
  try {
    return new RegExp(`WRITE +\\S+ +\\w+:\\w+:${inode} `).test(readFileSync("/proc/locks", "latin1"));
  } catch {
    return undefined;
  }
}
