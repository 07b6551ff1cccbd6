// The sections of DWARF in one binary, and a cursor that reads them.
import { FormatError } from "../../base/error.js";
import { append, countWhile } from "../../base/lists.js";
import { type Binary, type BinarySymbol, Fields, type Section } from "../binary.js";
import { unpackedBytesOf } from "./compressed.js";

const SHT_RELA = 4;
const SHT_REL = 9;

/**
 * Gives what the linker will add to the number at an offset. In an object, references between sections are left to it.
 */
type Relocations = (offset: number) => number;

/** Reads one section from front to back. Its methods throw a `FormatError` at the end of the bytes. */
export class SectionCursor {
  at = 0;
  /** Whether offsets take eight bytes, as the unit's header says. */
  isDwarf64 = false;
  private readonly fields: Fields;

  constructor(
    readonly bytes: Buffer,
    private readonly where: { file: string; section: string; littleEndian: boolean },
    private readonly relocations: Relocations,
  ) {
    this.fields = new Fields(bytes, where.littleEndian);
  }

  get offsetSize(): number {
    return this.isDwarf64 ? 8 : 4;
  }

  damage(reason: string): FormatError {
    return new FormatError(this.where.file, `its ${this.where.section} ${reason}`);
  }

  /** Passes over some bytes, and gives where they start. */
  skip(length: number): number {
    if (this.at + length > this.bytes.length) throw this.damage("is cut short");
    this.at += length;
    return this.at - length;
  }

  /** A number of 1, 2, 3, 4 or 8 bytes. */
  fixed(size: number): number {
    const at = this.skip(size);
    if (size === 1) return this.bytes[at];
    if (size === 2) return this.fields.u16(at);
    if (size === 3)
      return this.where.littleEndian ? this.bytes.readUIntLE(at, 3) : this.bytes.readUIntBE(at, 3);
    return size === 4 ? this.fields.u32(at) : this.fields.u64(at);
  }

  /** An unsigned LEB128. It also passes over a signed one. */
  varying(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.bytes[this.skip(1)];
      if (scale < 2 ** 64) value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  /** An offset into another section. */
  offset(): number {
    return this.relocations(this.at) + this.fixed(this.offsetSize);
  }

  /** Reads the length that starts a unit or a table, and gives where that ends. */
  unitEnd(): number {
    const short = this.fixed(4);
    this.isDwarf64 = short === 0xffffffff;
    const length = this.isDwarf64 ? this.fixed(8) : short;
    if (this.at + length > this.bytes.length) throw this.damage("has a unit that is longer than itself");
    return this.at + length;
  }

  skipText(): number {
    const end = this.bytes.indexOf(0, this.at);
    if (end < 0) throw this.damage("has a name with no end");
    return this.skip(end + 1 - this.at);
  }

  text(): string {
    return this.bytes.toString("utf8", this.skipText(), this.at - 1);
  }

  moveTo(offset: number): this {
    if (offset > this.bytes.length) throw this.damage(`has no byte ${offset}`);
    this.at = offset;
    return this;
  }
}

/** Unpacks each section when it is first asked for. Names are given without `.debug_`. */
export class DebugSections {
  private readonly byName = new Map<string, Section[]>();
  private readonly relocationTables = new Map<Section, Section>();
  private readonly opened = new Map<string, SectionCursor>();
  private symbols: BinarySymbol[] | undefined;

  constructor(
    private readonly binary: Binary,
    private readonly file: string,
  ) {
    for (const section of binary.sections) {
      const name = /^(?:\.z?|__)debug_(\w+)$/.exec(section.name)?.[1];
      // Mach-O cuts a section's name at sixteen letters.
      const key = name === "str_offs" ? "str_offsets" : name;
      if (key) append(this.byName, key, section);
      const { elf } = section;
      if (binary.kind === "object" && (elf?.type === SHT_RELA || elf?.type === SHT_REL))
        this.relocationTables.set(binary.sections[elf.info], section);
    }
  }

  has(name: string): boolean {
    return this.byName.has(name);
  }

  /** An object has a section of its own for each type unit. */
  *all(name: string): Generator<SectionCursor> {
    for (const section of this.byName.get(name) ?? []) yield this.open(section);
  }

  /** Throws a `FormatError` where there is none. */
  get(name: string): SectionCursor {
    let cursor = this.opened.get(name);
    if (!cursor) {
      const section = this.byName.get(name)?.[0];
      if (!section) throw new FormatError(this.file, `its debug information lacks .debug_${name}`);
      this.opened.set(name, (cursor = this.open(section)));
    }
    return cursor;
  }

  private open(section: Section): SectionCursor {
    const { binary, file } = this;
    const bytes = unpackedBytesOf(binary, section, file);
    const table = this.relocationTables.get(section);
    const where = { file, section: section.name, littleEndian: binary.littleEndian };
    return new SectionCursor(bytes, where, table ? this.relocationsIn(table) : () => 0);
  }

  /**
   * Only the few offsets that are read are looked up, so no relocation's type, which differs by processor, need be
   * known.
   */
  private relocationsIn(table: Section): Relocations {
    const { binary } = this;
    const word = binary.is64Bit ? 8 : 4;
    const hasAddends = table.elf?.type === SHT_RELA;
    const size = (hasAddends ? 3 : 2) * word;
    const entries = new Fields(
      unpackedBytesOf(binary, table, this.file),
      binary.littleEndian,
      binary.is64Bit,
    );
    const count = Math.floor(entries.bytes.length / size);
    const starts = Float64Array.from({ length: count }, (_, i) => i * size);
    const byOffset = (a: number, b: number): number => entries.word(a) - entries.word(b);
    if (starts.some((start, i) => i > 0 && byOffset(starts[i - 1], start) > 0)) starts.sort(byOffset);
    return (offset) => {
      const position = countWhile(count, (i) => entries.word(starts[i]) < offset);
      const at = starts[position];
      if (position === count || entries.word(at) !== offset) return 0;
      const symbol = binary.is64Bit
        ? entries.u32(at + (binary.littleEndian ? 12 : 8))
        : entries.u32(at + 4) >>> 8;
      const addend = hasAddends ? entries.word(at + 2 * word) : 0;
      return ((this.symbols ??= binary.symbols())[symbol]?.value ?? 0) + addend;
    };
  }
}
