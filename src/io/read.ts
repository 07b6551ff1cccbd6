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
import { MAX_FILE_BYTES } from "../base/limits.js";
import { errorCode, FileError } from "./errors.js";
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
  try {
    return readFileSync(diskPath(path));
  } catch (error) {
    throw new FileError(path, "read", error);
  }
}

/**
 * The bytes of a file and the time of its last change. A pipe or a device gives no bytes. Throws a `FileError`, also
 * for a file of more than `limit` bytes.
 */
export function readRegularFile(path: string, limit = MAX_FILE_BYTES): { bytes: Buffer; modifiedAt: number } {
  let descriptor = -1;
  try {
    // Opening a pipe must not wait for a writer.
    descriptor = openSync(diskPath(path), constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(descriptor);
    if (stats.size > limit) throw new Error(`it is larger than the limit of ${limit / 2 ** 20} MiB`);
    const hasEnd = stats.isFile() || stats.isDirectory();
    const bytes = fill(descriptor, Buffer.allocUnsafeSlow(hasEnd ? stats.size : 0));
    return { bytes, modifiedAt: stats.mtimeMs };
  } catch (error) {
    throw new FileError(path, "read", error);
  } finally {
    if (descriptor >= 0) closeSync(descriptor);
  }
}

/** The first `length` bytes of a regular file, or all of a shorter one. Throws a `FileError`. */
export function readStart(path: string, length: number): Buffer {
  let descriptor = -1;
  try {
    descriptor = openSync(diskPath(path), "r");
    const bytes = Buffer.alloc(length);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, 0));
  } catch (error) {
    throw new FileError(path, "read", error);
  } finally {
    if (descriptor >= 0) closeSync(descriptor);
  }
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
