import { orDamage } from "../../base/error.js";
import type { Content } from "../../io/pieces.js";
import type { ByteWriter } from "../../report/byte-writer.js";
import type { FileBuffer } from "../../wire/file-buffer.js";
import type { Magic } from "../../wire/header.js";
import { WireReader } from "../../wire/reader.js";
import { type GcovDialect, dialectOf, newerDialect, NEWEST_GCOV } from "./dialect.js";
import type { GcovOptions } from "./options.js";

export interface Streams {
  out: (content: Content) => void;
  err: (content: Content) => void;
}

/** One call of gcov: what was asked, and what it remembers from input to input. */
export interface Invocation extends Streams {
  options: GcovOptions;
  /** The memory in which one notes file after another is read, and one listing after another is made. */
  notesBuffer: FileBuffer;
  writer: ByteWriter;
  /** The dialect for all files, if there is just one. */
  pinned: GcovDialect | undefined;
  /** The newest dialect among the files read so far. */
  newest: GcovDialect | undefined;
  /** The counts files that inputs have named. */
  seen: Set<string>;
  /** Whether gcov's remark after the first source that is newer than its notes has been printed. */
  explainedNewerSource: boolean;
  /** The exit code: that of the last failure. */
  status: number;
  /** Of all sources so far, for the total at the end. */
  lines: number;
  linesExecuted: number;
}

/** gcov's exit codes. */
const FAILURE = { noNotes: 1, wrongKind: 2, version: 3, corrupt: 4, stamp: 5, output: 6 } as const;

export function fail(call: Invocation, failure: keyof typeof FAILURE, message: string): void {
  call.err(`${message}\n`);
  call.status = FAILURE[failure];
}

/** The dialect of whatever belongs to no one file. */
export function overallDialect(call: Invocation): GcovDialect {
  return call.pinned ?? call.newest ?? dialectOf(NEWEST_GCOV);
}

/** Even a file that is of no use tells which gcov the caller expects. */
export function noteDialect(call: Invocation, bytes: Buffer, file: string, magic: Magic): void {
  const reader = orDamage(() => new WireReader(bytes, file, magic));
  if (reader instanceof WireReader)
    call.newest = newerDialect(call.newest, dialectOf(reader.header.version.major));
}
