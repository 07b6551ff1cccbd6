import { readFileSync } from "node:fs";
import { FormatError, orDamage } from "../base/error.js";
import { statOf } from "../io/read.js";
import { sleep } from "../io/sleep.js";
import { magicOf, WireReader } from "../wire/reader.js";
import type { Counts } from "./counts.js";

/**
 * The length of the counts that `bytes` start with, through their end mark. Throws a `FormatError` if they have none.
 */
export function countsLength(bytes: Uint8Array, file: string): number {
  const reader = new WireReader(bytes, file, "gcda");
  while (reader.nextRecord());
  if (reader.position === reader.recordStart) reader.fail("cut short");
  return reader.position;
}

/**
 * The bytes of a counts file, as `read` gives them. One that a running program has half written is waited for, and read
 * again. A caller that has read the file already passes its `bytes`.
 */
export function readWhenWritten(path: string, read: (path: string) => Buffer, bytes = read(path)): Buffer {
  const mayBeCounts = bytes.length < 4 || magicOf(bytes) === "gcda";
  const isIncomplete = mayBeCounts && orDamage(() => countsLength(bytes, path)) instanceof FormatError;
  return isIncomplete && awaitProgram(path) ? read(path) : bytes;
}

/** The same for a caller that parses at once, at no cost while the file is whole. `load` reads and parses it. */
export function loadWhenWritten(path: string, load: () => Counts): Counts {
  const counts = orDamage(load);
  if ((counts instanceof FormatError || !counts.terminated) && awaitProgram(path)) return load();
  if (counts instanceof FormatError) throw counts;
  return counts;
}

// An instrumented program holds a lock on a counts file while it writes it, and gcov waits for that lock.
// Node cannot take such locks, but Linux lists them. Elsewhere a file counts as in use while it keeps changing.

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
    const isInUse = isLocked([stats.ino]) ?? age < STILL_MS;
    if (!isInUse && (stats.size > 0 || age > UNLOCKED_MS)) return true;
    if (Date.now() > deadline) throw new FormatError(path, "a running program is still writing it");
  }
}

/** Undefined where the system does not say. The device is not compared: an overlay file system gives another. */
export function isLocked(inodes: readonly number[]): boolean | undefined {
  try {
    return new RegExp(`WRITE +\\S+ +\\w+:\\w+:(${inodes.join("|")}) `).test(
      readFileSync("/proc/locks", "latin1"),
    );
  } catch {
    return undefined;
  }
}
