// Reads a text input piece by piece, so that memory does not follow its size.
import { closeSync, fstatSync, openSync } from "node:fs";
import { Gunzip } from "minizlib";
import { CR, LF } from "../base/ascii.js";
import { FormatError } from "../base/error.js";
import { FREE_UNPACKED_BYTES, MAX_GZIP_RATIO, MAX_REPORT_FILE_BYTES, tooLarge } from "../base/limits.js";
import { inputName, STANDARD_INPUT } from "./bounded.js";
import { FileError } from "./errors.js";
import { diskPath, fill, isFile } from "./read.js";
import { utf16Order } from "./text.js";

/** Pieces of an input, in order. Each holds only until the next is asked for. */
export type Chunks = Iterable<Buffer>;

const CHUNK_BYTES = 2 ** 19;
/** gzip can expand a thousandfold, so it is given little at a time. */
const PACKED_BYTES = 2 ** 14;

/** The buffer of the last input that was closed. The next input takes it over, as a join may read thousands. */
let spareMemory: Buffer | undefined;

/**
 * The content of a file, a pipe or standard input: unpacked if it is gzip, and as UTF-8 if it is UTF-16.
 * Throws a `FileError` or a `FormatError`.
 */
export function textChunks(path: string): Chunks {
  return fromUtf16(unpackedChunks(path));
}

/** What `readIfWanted` has taken out of each pipe, followed by the rest. A pipe can be read only once. */
const putBack = new Map<string, Generator<Buffer>>();

function unpackedChunks(path: string): Generator<Buffer> {
  const chunks = putBack.get(path) ?? unpacked(chunksOf(path), inputName(path));
  putBack.delete(path);
  return chunks;
}

/**
 * Gives `read` all of an input, unpacked, if its first chunk `isWanted`. If it is not, or `read` gives undefined,
 * `textChunks` can still have it from its start. Throws a `FileError`, or a `FormatError` as `joined` does.
 */
export function readIfWanted<T>(
  path: string,
  limit: number,
  isWanted: (start: Buffer) => boolean,
  read: (bytes: Buffer) => T | undefined,
): T | undefined {
  const rest = unpackedChunks(path);
  const first = rest.next();
  let taken: Buffer = Buffer.from(first.done ? [] : first.value);
  function* all(): Generator<Buffer> {
    if (taken.length > 0) yield taken;
    yield* rest;
  }
  if (isWanted(taken)) {
    taken = joined(all(), inputName(path), limit);
    const result = read(taken);
    if (result !== undefined) return result;
  }
  if (path !== STANDARD_INPUT && isFile(path)) rest.return(undefined);
  else putBack.set(path, all());
  return undefined;
}

function* chunksOf(path: string): Generator<Buffer> {
  const memory = spareMemory ?? Buffer.allocUnsafeSlow(CHUNK_BYTES);
  spareMemory = undefined;
  let opened: number | undefined;
  try {
    const descriptor = path === STANDARD_INPUT ? 0 : (opened = openSync(diskPath(path), "r"));
    if (fstatSync(descriptor).size > MAX_REPORT_FILE_BYTES)
      throw tooLarge(inputName(path), MAX_REPORT_FILE_BYTES);
    for (let isFull = true; isFull;) {
      const chunk = fill(descriptor, memory);
      isFull = chunk.length === memory.length;
      if (chunk.length > 0) yield chunk;
    }
  } catch (error) {
    throw error instanceof FormatError ? error : new FileError(inputName(path), "read", error);
  } finally {
    if (opened !== undefined) closeSync(opened);
    spareMemory = memory;
  }
}

/** Gives `use` the first chunk, which is empty when there is none, and then all chunks from that one on. */
export function peek<T>(chunks: Chunks, use: (first: Buffer, all: Chunks) => T): T {
  const iterator = chunks[Symbol.iterator]();
  try {
    const first = iterator.next();
    const all = function* (): Generator<Buffer> {
      for (let step = first; !step.done; step = iterator.next()) yield step.value;
    };
    return use(first.done ? Buffer.alloc(0) : first.value, all());
  } finally {
    iterator.return?.();
  }
}

