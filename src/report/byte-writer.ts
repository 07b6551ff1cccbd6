/** Writes markup and numbers straight into bytes, for the formats that have some for every line of code. */
import { COMMA } from "../base/ascii.js";

/** More than any number takes, with its commas. */
export const LONGEST_NUMBER = 420;

/** ASCII text that is written very often, held so that it can be copied eight bytes at a time. */
export interface Snippet {
  words: Float64Array;
  length: number;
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
  length = 0;
  /** The same memory as `bytes`. */
  view = new DataView(this.bytes.buffer);
  private room: number = this.bytes.length | 0;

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
    this.length = putDigits(this.view, this.length, value);
  }

  /** A snippet and then a number, as `put` and `digits` would write them. */
  labelled(label: Snippet, value: number): void {
    this.reserve(label.length + LONGEST_NUMBER);
    this.length = putDigits(this.view, putSnippet(this.view, this.length, label), value);
  }

  /** As "1,234,567". */
  groupedDigits(value: number): void {
    this.reserve(LONGEST_NUMBER);
    this.length = putGroupedDigits(this.view, this.length, value);
  }

  /** Whether there is enough for one write to a file. */
  get isWorthWriting(): boolean {
    return this.length >= 2 ** 18;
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
export function putSnippet(view: DataView, at: number, { words, length }: Snippet): number {
  for (let done = 0; done < length; done = (done + 8) | 0)
    view.setFloat64((at + done) | 0, words[done >> 3], true);
  return (at + length) | 0;
}

/** The two ASCII digits of each number below 100, with the first in the low byte. */
const DIGIT_PAIRS = Int32Array.from({ length: 100 }, (_, n) => 0x3030 + Math.floor(n / 10) + ((n % 10) << 8));

/** The four digits of a number below 10,000, with zeros in front. */
function fourDigits(value: number): number {
  // This divides by 100, without floating point.
  const hundreds = Math.imul(value, 5243) >> 19;
  return DIGIT_PAIRS[hundreds] | (DIGIT_PAIRS[(value - Math.imul(hundreds, 100)) | 0] << 16);
}

/**
 * Writes a whole number that is not negative, where there is room for `LONGEST_NUMBER`. Gives the position after it.
 */
export function putDigits(view: DataView, at: number, value: number): number {
  if (value >= 10_000) return putManyDigits(view, at, value);
  const small = value | 0;
  const length = small < 100 ? (small < 10 ? 1 : 2) : small < 1000 ? 3 : 4;
  view.setInt32(at, fourDigits(small) >> (32 - (length << 3)), true);
  return (at + length) | 0;
}

function putManyDigits(view: DataView, at: number, value: number): number {
  if (value > Number.MAX_SAFE_INTEGER) return putSnippet(view, at, snippet(`${BigInt(value)}`));
  const last = (value % 10_000) | 0;
  const end = putDigits(view, at, (value - last) / 10_000);
  view.setInt32(end, fourDigits(last), true);
  return (end + 4) | 0;
}

/** As `putDigits`, with a comma before each three digits. */
export function putGroupedDigits(view: DataView, at: number, value: number): number {
  if (value < 1000) return putDigits(view, at, value);
  if (value > Number.MAX_SAFE_INTEGER)
    return putSnippet(view, at, snippet(BigInt(value).toLocaleString("en-US")));
  const last = (value % 1000) | 0;
  const end = putGroupedDigits(view, at, (value - last) / 1000);
  view.setInt32(end, (fourDigits(last) & ~0xff) | COMMA, true);
  return (end + 4) | 0;
}
