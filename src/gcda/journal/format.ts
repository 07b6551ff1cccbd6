// A journal is one file that both locks some counts files and holds all that is needed to undo their change.
// Deleting it is a writer's last act, so a writer that is stopped at any earlier point is undone in full.
// It is a list of frames, each a 32-bit length and that many bytes. A last frame that is cut short is ignored.
import { closeSync, fstatSync, openSync, readSync, writeFileSync } from "node:fs";
import { FormatError } from "../../base/error.js";
import { dirname, join } from "../../io/paths.js";
import { diskPath } from "../../io/read.js";

const FORMAT = { format: "tsgcov-journal", formatVersion: 1 };

/** Paths are relative to the journal's folder, so that it still holds when the folder is moved. */
export interface JournalHeading {
  /** Part of the names of the temporary files. */
  id: string;
  /** Of the journal as it was made. A copy has another. */
  inode: number;
  /** The files and folders that are locked. */
  covers: string[];
}

export type JournalStep =
  /** New content lies in a temporary file. `before` is empty for a file that is not there yet. */
  | { kind: "write"; path: string; existed: boolean; before: Uint8Array; after: Uint8Array }
  /** A folder that is not there yet is being filled under its temporary name. */
  | { kind: "folder"; path: string }
  /** All the other steps are recorded, and from here on the files themselves change. */
  | { kind: "begin" }
  /** A file is to be deleted, unless it is written again first. */
  | { kind: "delete"; path: string; modified: number };

export interface Journal extends JournalHeading {
  /** Read from the disk one by one, each time that this is called. */
  steps(): Generator<JournalStep>;
}

/** Where the content of a journal's `index`th write waits, or its old content while that is put back. */
export function temporaryPath(target: string, id: string, index: number, age: "new" | "old"): string {
  return join(dirname(target), `.tsgcov-${id}-${index}.${age}`);
}

export function appendHeading(descriptor: number, heading: JournalHeading): void {
  appendFrames(descriptor, { ...FORMAT, ...heading });
}

export function appendStep(descriptor: number, step: JournalStep): void {
  if (step.kind !== "write") return appendFrames(descriptor, step);
  const { before, after, ...fields } = step;
  appendFrames(descriptor, fields, before, after);
}

function appendFrames(descriptor: number, fields: object, ...contents: Uint8Array[]): void {
  const frames = [Buffer.from(JSON.stringify(fields)), ...contents].flatMap((bytes) => {
    const length = Buffer.alloc(4);
    length.writeUInt32LE(bytes.length);
    return [length, bytes];
  });
  writeFileSync(descriptor, Buffer.concat(frames));
}

/** Undefined for a journal whose heading is not written yet. Throws a `FormatError` for one of another form. */
export function readJournal(path: string): Journal | undefined {
  const [first] = framesOf(path);
  if (!first) return undefined;
  const { format, formatVersion, id, inode, covers } = fieldsOf(first, path);
  const isKnown = format === FORMAT.format && formatVersion === FORMAT.formatVersion;
  if (!isKnown || typeof id !== "string" || !/^\w+$/.test(id) || !Array.isArray(covers)) throw unknown(path);
  return { id, inode: Number(inode), covers: covers.map(String), steps: () => stepsOf(path) };
}

function* stepsOf(file: string): Generator<JournalStep> {
  const frames = framesOf(file);
  frames.next();
  for (const frame of frames) {
    const { kind, path, existed, modified } = fieldsOf(frame, file);
    if (kind === "begin") yield { kind };
    else if (typeof path !== "string") throw unknown(file);
    else if (kind === "folder") yield { kind, path };
    else if (kind === "delete") yield { kind, path, modified: Number(modified) };
    else if (kind === "write") {
      const [before, after] = [frames.next().value, frames.next().value];
      if (before && after) yield { kind, path, existed: existed === true, before, after };
    } else throw unknown(file);
  }
}

function* framesOf(path: string): Generator<Buffer, undefined> {
  const descriptor = openSync(diskPath(path), "r");
  try {
    let left = fstatSync(descriptor).size;
    const take = (length: number): Buffer | undefined => {
      if (length > left) return undefined;
      left -= length;
      const bytes = Buffer.allocUnsafe(length);
      return readSync(descriptor, bytes) === length ? bytes : undefined;
    };
    for (;;) {
      const frame = take(take(4)?.readUInt32LE() ?? Infinity);
      if (!frame) return;
      yield frame;
    }
  } finally {
    closeSync(descriptor);
  }
}

function fieldsOf(frame: Buffer, path: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(frame.toString()) as object) };
  } catch {
    throw unknown(path);
  }
}

function unknown(path: string): FormatError {
  const advice = "Run the tsgcov that wrote it, or delete it and the counts beside it.";
  return new FormatError(
    path,
    `the journal of an unfinished write, damaged or from a later tsgcov. ${advice}`,
  );
}
