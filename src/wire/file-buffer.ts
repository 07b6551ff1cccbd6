import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { MAX_FILE_BYTES, tooLarge } from "../base/limits.js";
import { FileError, onFile } from "../io/errors.js";
import { diskPath, READ_AT_ONCE } from "../io/read.js";
import type { ByteWindow } from "./reader.js";

/**
 * Small enough to stay in the processor's cache. Reading 90 MB through it takes a quarter of the time of whole files.
 */
const WINDOW_BYTES = 2 ** 18;

/**
 * Reads file after file into the same memory. What it gives holds until its next use. Its methods throw a
 * `FileError`, or a `FormatError` for a file past the limit.
 */
export class FileBuffer implements ByteWindow {
  private memory = Buffer.allocUnsafeSlow(WINDOW_BYTES);
  private path = "";
  private descriptor = -1;
  /** The bytes that have been read from the file, and how many of the last of them `memory` holds. */
  private offset = 0;
  private held = 0;
  private ended = false;

  /** The whole of a file. */
  read(path: string): Buffer {
    return this.open(path, () => this.slide(0, MAX_FILE_BYTES));
  }

  /** Lets `use` slide over a file from its start. */
  open<T>(path: string, use: (window: ByteWindow) => T): T {
    this.path = path;
    this.offset = this.held = 0;
    this.ended = false;
    this.descriptor = onFile(path, "read", () => openSync(diskPath(path), READ_AT_ONCE));
    try {
      return use(this);
    } finally {
      closeSync(this.descriptor);
    }
  }

  slide(dropped: number, needed: number): Buffer {
    if (dropped > 0) this.memory.copyWithin(0, dropped, this.held);
    this.held -= dropped;
    while (!this.ended && this.held < needed) {
      if (this.held === this.memory.length) {
        const larger = Buffer.allocUnsafeSlow(2 * this.held);
        this.memory.copy(larger);
        this.memory = larger;
      }
      const isFirst = this.offset === 0;
      this.readOn();
      // Most files fit, and need no question about their size.
      if (isFirst && this.held === this.memory.length) this.checkSize();
    }
    return this.memory.subarray(0, this.held);
  }

  /** A short read is not the end: the Linux kernel hands out its own counts a page at a time. */
  private readOn(): void {
    try {
      const { memory, held } = this;
      const length = readSync(this.descriptor, memory, held, memory.length - held, this.offset);
      this.held += length;
      this.offset += length;
      this.ended = length === 0;
    } catch (error) {
      throw new FileError(this.path, "read", error);
    }
  }

  private checkSize(): void {
    const stats = fstatSync(this.descriptor);
    if (stats.size > MAX_FILE_BYTES) throw tooLarge(this.path, MAX_FILE_BYTES);
    // A device may have no end.
    if (!stats.isFile()) this.ended = true;
  }
}
