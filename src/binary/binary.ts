// What ELF, Mach-O and PE/COFF files have in common. A reader takes only the headers at first, and the rest on demand:
// a program may hold gigabytes of debug information beside the few sections that we need.
import { hex } from "../base/bits.js";
import { FormatError } from "../base/error.js";

export interface Section {
  /** Without its segment on Mach-O. A COFF object keeps the `$` suffix by which the linker sorts. */
  name: string;
  /** Where its bytes are in the file. */
  offset: number;
  /** Of its bytes in the file: 0 for a section of zeros such as `.bss`. */
  size: number;
  /** What only ELF says of a section: `sh_type`, the low half of `sh_flags`, `sh_link` and `sh_info`. */
  elf?: { type: number; flags: number; link: number; info: number };
}

export interface BinarySymbol {
  /** As C would spell it: without the `_` that Mach-O and 32-bit x86 COFF put first. */
  name: string;
  /** False for one that another file must supply. */
  defined: boolean;
  /** In an object, its offset within its section. */
  value: number;
}

/**
 * An object file, a program or a shared library. Its methods throw a `FormatError` or a `FileError`,
 * and work only while the file is open.
 */
export interface Binary {
  format: "elf" | "mach-o" | "pe";
  /** `linked` is a program or a shared library. `other` is a core dump or a file of debug information. */
  kind: "object" | "linked" | "other";
  is64Bit: boolean;
  littleEndian: boolean;
  /** On ELF, a section's position here is its number in the file, so the first is the null section. */
  sections: Section[];
  /** As they lie in the file. The reader of DWARF unpacks its compressed sections itself. */
  bytesOf(section: Section): Buffer;
  /** On ELF, relocations name a symbol by its position here, and a stripped file gives its dynamic symbols. */
  symbols(): BinarySymbol[];
  /** In hexadecimal: ELF's GNU build id, Mach-O's UUID or PE's CodeView GUID. */
  buildId(): string | undefined;
}

/** A file, or the part of one that holds a binary. */
export class FileWindow {
  constructor(
    readonly name: string,
    readonly size: number,
    private readonly readAt: (offset: number, length: number) => Buffer,
  ) {}

  /** @param what Names the bytes in the error, if they are not all there. */
  read(offset: number, length: number, what: string): Buffer {
    const bytes = offset + length <= this.size ? this.readAt(offset, length) : undefined;
    if (bytes?.length !== length) throw this.damage(`it ends before ${what}`, offset);
    return bytes;
  }

  part(start: number, size: number): FileWindow {
    return new FileWindow(this.name, Math.min(size, this.size - start), (at, length) =>
      this.readAt(start + at, length),
    );
  }

  damage(reason: string, offset?: number): FormatError {
    return new FormatError(this.name, reason, offset);
  }
}

/** Reads the numbers of a header or a table, in the byte order and word size of its file. */
export class Fields {
  private readonly view: DataView;

  constructor(
    readonly bytes: Buffer,
    readonly littleEndian = true,
    private readonly is64Bit = false,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  u16(at: number): number {
    return this.view.getUint16(at, this.littleEndian);
  }

  u32(at: number): number {
    return this.view.getUint32(at, this.littleEndian);
  }

  /** The low half of a number of 64 bits. */
  low(at: number): number {
    return this.u32(this.littleEndian ? at : at + 4);
  }

  high(at: number): number {
    return this.u32(this.littleEndian ? at + 4 : at);
  }

  /** Rounded above 2^53. */
  u64(at: number): number {
    return this.low(at) + this.high(at) * 2 ** 32;
  }

  /** A number of 64 bits, exactly. */
  hex(at: number): string {
    return hex(this.high(at)) + hex(this.low(at));
  }

  /** An address or a size: 32 or 64 bits. */
  word(at: number): number {
    return this.is64Bit ? this.u64(at) : this.u32(at);
  }
}

/** The text at `start`, up to a zero byte or to `limit`. */
export function zeroEnded(bytes: Buffer, start: number, limit = bytes.length): string {
  let end = start;
  while (end < limit && bytes[end]) end++;
  return bytes.toString("utf8", start, end);
}
