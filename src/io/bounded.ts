import { fstatSync } from "node:fs";
import { MAX_STREAM_BYTES, tooLarge } from "../base/limits.js";
import { onFile } from "./errors.js";
import { fill, withOpenFile } from "./read.js";

/** The path that stands for standard input. */
export const STANDARD_INPUT = "-";
const CHUNK_BYTES = 2 ** 16;

export function inputName(path: string): string {
  return path === STANDARD_INPUT ? "standard input" : path;
}

/** Reads a file, a pipe or standard input. Throws a `FileError`, or a `FormatError` past `limit` bytes. */
export function readBounded(path: string, limit: number): Buffer {
  const name = inputName(path);
  const read = (descriptor: number): Buffer => {
    // A pipe has no size, and the kernel's own counts in debugfs claim to have none.
    const { size } = fstatSync(descriptor);
    if (size > limit) throw tooLarge(name, limit);
    return size > 0
      ? fill(descriptor, Buffer.allocUnsafe(size))
      : readToEnd(descriptor, name, Math.min(limit, MAX_STREAM_BYTES));
  };
  return path === STANDARD_INPUT ? onFile(name, "read", () => read(0)) : withOpenFile(path, "r", read);
}

function readToEnd(descriptor: number, name: string, limit: number): Buffer {
  const chunks: Buffer[] = [];
  do {
    if (chunks.length * CHUNK_BYTES > limit) throw tooLarge(name, limit);
    chunks.push(fill(descriptor, Buffer.allocUnsafe(CHUNK_BYTES)));
  } while (chunks[chunks.length - 1].length === CHUNK_BYTES);
  return Buffer.concat(chunks);
}
