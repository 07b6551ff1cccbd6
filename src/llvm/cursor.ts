// The numbers and blobs that LLVM's coverage map and lists of names are made of.
import { inflateSync } from "node:zlib";
import { FormatError } from "../base/error.js";
import { MAX_STREAM_BYTES } from "../base/limits.js";

/** Reads a range of bytes. Whatever would go past its end throws a `FormatError`. */
export class ByteCursor {
  /** @param file Names the input in errors. */
  constructor(
    readonly file: string,
    readonly bytes: Buffer,
    public at: number = 0,
    readonly end: number = bytes.length | 0,
  ) {}

  /** A ULEB128 of up to 32 bits. */
  number(): number {
    const { bytes, at } = this;
    if (at < this.end && bytes[at] < 0x80) {
      this.at = (at + 1) | 0;
      return bytes[at];
    }
    for (let value = 0, scale = 1; this.at < this.end && scale < 2 ** 32; scale *= 0x80) {
      const byte = bytes[this.at];
      this.at = (this.at + 1) | 0;
      value += (byte & 0x7f) * scale;
      if (byte < 0x80 && value < 2 ** 32) return value < 2 ** 30 ? value | 0 : value;
    }
    throw this.damage("a number is cut off or too large");
  }

  /** How many items follow, each of at least one byte. */
  count(what: string): number {
    const count = this.number();
    if (count > this.end - this.at) throw this.damage(`it ends before its ${count} ${what}`);
    return count;
  }

  numbers(count: number): number[] {
    const numbers = new Array<number>(count);
    for (let i = 0; i < count; i++) numbers[i] = this.number();
    return numbers;
  }

  skipNumbers(count: number): void {
    const { bytes, end } = this;
    let { at } = this;
    for (; count > 0 && at < end; at = (at + 1) | 0) if (bytes[at] < 0x80) count--;
    this.at = at;
  }

  take(length: number): Buffer {
    if (length > this.end - this.at) throw this.damage(`it ends before ${length} bytes of names`);
    const start = this.at;
    this.at = (start + length) | 0;
    return this.bytes.subarray(start, this.at);
  }

  /** Passes over a blob: its plain size, its packed size or 0, and its bytes. */
  blob(): Blob {
    const size = this.number();
    const packedSize = this.number();
    return { file: this.file, size, isPacked: packedSize > 0, bytes: this.take(packedSize || size) };
  }

  damage(reason: string): FormatError {
    return new FormatError(this.file, `its coverage map is damaged: ${reason}`);
  }
}

export interface Blob {
  file: string;
  size: number;
  isPacked: boolean;
  bytes: Buffer;
}

/** Throws a `FormatError`. */
export function unpack({ file, size, isPacked, bytes }: Blob): Buffer {
  if (!isPacked) return bytes;
  // zlib packs no better than about a thousand to one.
  const room = Math.min(size, 1100 * bytes.length, MAX_STREAM_BYTES);
  try {
    return inflateSync(bytes, { maxOutputLength: room + 1, chunkSize: room + 64 });
  } catch {
    throw new FormatError(file, "a list of names in it cannot be unpacked");
  }
}
