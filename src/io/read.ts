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
import { FormatError } from "../wire/error.js";
import { MAX_FILE_BYTES, tooLarge } from "../wire/limits.js";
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

/** Spare room costs nothing until it is written to, and each new buffer costs a fault for every page. */
const SPARE_BYTES = 2 ** 24;

/** Reads file after file into the same memory. Each result holds until the next call. */
export class FileBuffer {
  private memory = Buffer.allocUnsafeSlow(2 ** 18);

  /** Throws a `FileError`, or a `FormatError` for a file past the limit. */
  read(path: string): Buffer {
    let descriptor: number | undefined;
    try {
      // Opening a pipe must not wait for a writer.
      descriptor = openSync(diskPath(path), constants.O_RDONLY | constants.O_NONBLOCK);
      let length = this.fill(descriptor);
      // Most files fit, and need no question about their size.
      if (length === this.memory.length) {
        const { size } = fstatSync(descriptor);
        if (size > MAX_FILE_BYTES) throw tooLarge(path, MAX_FILE_BYTES);
        if (size > length) {
          this.memory = Buffer.allocUnsafeSlow(size + Math.min(7 * size, SPARE_BYTES));
          length = this.fill(descriptor);
        }
      }
      return this.memory.subarray(0, length);
    } catch (error) {
      throw error instanceof FormatError ? error : new FileError(path, "read", error);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  /** Reads from the start. A file gives less than was asked for only at its end. */
  private fill(descriptor: number): number {
    return readSync(descriptor, this.memory, 0, this.memory.length, 0);
  }
}
