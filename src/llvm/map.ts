// The coverage map of a program, a library or an object file. One section has a list of sources for each compiled file.
// Another has the functions, each with the digest of its name, a hash of its control flow, the digest of its list of
// sources, and its regions. A third has the names. llvm/docs/CoverageMappingFormat.rst describes them.
import { decodeName } from "../base/byte-names.js";
import { FormatError } from "../base/error.js";
import { type Binary, Fields } from "../binary/binary.js";
import { type Blob, ByteCursor, unpack } from "./cursor.js";
import { nameDigest, keyOf } from "./digest.js";
import { nameBlobs } from "./names.js";
import { decodeRegions, homeOf, startsEmpty } from "./regions.js";

/** The names of each section on ELF and Mach-O, in a linked PE file, and in a COFF object. */
const SECTIONS = {
  lists: ["__llvm_covmap", ".lcovmap", ".lcovmap$M"],
  functions: ["__llvm_covfun", ".lcovfun", ".lcovfun$M"],
  names: ["__llvm_prf_names", ".lprfn", ".lprfn$M", "__llvm_covnames", ".lcovn"],
  records: ["__llvm_prf_data", ".lprfd"],
};

/** Version 6 came with clang 13, and puts the compiler's folder first in each list. */
const OLDEST_VERSION = 6;
const NEWEST_VERSION = 7;
const LIST_HEADER_BYTES = 16;
const FUNCTION_HEADER_BYTES = 28;

/** The sources of one compiled file, still packed. */
export interface SourceList {
  /** The `keyOf` its digest. */
  key: number;
  version: number;
  bytes: Buffer;
}

/** The functions that one compiled file gave to a program. `MapRecord` reads them. */
export interface UnitBytes {
  list: SourceList;
  functions: Fields;
}

/** The sections of one kind as one, each starting at a multiple of eight bytes as it would once linked. */
export function sectionBytes(binary: Binary, kind: keyof typeof SECTIONS): Buffer {
  const parts = binary.sections
    .filter(({ name }) => SECTIONS[kind].includes(name))
    .map((each) => binary.bytesOf(each));
  return parts.length === 1
    ? parts[0]
    : Buffer.concat(parts.flatMap((part) => [part, Buffer.alloc(-part.length & 7)]));
}

/** None for a binary that was not built with `-fcoverage-mapping`. Throws a `FormatError`. */
export function readSourceLists(file: string, binary: Binary): SourceList[] {
  const fields = new Fields(sectionBytes(binary, "lists"), binary.littleEndian);
  const lists: SourceList[] = [];
  for (let at = 0; at + LIST_HEADER_BYTES <= fields.bytes.length;) {
    const size = fields.u32(at + 4);
    if (size === 0) {
      at += 8;
      continue;
    }
    const version = fields.u32(at + 12) + 1;
    if (version < OLDEST_VERSION || version > NEWEST_VERSION)
      throw new FormatError(file, unknownVersion("coverage map", version, version < OLDEST_VERSION));
    const bytes = new ByteCursor(file, fields.bytes, (at + LIST_HEADER_BYTES) | 0).take(size);
    const [low, high] = nameDigest(bytes);
    lists.push({ key: keyOf(low, high), version, bytes });
    at += LIST_HEADER_BYTES + size + (-size & 7);
  }
  return lists;
}

export function unknownVersion(what: string, version: number, isOld: boolean): string {
  return `a ${what} of version ${version}, ${isOld ? "from before clang 13" : "which is newer than this tsgcov"}`;
}

/** The compiler's folder comes first, and the other paths may be relative to it. Throws a `FormatError`. */
export function pathsOf(file: string, { bytes }: SourceList): string[] {
  const outer = new ByteCursor(file, bytes);
  const count = outer.number();
  const cursor = new ByteCursor(file, unpack(outer.blob()));
  const paths: string[] = [];
  while (paths.length < Math.max(count, 1)) paths.push(decodeName(cursor.take(cursor.number())));
  return paths;
}

/** Splits the functions wherever their list of sources changes. Throws a `FormatError`. */
export function readUnits(file: string, binary: Binary, lists: readonly SourceList[]): UnitBytes[] {
  const { littleEndian } = binary;
  const bytes = sectionBytes(binary, "functions");
  const byKey = new Map(lists.map((list) => [list.key, list]));
  const record = new MapRecord(file, new Fields(bytes, littleEndian));
  const starts: { list: SourceList; at: number }[] = [];
  for (let latest = NaN; record.next();) {
    if (record.listKey === latest) continue;
    const list = byKey.get((latest = record.listKey));
    if (!list) throw record.mapping().damage("a function has no list of sources");
    starts.push({ list, at: record.at });
  }
  return starts.map(({ list, at }, i) => ({
    list,
    functions: new Fields(bytes.subarray(at, starts[i + 1]?.at), littleEndian),
  }));
}

