import { decodeName } from "../base/byte-names.js";
import { FormatError } from "../base/error.js";
import { MAX_ZEROS_IN_FILE, MAX_ZEROS_IN_RECORD } from "../base/limits.js";
import { type Header, type Magic, MAGIC_WORDS } from "./header.js";
import { counterKindOf } from "./tags.js";
import { GCC_12, lengthUnit, parseVersion } from "./version.js";

const KIND_NAMES: Record<Magic, string> = { gcno: "notes", gcda: "counts" };

/** Which of the two binary formats the bytes start as, if either. */
export function magicOf(bytes: Uint8Array): Magic | undefined {
  const first = String.fromCharCode(...bytes.subarray(0, 4));
  if (first === "gcno" || first === "oncg") return "gcno";
  return first === "gcda" || first === "adcg" ? "gcda" : undefined;
}

/** A file that is read a part at a time. */
export interface ByteWindow {
  /** Drops bytes from the front, and reads on until it holds `needed` or the file ends. Gives all that it holds. */
  slide(dropped: number, needed: number): Buffer;
}

/** Room for a header, whose longest field is the name of a folder. */
const HEADER_BYTES = 2 ** 17;

/**
 * A cursor over a notes or counts file. Inside a record it cannot read past that record's end.
 *
 * Positions are in `bytes`. That is the whole file, or else a window that holds the current record and may
 * move at each `nextRecord`.
 */
export class WireReader {
  bytes: Buffer;
  view: DataView;
  /** Where `bytes` starts in the file. */
  base = 0;
  readonly header: Header;
  readonly littleEndian: boolean = true;
  position = 0;
  /** The end of the current record; outside one, of the file. */
  limit = 0;
  /** The offset of the current record's tag. After the last record, the trailer's offset. */
  recordStart = 0;
  /** The bytes of zero counters that the current record stands for without holding them. */
  zeroBytes = 0;
  /** The bytes of the string last passed, without its NUL and padding. */
  stringStart = 0;
  stringEnd = 0;
  /** Kept signed: a field that first holds a small integer and later a large one makes V8 compile its readers again. */
  private signedTag = 0;
  private zerosSoFar = 0;
  private readonly unit: number = 1;
  private readonly window: ByteWindow | undefined;
  /** The length of `bytes`. */
  private end = 0;

  /** Reads the header that both formats share. */
  constructor(
    input: Uint8Array | ByteWindow,
    readonly file: string,
    private readonly magic: Magic,
  ) {
    this.window = "slide" in input ? input : undefined;
    const bytes = (this.bytes = "slide" in input ? input.slide(0, HEADER_BYTES) : asBuffer(input));
    this.view = dataViewOf(bytes);
    this.limit = this.end = bytes.length | 0;
    this.littleEndian = bytes[0] !== MAGIC_WORDS[magic] >>> 24;
    if (this.word() !== MAGIC_WORDS[magic]) this.fail(`not a gcov ${KIND_NAMES[magic]} file`, 0);
    const word = this.word();
    const text = String.fromCharCode(word >>> 24, (word >>> 16) & 255, (word >>> 8) & 255, word & 255);
    const version = parseVersion(text) ?? this.fail(`unknown version word 0x${word.toString(16)}`, 4);
    this.unit = lengthUnit(version) | 0;
    const stamp = this.word();
    const checksum = version.level >= GCC_12 ? this.word() : 0;
    this.header = { bigEndian: !this.littleEndian, version, stamp, checksum };
  }

  fail(reason: string, offset = this.position): never {
    throw new FormatError(this.file, reason, this.base + offset);
  }

  /** Of the current record. */
  get tag(): number {
    return this.signedTag >>> 0;
  }

  /** The bytes left in the current record. */
  get remaining(): number {
    return this.limit - this.position;
  }

  word(): number {
    return this.signedWord() >>> 0;
  }

  /** For a hot loop, as a word without a sign may need more than 31 bits. */
  signedWord(): number {
    const at = this.position;
    if (at + 4 > this.limit) this.overrun(at);
    this.position = (at + 4) | 0;
    return this.view.getInt32(at, this.littleEndian) | 0;
  }

