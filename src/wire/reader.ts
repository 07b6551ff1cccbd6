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

/** A cursor over a notes or counts file. Inside a record it cannot read past that record's end. */
export class WireReader {
  readonly bytes: Buffer;
  readonly view: DataView;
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
  private readonly fileSize: number;

  /** Reads the header that both formats share. */
  constructor(
    bytes: Uint8Array,
    readonly file: string,
    private readonly magic: Magic,
  ) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.limit = this.fileSize = bytes.length;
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
    throw new FormatError(this.file, reason, offset);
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
    const start = this.signedTag === 0 ? this.position : this.limit;
    const end = this.fileSize;
    this.recordStart = this.position = start;
    this.limit = end;
    this.signedTag = start < end ? this.word() | 0 : 0;
    if (this.signedTag === 0) return false;
    let size = (this.word() | 0) * this.unit;
    this.zeroBytes = 0;
    if (size < 0) {
      this.acceptZeros(-size);
      size = 0;
    }
    if (size > end - start - 8) {
      this.fail(`cut short: a record needs ${size} bytes and ${this.remaining} are left`, start);
    }
    this.limit = start + 8 + size;
    return true;
  }

  /** All that the current record holds after its tag and length. */
  payload(): Buffer {
    return this.bytes.subarray(this.recordStart + 8, this.limit);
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
    this.fail(this.limit === this.fileSize ? "cut short" : "a record ends in the middle of a field");
  }
}
