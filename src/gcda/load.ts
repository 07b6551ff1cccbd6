import { awaitProgram } from "../io/being-written.js";
import { FormatError, orDamage } from "../wire/error.js";
import { magicOf, WireReader } from "../wire/reader.js";
import type { Counts } from "./counts.js";

/** The length of the counts that `bytes` start with, through their end mark. Throws a `FormatError` if they have none. */
export function countsLength(bytes: Uint8Array, file: string): number {
  const reader = new WireReader(bytes, file, "gcda");
  while (reader.nextRecord());
  if (reader.position === reader.recordStart) reader.fail("cut short");
  return reader.position;
}

/** The bytes of a counts file, as `read` gives them. One that a running program has half written is waited for. */
export function readWhenWritten(path: string, read: (path: string) => Buffer): Buffer {
  const bytes = read(path);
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