function* unpacked(chunks: Chunks, name: string): Generator<Buffer> {
  let gunzip: Gunzip | false | undefined;
  const output: Buffer[] = [];
  let failure: Error | undefined;
  let [packedBytes, bytes] = [0, 0];
  const counted = (chunk: Buffer): Buffer => {
    if ((bytes += chunk.length) > MAX_REPORT_FILE_BYTES) throw tooLarge(name, MAX_REPORT_FILE_BYTES);
    if (bytes > FREE_UNPACKED_BYTES + MAX_GZIP_RATIO * packedBytes)
      throw new FormatError(
        name,
        `it unpacks to more than ${MAX_GZIP_RATIO} times its size, which no report does`,
      );
    return chunk;
  };
  const taken = (): Buffer[] => {
    if (failure) throw new FormatError(name, `a damaged gzip file: ${failure.message.replace("zlib: ", "")}`);
    return output.length > 0 ? [counted(Buffer.concat(output.splice(0)))] : [];
  };
  for (const chunk of chunks) {
    gunzip ??=
      chunk[0] === 0x1f &&
      chunk[1] === 0x8b &&
      new Gunzip({})
        .on("data", (data) => output.push(data))
        .on("error", (error) => (failure = error as Error));
    packedBytes += gunzip ? 0 : chunk.length;
    if (!gunzip) yield counted(chunk);
    for (let at = 0; gunzip && at < chunk.length; at += PACKED_BYTES) {
      packedBytes += PACKED_BYTES;
      gunzip.write(chunk.subarray(at, at + PACKED_BYTES));
      yield* taken();
    }
  }
  if (gunzip) gunzip.end();
  yield* taken();
}

function* fromUtf16(chunks: Chunks): Generator<Buffer> {
  let decoder: InstanceType<typeof TextDecoder> | false | undefined;
  for (const chunk of chunks) {
    decoder ??= utf16Order(chunk) !== undefined && new TextDecoder(`utf-16${utf16Order(chunk)}`);
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
}

/**
 * The same bytes in chunks that each end with LF or CR; the last is given an LF if it lacks one. Throws a
 * `FormatError` for a line of more than `limit` bytes.
 */
export function* wholeLines(chunks: Chunks, name: string, limit: number): Generator<Buffer> {
  let unfinished: Buffer[] = [];
  let length = 0;
  for (const chunk of chunks) {
    const lineEnd = chunk.includes(LF) ? LF : CR;
    // A CR at the very end may be the first half of a CRLF.
    const end = (lineEnd === LF ? chunk : chunk.subarray(0, -1)).lastIndexOf(lineEnd) + 1;
    if (end > 0) {
      const start = length > 0 ? chunk.indexOf(lineEnd) + 1 : 0;
      if (start > 0) yield Buffer.concat([...unfinished, chunk.subarray(0, start)]);
      if (start < end) yield chunk.subarray(start, end);
      [unfinished, length] = [[], 0];
    }
    unfinished.push(Buffer.from(chunk.subarray(end)));
    length += chunk.length - end;
    if (length > limit) throw new FormatError(name, `it has a line of more than ${limit / 2 ** 20} MiB`);
  }
  if (length > 0) yield Buffer.concat([...unfinished, Buffer.of(LF)]);
}

/** All the bytes as one. Throws a `FormatError` once there are more than `limit`. */
function joined(chunks: Chunks, name: string, limit: number): Buffer {
  const copies: Buffer[] = [];
  let length = 0;
  for (const chunk of chunks) {
    if ((length += chunk.length) > limit) throw tooLarge(name, limit);
    copies.push(Buffer.from(chunk));
  }
  return Buffer.concat(copies);
}
