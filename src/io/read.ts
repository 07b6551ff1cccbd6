import {
  closeSync,
  constants,
  fstatSync,
  openSync,
  readFileSync,
  readSync,
  type Stats,
  statSync,
} from "node:fs";
import { encodeName, hasEscapedBytes } from "../base/byte-names.js";
import { MAX_FILE_BYTES, tooLarge } from "../base/limits.js";
import { errorCode, FileError, onFile } from "./errors.js";
import { sleep } from "./sleep.js";

/** A path as `node:fs` needs it: as bytes, where its name is not UTF-8. */
export function diskPath(path: string): string | Buffer {
  return hasEscapedBytes(path) ? encodeName(path) : path;
}

/** Follows links. Undefined for a path that cannot be reached, for whatever reason. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(diskPath(path), { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return statOf(path)?.isFile() ?? false;
}

/** Throws a `FileError`. */
export function readBytes(path: string): Buffer {
  return onFile(path, "read", () => readFileSync(diskPath(path)));
}

/** Opening a pipe with these flags does not wait for a writer. */
export const READ_AT_ONCE = constants.O_RDONLY | constants.O_NONBLOCK;

/** Opens a file for `read`, and closes it again. Any error but a `TsgcovError` becomes a `FileError`. */
export function withOpenFile<T>(path: string, flags: "r" | number, read: (descriptor: number) => T): T {
  return onFile(path, "read", () => {
    const descriptor = openSync(diskPath(path), flags);
    try {
      return read(descriptor);
    } finally {
      closeSync(descriptor);
    }
  });
}

/**
 * The bytes of a file and the time of its last change. A pipe or a device gives no bytes. Throws a `FileError`, also
 * for a file of more than `limit` bytes.
 */
export function readRegularFile(path: string, limit = MAX_FILE_BYTES): { bytes: Buffer; modifiedAt: number } {
  return withOpenFile(path, READ_AT_ONCE, (descriptor) => {
    const stats = fstatSync(descriptor);
    if (stats.size > limit) throw new FileError(path, "read", new Error(tooLarge(path, limit).reason));
    const hasEnd = stats.isFile() || stats.isDirectory();
    const bytes = fill(descriptor, Buffer.allocUnsafeSlow(hasEnd ? stats.size : 0));
    return { bytes, modifiedAt: stats.mtimeMs };
  });
}

/** The first `length` bytes of a regular file, or all of a shorter one. Throws a `FileError`. */
export function readStart(path: string, length: number): Buffer {
  return withOpenFile(path, "r", (descriptor) => fill(descriptor, Buffer.alloc(length)));
}

/** Reads until `bytes` is full or the input ends, and gives the part that was read into. */
export function fill(descriptor: number, bytes: Buffer): Buffer {
  const size = bytes.length;
  let length = 0;
  while (length < size) {
    try {
      const got = readSync(descriptor, bytes, length, size - length, null);
      if (got === 0) break;
      length += got;
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
      // A pipe that does not block is empty for now.
      sleep(5);
    }
  }
  return length < size ? bytes.subarray(0, length) : bytes;
}
