// Windows' programs and libraries (PE) and its object files (COFF), which share their tables.
import {
  type Binary,
  type BinarySymbol,
  Fields,
  type FileWindow,
  type Section,
  zeroEnded,
} from "./binary.js";

const I386 = 0x14c;
const MACHINES_32 = [I386, 0x1c0, 0x1c4];
/** x86-64, arm64 and arm64ec. */
const MACHINES_64 = [0x8664, 0xaa64, 0xa641];
const PE_SIGNATURE = 0x4550;
/** Starts an object with more than 65,279 sections, and also the members of an import library. */
const BIG_OBJECT_SIGNATURE = 0xffff0000;
const SECTION_BYTES = 40;
const DEBUG_DIRECTORY = 6;
const DEBUG_ENTRY_BYTES = 28;
const DEBUG_CODEVIEW = 2;

/** Where the COFF header is. Undefined for a file of another format. */
export function coffHeaderOffset(file: FileWindow, start: Buffer): number | undefined {
  if (start.toString("latin1", 0, 2) === "MZ") {
    const at = start.length >= 64 ? start.readUInt32LE(60) : Infinity;
    return at + 4 <= file.size && file.read(at, 4, "its header").readUInt32LE(0) === PE_SIGNATURE
      ? at + 4
      : undefined;
  }
  // An object has no magic number. It starts with its processor, and has no optional header.
  const isBig = start.readUInt32LE(0) === BIG_OBJECT_SIGNATURE && start.readUInt16LE(4) >= 2;
  const machine = start.readUInt16LE(isBig ? 6 : 0);
  const isObject =
    [...MACHINES_32, ...MACHINES_64].includes(machine) && (isBig || start.readUInt16LE(16) === 0);
  return isObject ? 0 : undefined;
}

export class Pe implements Binary {
  readonly format = "pe";
  readonly kind: Binary["kind"];
  readonly is64Bit: boolean;
  readonly littleEndian = true;
  readonly sections: Section[];
  private readonly machine: number;
  private readonly isBig: boolean;
  private readonly symbolsAt: number;
  private readonly symbolBytes: number;
  private readonly optionalHeader: Fields;
  private readonly sectionTable: Fields;
  private names: Buffer | undefined;

  constructor(
    private readonly file: FileWindow,
    headerAt: number,
  ) {
    this.kind = headerAt === 0 ? "object" : "linked";
    const isBig = (this.isBig =
      file.read(headerAt, 4, "its header").readUInt32LE(0) === BIG_OBJECT_SIGNATURE);
    const header = new Fields(file.read(headerAt, isBig ? 56 : 20, "its header"));
    this.machine = header.u16(isBig ? 6 : 0);
    this.is64Bit = !MACHINES_32.includes(this.machine);
    this.symbolsAt = header.u32(isBig ? 48 : 8);
    this.symbolBytes = this.symbolsAt && header.u32(isBig ? 52 : 12) * (isBig ? 20 : 18);
    const optionalAt = headerAt + header.bytes.length;
    const optionalSize = isBig ? 0 : header.u16(16);
    this.optionalHeader = new Fields(file.read(optionalAt, optionalSize, "its header"));
    const length = isBig ? header.u32(44) : header.u16(2);
    const tableAt = optionalAt + optionalSize;
    this.sectionTable = new Fields(file.read(tableAt, length * SECTION_BYTES, "its table of sections"));
    this.sections = Array.from({ length }, (_, i) => this.sectionAt(i * SECTION_BYTES));
  }

  bytesOf(section: Section): Buffer {
    return this.file.read(section.offset, section.size, `its section ${section.name}`);
  }

  symbols(): BinarySymbol[] {
    const table = new Fields(this.file.read(this.symbolsAt, this.symbolBytes, "its symbols"));
    const size = this.isBig ? 20 : 18;
    const symbols: BinarySymbol[] = [];
    // The last byte of an entry counts the auxiliary entries that follow it.
    for (let at = 0; at < table.bytes.length; at += size * (1 + table.bytes[at + size - 1])) {
      const name =
        table.u32(at) === 0 ? this.longName(table.u32(at + 4)) : zeroEnded(table.bytes, at, at + 8);
      const section = this.isBig ? table.bytes.readInt32LE(at + 12) : table.bytes.readInt16LE(at + 12);
      const value = table.u32(at + 8);
      symbols.push({
        name: this.machine === I386 ? name.replace(/^_/, "") : name,
        // A common symbol is an undefined one with a size.
        defined: section !== 0 || value !== 0,
        value,
      });
    }
    return symbols;
  }

  buildId(): string | undefined {
    const { optionalHeader, sectionTable } = this;
    const directoryAt = (this.is64Bit ? 112 : 96) + 8 * DEBUG_DIRECTORY;
    if (directoryAt + 8 > optionalHeader.bytes.length) return undefined;
    const address = optionalHeader.u32(directoryAt);
    for (const [i, { offset, size }] of this.sections.entries()) {
      const within = address - sectionTable.u32(i * SECTION_BYTES + 12);
      if (within < 0 || within >= size) continue;
      const what = "its debug directory";
      const entries = new Fields(this.file.read(offset + within, optionalHeader.u32(directoryAt + 4), what));
      for (let at = 0; at + DEBUG_ENTRY_BYTES <= entries.bytes.length; at += DEBUG_ENTRY_BYTES)
        if (entries.u32(at + 12) === DEBUG_CODEVIEW)
          return this.file.read(entries.u32(at + 24), 20, what).toString("hex", 4);
    }
    return undefined;
  }

  private sectionAt(at: number): Section {
    const table = this.sectionTable;
    const short = zeroEnded(table.bytes, at, at + 8);
    const [inMemory, inFile, offset] = [table.u32(at + 8), table.u32(at + 16), table.u32(at + 20)];
    return {
      name: /^\/\d+$/.test(short) ? this.longName(Number(short.slice(1))) : short,
      offset,
      // A linked file pads its sections, and gives the true size apart.
      size: offset === 0 ? 0 : this.kind === "linked" ? Math.min(inMemory, inFile) : inFile,
    };
  }

  /** Names of more than eight bytes follow the symbols, in a table that starts with its own size. */
  private longName(offset: number): string {
    const at = this.symbolsAt + this.symbolBytes;
    const what = "its table of names";
    this.names ??= this.file.read(at, this.file.read(at, 4, what).readUInt32LE(0), what);
    return zeroEnded(this.names, offset);
  }
}