  /** A 64-bit value: the low word first, in either byte order. */
  counter(): bigint {
    const low = BigInt(this.word());
    return BigInt.asIntN(64, (BigInt(this.word()) << 32n) | low);
  }

  /** Passes over a string without decoding it. False for the null string, which ends a list. */
  skipString(): boolean {
    const size = this.word() * this.unit;
    if (size === 0) {
      this.stringEnd = this.stringStart = this.position;
      return false;
    }
    const { bytes, position: start } = this;
    if (size > this.limit - start) this.overrun(start);
    let end = (this.position = (start + size) | 0);
    while (end > start && bytes[end - 1] === 0) end = (end - 1) | 0;
    this.stringStart = start;
    this.stringEnd = end;
    return true;
  }

  string(): string {
    this.skipString();
    return decodeName(this.bytes, this.stringStart, this.stringEnd);
  }

  /** Moves to the next record, past whatever is unread of this one. False at a zero tag or the file's end. */
  nextRecord(): boolean {
    this.recordStart = this.signedTag === 0 ? this.position : this.limit;
    // One more than a tag and a length, to show whether anything follows them.
    if (this.end - this.recordStart < 9) this.slide(9);
    const { view, littleEndian, recordStart: start, end } = this;
    const tag = end - start >= 8 ? view.getInt32(start, littleEndian) | 0 : 0;
    if (tag === 0) return this.endRecords();
    const size = (view.getInt32((start + 4) | 0, littleEndian) | 0) * this.unit;
    this.signedTag = tag;
    this.position = (start + 8) | 0;
    this.zeroBytes = 0;
    if (size < 0) this.acceptZeros(-size);
    else if (size > end - start - 8) this.slideTo(size);
    else this.limit = (start + 8 + size) | 0;
    return true;
  }

  /** All that the current record holds after its tag and length. */
  payload(): Buffer {
    return this.bytes.subarray(this.recordStart + 8, this.limit);
  }

  /** For a field at `position` that does not fit in its record. */
  overrun(position: number): never {
    const isLast = this.limit === this.end && !this.window?.slide(this.limit, 1).length;
    this.fail(isLast ? "cut short" : "a record ends in the middle of a field", position);
  }

  /** Passes the zero tag, if there is one. Any other tag has lost its length. */
  private endRecords(): false {
    this.signedTag = 0;
    this.position = this.recordStart;
    this.limit = this.end;
    if (this.remaining > 0 && this.word() !== 0) this.overrun(this.position);
    return false;
  }

  /** Brings a record with `size` bytes of content into the window. */
  private slideTo(size: number): void {
    this.slide(8 + size);
    this.position = (this.recordStart + 8) | 0;
    this.limit = this.end;
    if (size > this.remaining)
      this.fail(`cut short: a record needs ${size} bytes and ${this.remaining} are left`, this.recordStart);
    this.limit = (this.position + size) | 0;
  }

  private slide(needed: number): void {
    if (!this.window) return;
    this.bytes = this.window.slide(this.recordStart, needed);
    this.view = dataViewOf(this.bytes);
    this.base += this.recordStart;
    this.recordStart = 0;
    this.end = this.bytes.length | 0;
  }

  /** Zero counters take no room in the file, so its size does not bound them. */
  private acceptZeros(size: number): void {
    if (this.magic !== "gcda" || counterKindOf(this.tag) < 0)
      this.fail("a record has a negative length", this.recordStart);
    this.limit = this.position;
    this.zeroBytes = size;
    this.zerosSoFar += size / 8;
    if (size / 8 > MAX_ZEROS_IN_RECORD || this.zerosSoFar > MAX_ZEROS_IN_FILE) {
      const limits = `${MAX_ZEROS_IN_RECORD} in a record and ${MAX_ZEROS_IN_FILE} in a file`;
      this.fail(`it claims more zero counters than the limit of ${limits}`, this.recordStart);
    }
  }
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function dataViewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Which format a file is in, by its content, since a dump is often of a file with another name. */
export function requireMagic(bytes: Uint8Array, file: string): Magic {
  const magic = magicOf(bytes);
  if (magic) return magic;
  throw new FormatError(file, bytes.length ? "not a gcov notes or counts file" : "it is empty");
}
