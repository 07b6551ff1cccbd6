import { CR, EXACT_DIGITS, LF, LOWER_N, SPACE, ZERO } from "../base/ascii.js";
import { FormatError } from "../base/error.js";

/** The four bytes of `null`, as one little-endian number. */
const NULL = Buffer.from("null").readInt32LE();

/** A cursor over lines of JSON as tsgcov writes it, with no spaces. It throws a `FormatError` at anything else. */
export class JsonCursor {
  readonly view: DataView;
  at = 0;
  /** Where the line ends. The byte there is a CR or an LF, so a loop over digits needs no other bound. */
  end = 0;
  private nextStart = 0;

  constructor(
    readonly bytes: Buffer,
    readonly name: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Goes to the start of the next line, if there is one. */
  nextLine(): boolean {
    const { bytes } = this;
    if (this.nextStart === bytes.length) return false;
    this.at = this.nextStart | 0;
    this.nextStart = bytes.indexOf(LF, this.at) + 1 || this.fail();
    this.end = (this.nextStart - (bytes[this.nextStart - 2] === CR ? 2 : 1)) | 0;
    return true;
  }

  nextByte(): number {
    const byte = this.bytes[this.at];
    this.at = (this.at + 1) | 0;
    return byte >= SPACE ? byte : this.fail();
  }

  skipByte(byte: number): boolean {
    if (this.bytes[this.at] !== byte) return false;
    this.at = (this.at + 1) | 0;
    return true;
  }

  expectByte(byte: number): void {
    if (!this.skipByte(byte)) this.fail();
  }

  skipNull(): boolean {
    const { at } = this;
    if (this.bytes[at] !== LOWER_N || at + 4 > this.end || this.view.getInt32(at, true) !== NULL)
      return false;
    this.at = (at + 4) | 0;
    return true;
  }

  /** Passes over the bytes that `other` has from `start` to `end`, if they are at the cursor. None of them is 0. */
  skipSame(other: DataView, start: number, end: number): boolean {
    const { view } = this;
    start |= 0;
    end |= 0;
    const shift = (this.at - start) | 0;
    if (end + shift > this.end) return false;
    if (end - start >= 8) {
      // Eight bytes at a time, the last eight overlapping. Text is never a NaN, and so equals itself.
      for (let at = start; at < end - 8; at += 8)
        if (other.getFloat64(at, true) !== view.getFloat64(at + shift, true)) return false;
      if (other.getFloat64(end - 8, true) !== view.getFloat64(end - 8 + shift, true)) return false;
    } else
      for (let at = start; at < end; at++) if (other.getUint8(at) !== view.getUint8(at + shift)) return false;
    this.at = (end + shift) | 0;
    return true;
  }

  expect(text: DataView): void {
    if (!this.skipSame(text, 0, text.byteLength)) this.fail();
  }

  /** Reads the whole number at `start`, and leaves the cursor after it. */
  numberAt(start: number): number {
    const { bytes } = this;
    start |= 0;
    let value = (bytes[start] | 0) - ZERO;
    let at = (start + 1) | 0;
    if (value < 0 || value > 9) this.fail();
    // JSON allows no digit after a leading 0.
    if (value > 0) {
      for (let byte = bytes[at] | 0; byte >= ZERO && byte < ZERO + 10; byte = bytes[at] | 0) {
        value = 10 * value + (byte - ZERO);
        at = (at + 1) | 0;
      }
      if (at - start > EXACT_DIGITS) this.fail();
    }
    this.at = at;
    return value;
  }

  fail(): never {
    throw new FormatError(this.name, "not laid out as tsgcov writes it");
  }
}
