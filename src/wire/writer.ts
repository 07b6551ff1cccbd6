import { encodeName } from "../base/byte-names.js";
import { TsgcovError } from "../base/error.js";
import { type Header, type Magic, MAGIC_WORDS, type RawRecord } from "./header.js";
import { dataViewOf } from "./reader.js";
import { GCC_12, lengthUnit } from "./version.js";

/** The mirror of `WireReader`. */
export class WireWriter {
  position = 0;
  private bytes: Buffer;
  private view: DataView;
  private readonly littleEndian: boolean;
  private readonly unit: number;

  /** Writes the header that both formats share. `room` is a guess at the file's size in bytes. */
  constructor(
    readonly header: Header,
    magic: Magic,
    room = 1024,
  ) {
    this.bytes = Buffer.allocUnsafe(room);
    this.view = dataViewOf(this.bytes);
    this.littleEndian = !header.bigEndian;
    this.unit = lengthUnit(header.version);
    this.word(MAGIC_WORDS[magic]);
    this.word(Buffer.from(header.version.text, "latin1").readUInt32BE());
    this.word(header.stamp);
    if (header.version.level >= GCC_12) this.word(header.checksum);
  }

  word(value: number): void {
    this.wordAt(this.reserve(4), value);
  }

  counter(value: bigint): void {
    this.word(Number(BigInt.asUintN(32, value)));
    this.word(Number(BigInt.asUintN(32, value >> 32n)));
  }

  string(text: string): void {
    const encoded = encodeName(text);
    const length = Math.ceil((encoded.length + 1) / this.unit);
    this.word(length);
    this.raw(encoded);
    this.raw(new Uint8Array(length * this.unit - encoded.length));
  }

  raw(data: Uint8Array): void {
    const at = this.reserve(data.length);
    this.bytes.set(data, at);
  }

  /** Writes a tag, then the length of what `body` writes. */
  record(tag: number, body: () => void): void {
    this.word(tag);
    const lengthAt = this.reserve(4);
    body();
    const size = this.position - lengthAt - 4;
    if (size % this.unit)
      throw new TsgcovError(`a record of version ${this.header.version.text} must be whole words`);
    this.wordAt(lengthAt, size / this.unit);
  }

  rawRecord({ tag, data }: RawRecord): void {
    this.record(tag, () => this.raw(data));
  }

  /** Starts a record whose content, of `size` bytes, the caller writes next. */
  recordHead(tag: number, size: number): void {
    this.word(tag);
    this.word(size / this.unit);
  }

  /** A record that stands for this many bytes of zero counters. */
  zeroRecord(tag: number, size: number): void {
    this.recordHead(tag, -size);
  }

  /** What has been written from `start` on. */
  written(start = 0): Buffer {
    return this.bytes.subarray(start, this.position);
  }

  private wordAt(at: number, value: number): void {
    this.view.setInt32(at, value | 0, this.littleEndian);
  }

  /** Makes room for `size` more bytes, and gives where they start. */
  private reserve(size: number): number {
    const at = this.position;
    if (at + size > this.bytes.length) {
      this.bytes = Buffer.concat([this.bytes], 2 * (at + size));
      this.view = dataViewOf(this.bytes);
    }
    this.position = (at + size) | 0;
    return at;
  }
}
