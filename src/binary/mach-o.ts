// Mach-O, as on macOS. A universal file holds one for each processor.
import {
  type Binary,
  type BinarySymbol,
  Fields,
  type FileWindow,
  type Section,
  zeroEnded,
} from "./binary.js";

const MAGIC_32 = 0xfeedface;
const MAGIC_64 = 0xfeedfacf;
const UNIVERSAL_32 = 0xcafebabe;
const UNIVERSAL_64 = 0xcafebabf;
/** Java's class files have the magic of a universal file, and then a version that is at least this. */
const FIRST_JAVA_VERSION = 45;
const MH_OBJECT = 1;
/** A program, a shared library, and a bundle that a program loads. */
const LINKED_TYPES = [2, 6, 8];
const LC_SEGMENT = 1;
const LC_SYMTAB = 2;
const LC_SEGMENT_64 = 0x19;
const LC_UUID = 0x1b;
const ZERO_FILL_TYPES = [1, 0xc, 0x12];
const N_STAB = 0xe0;
const N_TYPE = 0x0e;

export function isMachO(start: Buffer): boolean {
  return [start.readUInt32LE(0), start.readUInt32BE(0)].some(
    (magic) => magic === MAGIC_32 || magic === MAGIC_64,
  );
}

/** The files inside a universal one. Undefined for any other file. */
export function universalParts(file: FileWindow, start: Buffer): FileWindow[] | undefined {
  const magic = start.readUInt32BE(0);
  const count = start.readUInt32BE(4);
  if ((magic !== UNIVERSAL_32 && magic !== UNIVERSAL_64) || count >= FIRST_JAVA_VERSION) return undefined;
  const is64Bit = magic === UNIVERSAL_64;
  const size = is64Bit ? 32 : 20;
  const table = new Fields(file.read(8, count * size, "its list of processors"), false, is64Bit);
  return Array.from({ length: count }, (_, i) =>
    file.part(table.word(i * size + 8), table.word(i * size + (is64Bit ? 16 : 12))),
  );
}

export class MachO implements Binary {
  readonly format = "mach-o";
  readonly kind: Binary["kind"];
  readonly is64Bit: boolean;
  readonly littleEndian: boolean;
  readonly sections: Section[] = [];
  private symbolTable: Fields | undefined;
  private uuid: string | undefined;

  constructor(
    private readonly file: FileWindow,
    start: Buffer,
  ) {
    this.littleEndian = start[0] !== 0xfe;
    this.is64Bit = this.fields(start).u32(0) === MAGIC_64;
    const header = this.fields(file.read(0, 28, "its header"));
    const type = header.u32(12);
    this.kind = type === MH_OBJECT ? "object" : LINKED_TYPES.includes(type) ? "linked" : "other";
    const commands = this.fields(file.read(this.is64Bit ? 32 : 28, header.u32(20), "its load commands"));
    for (let at = 0, left = header.u32(16); left > 0; left--) {
      const size = at + 8 <= commands.bytes.length ? commands.u32(at + 4) : 0;
      if (size < 8 || at + size > commands.bytes.length) throw file.damage("a load command has a wrong size");
      this.takeCommand(this.fields(commands.bytes.subarray(at, (at += size))));
    }
  }

  bytesOf(section: Section): Buffer {
    return this.file.read(section.offset, section.size, `its section ${section.name}`);
  }

  symbols(): BinarySymbol[] {
    const command = this.symbolTable;
    if (!command) return [];
    const size = this.is64Bit ? 16 : 12;
    const table = this.fields(this.file.read(command.u32(8), command.u32(12) * size, "its symbols"));
    const names = this.file.read(command.u32(16), command.u32(20), "the names of its symbols");
    const symbols: BinarySymbol[] = [];
    for (let at = 0; at < table.bytes.length; at += size) {
      const type = table.bytes[at + 4];
      if (type & N_STAB) continue;
      const value = table.word(at + 8);
      symbols.push({
        name: zeroEnded(names, table.u32(at)).replace(/^_/, ""),
        // A common symbol is an undefined one with a size.
        defined: (type & N_TYPE) !== 0 || value !== 0,
        value,
      });
    }
    return symbols;
  }

  buildId(): string | undefined {
    return this.uuid;
  }

  private takeCommand(command: Fields): void {
    if (command.bytes.length < 24) return;
    const type = command.u32(0);
    if (type === LC_SYMTAB) this.symbolTable = command;
    else if (type === LC_UUID) this.uuid = command.bytes.toString("hex", 8, 24);
    else if (type === (this.is64Bit ? LC_SEGMENT_64 : LC_SEGMENT)) {
      const [word, first, size] = this.is64Bit ? [8, 72, 80] : [4, 56, 68];
      for (let at = first; at + size <= command.bytes.length; at += size) {
        const isZeros = ZERO_FILL_TYPES.includes(command.u32(at + 48 + 2 * word) & 0xff);
        this.sections.push({
          name: zeroEnded(command.bytes, at, at + 16),
          offset: command.u32(at + 32 + 2 * word),
          size: isZeros ? 0 : command.word(at + 32 + word),
        });
      }
    }
  }

  private fields(bytes: Buffer): Fields {
    return new Fields(bytes, this.littleEndian, this.is64Bit);
  }
}
