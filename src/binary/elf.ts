// ELF, as on Linux and the BSDs: 32 or 64 bits, in either byte order.
import { inflateSync } from "node:zlib";
import { decompress } from "fzstd";
import { unpackedLimit } from "../base/limits.js";
import {
  type Binary,
  type BinarySymbol,
  Fields,
  type FileWindow,
  type Section,
  zeroEnded,
} from "./binary.js";

const MAGIC = 0x7f454c46;
const ET_REL = 1;
const ET_EXEC = 2;
const ET_DYN = 3;
const SHT_SYMTAB = 2;
const SHT_NOTE = 7;
const SHT_NOBITS = 8;
const SHT_DYNSYM = 11;
const SHT_SYMTAB_SHNDX = 18;
const SHF_COMPRESSED = 0x800;
const SHN_LORESERVE = 0xff00;
/** Stands for a section number that needs more than 16 bits, and so is stored elsewhere. */
const SHN_XINDEX = 0xffff;
const STB_WEAK = 2;
const NT_GNU_BUILD_ID = 3;
const ELFCOMPRESS_ZLIB = 1;
const ELFCOMPRESS_ZSTD = 2;

export function isElf(start: Buffer): boolean {
  return start.readUInt32BE(0) === MAGIC;
}

export class Elf implements Binary {
  readonly format = "elf";
  readonly kind: Binary["kind"];
  readonly is64Bit: boolean;
  readonly littleEndian: boolean;
  readonly machine: number;
  readonly sections: Section[];

  constructor(
    private readonly file: FileWindow,
    start: Buffer,
  ) {
    this.is64Bit = start[4] === 2;
    this.littleEndian = start[5] !== 2;
    const header = this.fields(file.read(0, this.is64Bit ? 64 : 52, "its header"));
    const type = header.u16(16);
    this.kind = type === ET_REL ? "object" : type === ET_EXEC || type === ET_DYN ? "linked" : "other";
    this.machine = header.u16(18);
    this.sections = this.readSections(header);
  }

  bytesOf(section: Section): Buffer {
    const bytes = this.file.read(section.offset, section.size, `its section ${section.name}`);
    if (!(section.flags & SHF_COMPRESSED) || bytes.length === 0) return bytes;
    const headerSize = this.is64Bit ? 24 : 12;
    const method = bytes.length < headerSize ? 0 : this.fields(bytes).u32(0);
    if (method !== ELFCOMPRESS_ZLIB && method !== ELFCOMPRESS_ZSTD)
      throw this.file.damage(
        `its section ${section.name} is compressed, and not with zlib or zstd`,
        section.offset,
      );
    try {
      const packed = bytes.subarray(headerSize);
      if (method === ELFCOMPRESS_ZLIB)
        return inflateSync(packed, { maxOutputLength: unpackedLimit(packed.length) });
      const plain = Buffer.alloc(
        Math.min(this.fields(bytes).word(headerSize / 3), unpackedLimit(packed.length)),
      );
      decompress(packed, plain);
      return plain;
    } catch {
      throw this.file.damage(`its section ${section.name} cannot be unpacked`, section.offset);
    }
  }

  symbols(): BinarySymbol[] {
    const ofType = (wanted: number): Section | undefined => this.sections.find(({ type }) => type === wanted);
    const section = ofType(SHT_SYMTAB) ?? ofType(SHT_DYNSYM);
    if (!section) return [];
    const table = this.fields(this.bytesOf(section));
    const names = this.stringTable(this.sections, section.link);
    const longNumbers = ofType(SHT_SYMTAB_SHNDX);
    const numbers = this.fields(longNumbers ? this.bytesOf(longNumbers) : Buffer.alloc(0));
    const [size, infoAt, valueAt] = this.is64Bit ? [24, 4, 8] : [16, 12, 4];
    return Array.from({ length: Math.floor(table.bytes.length / size) }, (_, i) => {
      const at = i * size;
      const binding = table.bytes[at + infoAt] >> 4;
      const short = table.u16(at + infoAt + 2);
      const isLong = short === SHN_XINDEX && 4 * i + 4 <= numbers.bytes.length;
      return {
        name: zeroEnded(names, table.u32(at)),
        defined: short !== 0,
        global: binding !== 0,
        weak: binding === STB_WEAK,
        value: table.word(at + valueAt),
        section: isLong ? numbers.u32(4 * i) : short > 0 && short < SHN_LORESERVE ? short : -1,
      };
    });
  }

  buildId(): string | undefined {
    const padded = (size: number): number => Math.ceil(size / 4) * 4;
    for (const section of this.sections) {
      if (section.type !== SHT_NOTE) continue;
      const notes = this.fields(this.bytesOf(section));
      for (let at = 0; at + 12 <= notes.bytes.length;) {
        const content = at + 12 + padded(notes.u32(at));
        const size = notes.u32(at + 4);
        if (notes.u32(at + 8) === NT_GNU_BUILD_ID && zeroEnded(notes.bytes, at + 12) === "GNU")
          return notes.bytes.toString("hex", content, content + size);
        at = content + padded(size);
      }
    }
    return undefined;
  }

  private readSections(header: Fields): Section[] {
    const word = this.is64Bit ? 8 : 4;
    const tableAt = header.word(24 + 2 * word);
    if (tableAt === 0) return [];
    const entrySize = 16 + 6 * word;
    const entries = (count: number): Fields =>
      this.fields(this.file.read(tableAt, count * entrySize, "its table of sections"));
    // Numbers that do not fit the header are in the entry of the null section.
    const count = header.u16(36 + 3 * word) || entries(1).word(8 + 3 * word);
    const table = entries(count);
    const sections = Array.from({ length: count }, (_, i): Section => {
      const at = i * entrySize;
      const type = table.u32(at + 4);
      return {
        name: "",
        offset: table.word(at + 8 + 2 * word),
        size: type === SHT_NOBITS || i === 0 ? 0 : table.word(at + 8 + 3 * word),
        type,
        flags: table.u32(at + (this.littleEndian ? 8 : 4 + word)),
        link: table.u32(at + 8 + 4 * word),
        info: table.u32(at + 12 + 4 * word),
      };
    });
    if (count === 0) return sections;
    const namesIndex = header.u16(38 + 3 * word);
    const names = this.stringTable(sections, namesIndex === SHN_XINDEX ? sections[0].link : namesIndex);
    // An object has a section for each inline function, and many of them share one name.
    const known = new Map<number, string>();
    sections.forEach((section, i) => {
      const at = table.u32(i * entrySize);
      section.name = known.get(at) ?? zeroEnded(names, at);
      known.set(at, section.name);
    });
    return sections;
  }

  private stringTable(sections: Section[], index: number): Buffer {
    if (index >= sections.length) throw this.file.damage(`it has no section ${index} to hold its names`);
    return this.bytesOf(sections[index]);
  }

  private fields(bytes: Buffer): Fields {
    return new Fields(bytes, this.littleEndian, this.is64Bit);
  }
}