/** Throws a `FormatError`. */
export function readNameBlobs(file: string, binary: Binary): Blob[] {
  return nameBlobs(file, sectionBytes(binary, "names"));
}

/** Goes through the records of functions, and reads of each only what is asked for. */
export class MapRecord {
  /** Where the current record starts and ends. */
  at = 0;
  private end = 0;

  constructor(
    private readonly file: string,
    private readonly fields: Fields,
  ) {}

  /** False after the last. Throws a `FormatError`. */
  next(): boolean {
    const { fields } = this;
    let at = (this.end + 7) & ~7;
    while (
      at + FUNCTION_HEADER_BYTES <= fields.bytes.length &&
      fields.u32(at) === 0 &&
      fields.u32(at + 4) === 0
    )
      at += 8;
    if (at + FUNCTION_HEADER_BYTES > fields.bytes.length) return false;
    this.seek(at);
    if (this.end > fields.bytes.length) throw this.mapping().damage("it ends within a function");
    return true;
  }

  /** Goes back to a record that `next` has been at. */
  seek(at: number): this {
    this.at = at;
    this.end = at + FUNCTION_HEADER_BYTES + this.fields.u32(at + 8);
    return this;
  }

  /** The `keyOf` the digest of its name. */
  get nameKey(): number {
    return keyAt(this.fields, this.at);
  }

  /** A key for the hash of its control flow. */
  get hashKey(): number {
    return hashKeyAt(this.fields, this.at + 12);
  }

  /** In hexadecimal. */
  get hash(): string {
    return this.fields.hex(this.at + 12);
  }

  get listKey(): number {
    return keyAt(this.fields, this.at + 20);
  }

  /** The position in the unit's list of the source that it lies in. Throws a `FormatError`. */
  get source(): number {
    const cursor = this.mapping();
    if (cursor.number() === 1 || !startsEmpty(this.mapping())) return cursor.number();
    const { files, regions } = decodeRegions(this.mapping(), undefined);
    return files[homeOf(regions)];
  }

  /**
   * For a function that it did not compile, such as an unused inline one, clang writes a hash of 0, one file id, no
   * expression and one region without a counter.
   */
  get isUnused(): boolean {
    const { fields, at } = this;
    if (fields.u32(at + 12) !== 0 || fields.u32(at + 16) !== 0) return false;
    const cursor = this.mapping();
    return (
      cursor.number() === 1 &&
      cursor.number() > 0 &&
      cursor.number() === 0 &&
      cursor.number() === 1 &&
      cursor.number() === 0
    );
  }

  /** For an unused function, a number that stands for the line and column where it starts. */
  get placeOfUnused(): number {
    const cursor = this.mapping();
    // The five numbers that `isUnused` looks at come before the line and the column.
    cursor.skipNumbers(5);
    return cursor.number() * 2 ** 12 + cursor.number();
  }

  /** The digest of its name and its hash, as a little-endian profile has them. */
  get identity(): Buffer {
    const { bytes, littleEndian } = this.fields;
    const both = Buffer.concat([
      bytes.subarray(this.at, this.at + 8),
      bytes.subarray(this.at + 12, this.at + 20),
    ]);
    return littleEndian ? both : both.swap64();
  }

  /** All of it, with the padding that another record needs after it. */
  get bytes(): Buffer {
    return Buffer.concat([this.fields.bytes.subarray(this.at, this.end)], (this.end - this.at + 7) & ~7);
  }

  /** Its regions, for `decodeRegions`. */
  mapping(): ByteCursor {
    return new ByteCursor(this.file, this.fields.bytes, (this.at + FUNCTION_HEADER_BYTES) | 0, this.end | 0);
  }
}

/** The `keyOf` the digest at an offset. */
export function keyAt(fields: Fields, at: number): number {
  return keyOf(fields.low(at), fields.high(at));
}

/**
 * A key for the hash of a function's control flow. That of a small function is no digest, but a few bits for each
 * statement, so the bits that do not fit are mixed into the others, where `keyOf` drops them.
 */
export function hashKeyAt(fields: Fields, at: number): number {
  const high = fields.high(at);
  const low = fields.low(at);
  return (high >> 11) * 2 ** 32 + ((low ^ Math.imul(high & 0x7ff, 0x9e3779b1)) >>> 0);
}
