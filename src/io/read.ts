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
import { encodeName, hasEscapedBytes } from "../wire/text.js";
import { FileError } from "./errors.js";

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

/** The bytes of a file and the time of its last change. A pipe or a device gives no bytes. Throws a `FileError`. */
export function readRegularFile(path: string): { bytes: Buffer; modifiedAt: number } {
  let descriptor = -1;
  try {
    // Opening a pipe must not wait for a writer.
    descriptor = openSync(diskPath(path), constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(descriptor);
    const hasEnd = stats.isFile() || stats.isDirectory();
    const bytes = Buffer.allocUnsafeSlow(hasEnd ? stats.size : 0);
    let held = 0;
    for (let length = 1; length > 0 && held < bytes.length; held += length)
      length = readSync(descriptor, bytes, held, bytes.length - held, held);
    return { bytes: held < bytes.length ? bytes.subarray(0, held) : bytes, modifiedAt: stats.mtimeMs };
  } catch (error) {
    throw new FileError(path, "read", error);
  } finally {
    if (descriptor >= 0) closeSync(descriptor);
  }
}
