import { COMMA, ZERO } from "../base/ascii.js";
import type { Int } from "../base/int.js";

/** More than the digits of any number. */
export const LONGEST_NUMBER = 320;

/** ASCII text that is written very often, held so that it can be copied eight bytes at a time. */
export interface Snippet {
  words: Float64Array;
  length: Int;
}

export function snippet(text: string): Snippet {
  // No eight ASCII characters are the bits of a NaN, which copying could change.
  const bytes = Buffer.from(text.padEnd(8 * Math.max(1, Math.ceil(text.length / 8))), "latin1");
  const words = Float64Array.from({ length: bytes.length / 8 }, (_, i) => bytes.readDoubleLE(8 * i));
  return { words, length: text.length | 0 };
}

/** Builds output of millions of short pieces as bytes. As strings, they cost more than all the counting. */
export class ByteWriter {
  /** A loop may write here itself, up to what it has reserved, and then set `length`. */
  bytes = Buffer.allocUnsafeSlow(2 ** 17);
  length: Int = 0;
  /** The same memory as `bytes`. */
  view = new DataView(this.bytes.buffer);
  private room: Int = this.bytes.length | 0;

  /** Makes room for `size` more bytes. This may replace `bytes`. */
  reserve(size: number): void {
    if (this.length + size > this.room) this.grow(size);
  }

  put(piece: Snippet): void {
    if (((this.length + piece.length + 8) | 0) > this.room) this.grow(piece.length + 8);
    this.length = putSnippet(this.view, this.length, piece);
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length = (this.length + this.bytes.write(text, this.length)) | 0;
  }

  raw(data: Uint8Array): void {
    this.reserve(data.length);
    this.bytes.set(data, this.length);
    this.length = (this.length + data.length) | 0;
  }

  /** A whole number that is not negative, in full. */
  digits(value: number): void {
    this.reserve(LONGEST_NUMBER);
    this.length = putDigits(this.bytes, this.length, value);
  }

  /** As "1,234,567". */
  groupedDigits(value: number): void {
    const start = this.length;
    this.digits(value);
    if (value < 1000) return;
    let commas = ((this.length - start - 1) / 3) | 0;
    this.reserve(commas);
    const { bytes } = this;
    let from = this.length;
    this.length = (from + commas) | 0;
    for (let to = this.length; commas > 0; commas--) {
      for (let i = 0; i < 3; i++) bytes[--to] = bytes[--from];
      bytes[--to] = COMMA;
    }
  }

  /** All that was written since the last call. It holds until the next write. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.length);
    this.length = 0;
    return taken;
  }

  private grow(size: number): void {
    const larger = Buffer.allocUnsafeSlow(2 * this.bytes.length + size);
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.room = larger.length | 0;
    this.view = new DataView(larger.buffer);
  }
}

/** Writes a snippet where there is room for it and for eight more bytes. Gives the position after it. */
export function putSnippet(view: DataView, at: Int, { words, length }: Snippet): Int {
  for (let done: Int = 0; done < length; done = (done + 8) | 0)
    view.setFloat64((at + done) | 0, words[done >> 3], true);
  return (at + length) | 0;
}

/** Writes a whole number that is not negative, where there is room for it. Gives the position after it. */
export function putDigits(bytes: Buffer, at: Int, value: number): Int {
  if (value >= 10) return putSeveralDigits(bytes, at, value);
  bytes[at] = ZERO + (value | 0);
  return (at + 1) | 0;
}

function putSeveralDigits(bytes: Buffer, start: Int, value: number): Int {
  if (value >= 1e9) return (start + bytes.write(BigInt(value).toString(), start)) | 0;
  let rest = value | 0;
  let end = (start + 2) | 0;
  for (let bound = 100; bound <= rest; bound = (bound * 10) | 0) end = (end + 1) | 0;
  for (let at = end - 1; at >= start; at--) {
    const tens = (rest / 10) | 0;
    bytes[at] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  return end;
}
