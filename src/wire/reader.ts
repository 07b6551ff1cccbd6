import { FormatError } from "./error.js";
import { type Header, type Magic, MAGIC_WORDS } from "./header.js";
import { MAX_ZEROS_IN_FILE, MAX_ZEROS_IN_RECORD } from "./limits.js";
import { counterKindOf } from "./tags.js";
import { decodeName } from "./text.js";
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
  readonly littleEndian: boolean;
  position = 0;
  /** The end of the current record; outside one, of the file. */
  limit: number;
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
  private readonly unit: number;
  private readonly window: ByteWindow | undefined;
  /** The length of `bytes`. */
  private end: number;

  /** Reads the header that both formats share. */
  constructor(
    input: Uint8Array | ByteWindow,
    readonly file: string,
    private readonly magic: Magic,
  ) {
    this.window = "slide" in input ? input : undefined;
    const bytes = (this.bytes = "slide" in input ? input.slide(0, HEADER_BYTES) : asBuffer(input));
    this.view = viewOf(bytes);
    this.limit = this.end = bytes.length;
    this.littleEndian = bytes[0] !== MAGIC_WORDS[magic] >>> 24;
    if (this.word() !== MAGIC_WORDS[magic]) this.fail(`not a gcov ${KIND_NAMES[magic]} file`, 0);
    const word = this.word();
    const text = String.fromCharCode(word >>> 24, (word >>> 16) & 255, (word >>> 8) & 255, word & 255);
    const version = parseVersion(text) ?? this.fail(`unknown version word 0x${word.toString(16)}`, 4);
    this.unit = lengthUnit(version);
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
    const at = this.position;
    if (at + 4 > this.limit) this.overrun();
    this.position = at + 4;
    return this.view.getUint32(at, this.littleEndian);
  }

  /** A 64-bit value: the low word first, in either byte order. */
  counter(): bigint {
    const low = BigInt(this.word());
    return BigInt.asIntN(64, (BigInt(this.word()) << 32n) | low);
  }

  /** Passes over a string without decoding it. False for the null string, which ends a list. */
  skipString(): boolean {
    const size = this.word() * this.unit;
    const start = this.position;
    if (size > this.limit - start) this.overrun();
    let end = (this.position = start + size);
    while (end > start && this.bytes[end - 1] === 0) end--;
    this.stringStart = start;
    this.stringEnd = end;
    return size > 0;
  }

  string(): string {
    this.skipString();
    return decodeName(this.bytes, this.stringStart, this.stringEnd);
  }

  /** Moves to the next record, past whatever is unread of this one. False at a zero tag or the file's end. */
  nextRecord(): boolean {
    this.recordStart = this.position = this.signedTag === 0 ? this.position : this.limit;
    this.limit = this.end;
    // One more than a tag and a length, to show whether anything follows them.
    if (this.end - this.recordStart < 9) this.slide(9);
    this.signedTag = this.recordStart < this.end ? this.word() | 0 : 0;
    if (this.signedTag === 0) return false;
    let size = (this.word() | 0) * this.unit;
    this.zeroBytes = 0;
    if (size < 0) {
      this.acceptZeros(-size);
      size = 0;
    }
    if (size > this.end - this.position) this.slideTo(size);
    this.limit = this.position + size;
    return true;
  }

  /** All that the current record holds after its tag and length. */
  payload(): Buffer {
    return this.bytes.subarray(this.recordStart + 8, this.limit);
  }

  /** Brings a record with `size` bytes of content into the window. */
  private slideTo(size: number): void {
    this.slide(8 + size);
    if (size > this.remaining)
      this.fail(`cut short: a record needs ${size} bytes and ${this.remaining} are left`, this.recordStart);
  }

  private slide(needed: number): void {
    if (!this.window) return;
    const dropped = this.recordStart;
    this.bytes = this.window.slide(dropped, needed);
    this.view = viewOf(this.bytes);
    this.base += dropped;
    this.position -= dropped;
    this.recordStart = 0;
    this.limit = this.end = this.bytes.length;
  }

  /** Zero counters take no room in the file, so its size does not bound them. */
  private acceptZeros(size: number): void {
    if (this.magic !== "gcda" || counterKindOf(this.tag) < 0)
      this.fail("a record has a negative length", this.recordStart);
    this.zeroBytes = size;
    this.zerosSoFar += size / 8;
    if (size / 8 > MAX_ZEROS_IN_RECORD || this.zerosSoFar > MAX_ZEROS_IN_FILE) {
      const limits = `${MAX_ZEROS_IN_RECORD} in a record and ${MAX_ZEROS_IN_FILE} in a file`;
      this.fail(`it claims more zero counters than the limit of ${limits}`, this.recordStart);
    }
  }

  private overrun(): never {
    const { limit, base } = this;
    const offset = base + this.position;
    const isLast = limit === this.end && !this.window?.slide(limit, 1).length;
    throw new FormatError(this.file, isLast ? "cut short" : "a record ends in the middle of a field", offset);
  }
}

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
