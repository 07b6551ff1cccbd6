import { COMMA, ZERO } from "../base/ascii.js";

/** More than the digits and commas of any count. */
const LONGEST_NUMBER = 32;

/** ASCII text that is written very often, held so that it can be copied eight bytes at a time. */
export interface Snippet {
  words: number[];
  length: number;
}

export function snippet(text: string): Snippet {
  // No eight ASCII characters are the bits of a NaN, which copying could change.
  const bytes = Buffer.from(text.padEnd(8 * Math.max(1, Math.ceil(text.length / 8))), "latin1");
  const words: number[] = [];
  for (let at = 0; at < bytes.length; at += 8) words.push(bytes.readDoubleLE(at));
  return { words, length: text.length };
}

/** Builds output of millions of short pieces as bytes. As strings, they cost more than all the counting. */
export class ByteWriter {
  /** A loop may write here itself, up to what it has reserved, and then set `length`. */
  bytes = Buffer.allocUnsafeSlow(2 ** 17);
  length = 0;
  /** The same memory as `bytes`. */
  view = new DataView(this.bytes.buffer);
  private room = this.bytes.length;

  /** Makes room for `size` more bytes. This may replace `bytes`. */
  reserve(size: number): void {
    if (this.length + size > this.room) this.grow(size);
  }

  put({ words, length }: Snippet): void {
    const at = this.length;
    if (at + length + 8 > this.room) this.grow(length + 8);
    const { view } = this;
    for (let i = 0; i < words.length; i++) view.setFloat64(at + 8 * i, words[i], true);
    this.length = at + length;
  }

  /** For a few bytes, this is quicker than `raw`. It reads up to three more, which `from` must have. */
  copy(from: DataView, start: number, length: number): void {
    const at = this.length;
    if (at + length + 4 > this.room) this.grow(length + 4);
    const { view } = this;
    for (let i = 0; i < length; i += 4) view.setInt32(at + i, from.getInt32(start + i, true), true);
    this.length = at + length;
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.bytes.write(text, this.length);
  }

  raw(data: Uint8Array): void {
    this.reserve(data.length);
    this.bytes.set(data, this.length);
    this.length += data.length;
  }

  /** A whole number that is not negative, in full. */
  digits(value: number): void {
    if (value >= 2 ** 31) return this.text(BigInt(value).toString());
    if (this.length + LONGEST_NUMBER > this.room) this.grow(LONGEST_NUMBER);
    const { bytes } = this;
    let end = this.length + 1;
    for (let bound = 10; bound <= value; bound *= 10) end++;
    for (let at = end - 1, rest = value | 0; at >= this.length; rest = (rest / 10) | 0)
      bytes[at--] = ZERO + (rest % 10);
    this.length = end;
  }

  /** A number, and then one character by its code. */
  digitsThen(value: number, character: number): void {
    this.digits(value);
    // `digits` leaves room for it.
    this.bytes[this.length++] = character;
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
    this.length += commas;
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
    this.room = larger.length;
    this.view = new DataView(larger.buffer);
  }
}
