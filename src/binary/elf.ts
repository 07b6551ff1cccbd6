// ELF, as on Linux and the BSDs: 32 or 64 bits, in either byte order.
import { cached } from "../base/lists.js";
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
/** Stands for a section number that needs more than 16 bits, and so is stored elsewhere. */
const SHN_XINDEX = 0xffff;
const NT_GNU_BUILD_ID = 3;

type ElfSection = Required<Section>;

export function isElf(start: Buffer): boolean {
  return start.readUInt32BE(0) === MAGIC;
}

export class Elf implements Binary {
  readonly format = "elf";
  readonly kind: Binary["kind"];
  readonly is64Bit: boolean;
  readonly littleEndian: boolean;
  readonly sections: ElfSection[];

  constructor(
    private readonly file: FileWindow,
    start: Buffer,
  ) {
    this.is64Bit = start[4] === 2;
    this.littleEndian = start[5] !== 2;
    const header = this.fields(file.read(0, this.is64Bit ? 64 : 52, "its header"));
    const type = header.u16(16);
    this.kind = type === ET_REL ? "object" : type === ET_EXEC || type === ET_DYN ? "linked" : "other";
    this.sections = this.readSections(header);
  }

  bytesOf(section: Section): Buffer {
    return this.file.read(section.offset, section.size, `its section ${section.name}`);
  }

  symbols(): BinarySymbol[] {
    const ofType = (wanted: number): ElfSection | undefined =>
      this.sections.find(({ elf }) => elf.type === wanted);
    const section = ofType(SHT_SYMTAB) ?? ofType(SHT_DYNSYM);
    if (!section) return [];
    const table = this.fields(this.bytesOf(section));
    const names = this.stringTable(this.sections, section.elf.link);
    const [size, sectionAt, valueAt] = this.is64Bit ? [24, 6, 8] : [16, 14, 4];
    return Array.from({ length: Math.floor(table.bytes.length / size) }, (_, i) => ({
      name: zeroEnded(names, table.u32(i * size)),
      defined: table.u16(i * size + sectionAt) !== 0,
      value: table.word(i * size + valueAt),
    }));
  }

  buildId(): string | undefined {
    const padded = (size: number): number => Math.ceil(size / 4) * 4;
    for (const section of this.sections) {
      if (section.elf.type !== SHT_NOTE) continue;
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

  private readSections(header: Fields): ElfSection[] {
    const word = this.is64Bit ? 8 : 4;
    const tableAt = header.word(24 + 2 * word);
    if (tableAt === 0) return [];
    const entrySize = 16 + 6 * word;
    const entries = (count: number): Fields =>
      this.fields(this.file.read(tableAt, count * entrySize, "its table of sections"));
    // Numbers that do not fit the header are in the entry of the null section.
    const count = header.u16(36 + 3 * word) || entries(1).word(8 + 3 * word);
    const table = entries(count);
    const sections = Array.from({ length: count }, (_, i): ElfSection => {
      const at = i * entrySize;
      const type = table.u32(at + 4);
      return {
        name: "",
        offset: table.word(at + 8 + 2 * word),
        size: type === SHT_NOBITS || i === 0 ? 0 : table.word(at + 8 + 3 * word),
        elf: {
          type,
          flags: table.u32(at + (this.littleEndian ? 8 : 4 + word)),
          link: table.u32(at + 8 + 4 * word),
          info: table.u32(at + 12 + 4 * word),
        },
      };
    });
    if (count === 0) return sections;
    const namesIndex = header.u16(38 + 3 * word);
    const names = this.stringTable(sections, namesIndex === SHN_XINDEX ? sections[0].elf.link : namesIndex);
    // An object has a section for each inline function, and many of them share one name.
    const known = new Map<number, string>();
    sections.forEach((section, i) => {
      const at = table.u32(i * entrySize);
      section.name = cached(known, at, () => zeroEnded(names, at));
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
