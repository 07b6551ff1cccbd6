import { encodeName } from "../base/byte-names.js";
import { TsgcovError } from "../base/error.js";
import { type Header, type Magic, MAGIC_WORDS, type RawRecord } from "./header.js";
import { GCC_12, lengthUnit } from "./version.js";

/** The mirror of `WireReader`. */
export class WireWriter {
  position = 0;
  private bytes = Buffer.alloc(1024);
  private readonly unit: number;

  /** Writes the header that both formats share. */
  constructor(
    readonly header: Header,
    magic: Magic,
  ) {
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

  /** A record that stands for this many bytes of zero counters. */
  zeroRecord(tag: number, size: number): void {
    this.word(tag);
    this.word(-size / this.unit);
  }

  /** What has been written from `start` on. */
  written(start = 0): Buffer {
    return this.bytes.subarray(start, this.position);
  }

  private wordAt(at: number, value: number): void {
    if (this.header.bigEndian) this.bytes.writeUInt32BE(value >>> 0, at);
    else this.bytes.writeUInt32LE(value >>> 0, at);
  }

  private reserve(size: number): number {
    const at = this.position;
    this.position += size;
    if (this.position > this.bytes.length) this.bytes = Buffer.concat([this.bytes], this.position * 2);
    return at;
  }
}
