// The counts that programs write (.profraw), and those that llvm-profdata has merged (.profdata).
// llvm/docs/InstrProfileFormat.rst describes both.
import { Fields, type FileWindow } from "../binary/binary.js";
import type { Blob } from "./cursor.js";
import { hashKeyAt, keyAt, unknownVersion } from "./map.js";
import { nameBlobs } from "./names.js";

/** The counts of one program or library; in a merged profile, of several. */
export interface LlvmProfile {
  file: string;
  isMerged: boolean;
  version: number;
  /** In hexadecimal. Not every linker writes one. */
  buildIds: string[];
  /** For each function, `RECORD_SIZE` numbers. */
  records: Float64Array;
  counters: Float64Array;
  /** One bit for each way through each MC/DC decision. */
  bitmaps: Uint8Array;
  /** clang 18 numbers those ways by the terms that were true, and later ones along the decision's graph. */
  hasOldBitmaps: boolean;
  /** In a raw profile, the bytes that one record takes. The program holds the same records. */
  recordBytes: number;
  /** The hash of a record's control flow in hexadecimal, of which `records` has only a key. */
  hashOf(record: number): string;
  /** It reads them, and works only while the file is open. */
  names(): Blob[];
}

// The numbers of a record. The first two are keys, as `MapRecord` has them.
export const NAME = 0;
export const HASH = 1;
export const FIRST_COUNTER = 2;
export const COUNTERS = 3;
export const FIRST_BITMAP_BYTE = 4;
export const BITMAP_BYTES = 5;
export const RECORD_SIZE = 6;

/** In the order of a little-endian file. A program of 32 bits writes `R` for the first `r`. */
const RAW_MAGIC = /^\x81[rR]forpl\xff|^\xfflprof[rR]\x81/;
const MERGED_MAGIC = "\xfflprofi\x81";

export function isProfile(start: Buffer): boolean {
  const magic = start.toString("latin1", 0, 8);
  return RAW_MAGIC.test(magic) || magic === MERGED_MAGIC;
}

/** A program and its shared libraries write one after another into the same file. Throws a `FormatError`. */
export function readProfiles(file: FileWindow): LlvmProfile[] {
  if (file.read(0, 8, "its header").toString("latin1") === MERGED_MAGIC) return [readMerged(file)];
  const profiles: LlvmProfile[] = [];
  for (let at = 0; at < file.size;) {
    const magic = file.read(at, 8, "the header of a profile");
    if (at > 0 && !magic.some(Boolean)) at += 8;
    else if (RAW_MAGIC.test(magic.toString("latin1"))) at = readRaw(file, at, magic, profiles);
    else
      throw file.damage(
        at > 0 ? "a profile is followed by other bytes" : "not an LLVM profile",
        at || undefined,
      );
  }
  return profiles;
}

const RAW_VERSIONS = { oldest: 7, newest: 11 };
// Flags in the high half of the version.
const RECORDS_IN_DEBUG_INFO = 1 << 27;
const ONE_BYTE_COUNTERS = 1 << 28;

/** Each field of the header, and the version that brought it. */
// prettier-ignore
const RAW_HEADER = [
  ["magic", 0], ["version", 0], ["idBytes", 0], ["records", 0], ["beforeCounters", 0], ["counters", 0], ["afterCounters", 0],
  ["bitmapBytes", 9], ["afterBitmaps", 9], ["uniformCounters", 11], ["afterUniform", 11], ["uniformDelta", 11],
  ["nameBytes", 0], ["counterDelta", 0], ["bitmapDelta", 9], ["nameDelta", 0],
  ["vtables", 10], ["vtableNameBytes", 10], ["lastValueKind", 0],
] as const;

type RawHeader = Record<(typeof RAW_HEADER)[number][0], number> & { size: number; flags: number };

function padded(size: number): number {
  return Math.ceil(size / 8) * 8;
}

function readRawHeader(file: FileWindow, start: number, littleEndian: boolean): RawHeader {
  const first = new Fields(file.read(start, 16, "its header"), littleEndian);
  const version = first.low(8);
  if (version < RAW_VERSIONS.oldest || version > RAW_VERSIONS.newest)
    throw file.damage(unknownVersion("profile", version, version < RAW_VERSIONS.oldest));
  const present = RAW_HEADER.filter(([, since]) => since <= version).map(([name]) => name);
  const fields = new Fields(file.read(start, 8 * present.length, "its header"), littleEndian);
  const values = RAW_HEADER.map(([name]) => {
    const at = 8 * present.indexOf(name);
    // Windows cuts a distance between addresses to 32 bits, so no more of one is used.
    return [name, at < 0 ? 0 : name.endsWith("Delta") ? fields.low(at) : fields.u64(at)];
  });
  return {
    ...(Object.fromEntries(values) as RawHeader),
    version,
    size: fields.bytes.length,
    flags: first.high(8),
  };
}

/** Adds the profile at `start` to `profiles`, and gives its end. */
function readRaw(file: FileWindow, start: number, magic: Buffer, profiles: LlvmProfile[]): number {
  const littleEndian = magic[0] === 0x81;
  const pointer = magic.includes("R") ? 4 : 8;
  const header = readRawHeader(file, start, littleEndian);
  const { version, flags } = header;
  if (flags & RECORDS_IN_DEBUG_INFO || (header.records === 0 && header.counters > 0))
    throw file.damage(
      "it names no functions; build without -profile-correlate, or merge it with llvm-profdata",
    );
  let at = start + header.size;
  const next = (size: number, padding: number, what: string): Fields => {
    const bytes = file.read(at, size, what);
    at += size + padding;
    return new Fields(bytes, littleEndian, pointer === 8);
  };
  const layout = recordLayout(version, pointer);
  const counterBytes = flags & ONE_BYTE_COUNTERS ? 1 : 8;
  const buildIds = buildIdsIn(next(header.idBytes, 0, "its build ids"));
  const table = next(header.records * layout.size, header.beforeCounters, "its functions");
  const counters = countersIn(
    next(header.counters * counterBytes, header.afterCounters, "its counters"),
    counterBytes,
  );
  const bitmaps = next(header.bitmapBytes, header.afterBitmaps, "its bitmaps").bytes;
  const namesAt = at + 8 * header.uniformCounters + header.afterUniform;
  at =
    namesAt +
    padded(header.nameBytes) +
    header.vtables * padded(12 + pointer) +
    padded(header.vtableNameBytes);
  if (at > file.size) throw file.damage("it ends before its names", namesAt);

  const records = new Float64Array(header.records * RECORD_SIZE);
  const pointerAt = (offset: number): number => (pointer === 8 ? table.low(offset) : table.u32(offset));
  for (let from = 0, to = 0; to < records.length; from += layout.size, to += RECORD_SIZE) {
    // From version 8, a pointer counts from its own record.
    const base = version >= 8 ? from : 0;
    const first = ((pointerAt(from + 16) - header.counterDelta + base) >>> 0) / counterBytes;
    const count = table.u32(from + layout.counters);
    const bitmapBytes = version >= 9 ? table.u32(from + layout.bitmapBytes) : 0;
    const firstByte = bitmapBytes && (pointerAt(from + layout.bitmap) - header.bitmapDelta + base) >>> 0;
    if (first % 1 !== 0 || first + count > counters.length || firstByte + bitmapBytes > bitmaps.length)
      throw file.damage(`the counters of function ${to / RECORD_SIZE} lie outside it`, start);
    records[to + NAME] = keyAt(table, from);
    records[to + HASH] = hashKeyAt(table, from + 8);
    records[to + FIRST_COUNTER] = first;
    records[to + COUNTERS] = count;
    records[to + FIRST_BITMAP_BYTE] = firstByte;
    records[to + BITMAP_BYTES] = bitmapBytes;
    // A function with value sites, as optimizers use, has a block after the names that starts with its size.
    if (table.u32(from + layout.counters + 4) || (version >= 10 && table.u16(from + layout.counters + 8)))
      at += new Fields(file.read(at, 4, "its values"), littleEndian).u32(0);
  }
  profiles.push({
    file: file.name,
    isMerged: false,
    version,
    buildIds,
    records,
    counters,
    bitmaps,
    hasOldBitmaps: version === 9,
    recordBytes: layout.size,
    hashOf: (record) => table.hex(record * layout.size + 8),
    names: () => nameBlobs(file.name, file.read(namesAt, header.nameBytes, "its names")),
  });
  return at;
}

/**
 * Offsets in a record: two digests, some pointers, the number of counters, of value sites by kind, and of bitmap bytes.
 */
function recordLayout(
  version: number,
  pointer: number,
): Record<"bitmap" | "counters" | "bitmapBytes" | "size", number> {
  const counters = 16 + pointer * (version >= 11 ? 5 : version >= 9 ? 4 : 3);
  const bitmapBytes = counters + (version >= 10 ? 12 : 8);
  return {
    bitmap: counters - 3 * pointer,
    counters,
    bitmapBytes,
    size: padded(bitmapBytes + (version >= 9 ? 4 : 0)),
  };
}

function countersIn(fields: Fields, size: number): Float64Array {
  const counters = new Float64Array(fields.bytes.length / size);
  // A counter of one byte is cleared when its code runs.
  for (let i = 0; i < counters.length; i++)
    counters[i] = size === 1 ? Number(fields.bytes[i] === 0) : fields.u64(8 * i);
  return counters;
}

function buildIdsIn(fields: Fields): string[] {
  const ids: string[] = [];
  for (let at = 0; at + 8 <= fields.bytes.length; at += 8 + padded(fields.u64(at))) {
    const end = Math.min(at + 8 + fields.u64(at), fields.bytes.length);
    if (end > at + 8) ids.push(fields.bytes.toString("hex", at + 8, end));
  }
  return ids;
}

const MERGED_VERSIONS = { oldest: 7, newest: 14 };

/** A merged profile is a hash table. Each name in it has one entry for each hash that it was seen with. */
function readMerged(file: FileWindow): LlvmProfile {
  const fields = new Fields(file.read(0, file.size, "its end"));
  const need = (at: number, size: number): number => {
    if (at + size > file.size) throw file.damage("it ends before its table of functions does", at);
    return at;
  };
  const number = (at: number): number => fields.u64(need(at, 8));
  const version = fields.low(need(8, 8));
  if (version < MERGED_VERSIONS.oldest || version > MERGED_VERSIONS.newest)
    throw file.damage(unknownVersion("merged profile", version, version < MERGED_VERSIONS.oldest));
  const records: number[] = [];
  const counters: number[] = [];
  const bitmaps: number[] = [];
  const names: Blob[] = [];
  const hashesAt: number[] = [];
  /** Takes a length and as many numbers, and gives their end. */
  const takeList = (at: number, list: number[]): number => {
    const end = at + 8 + 8 * number(at);
    records.push(list.length, number(at));
    for (need(end, 0); (at += 8) < end;) list.push(fields.u64(at));
    return end;
  };
  const afterBytes = (at: number): number => need(at + 8 + padded(number(at)), 0);
  const takeBytes = (at: number): number => {
    records.push(bitmaps.length, number(at));
    for (const byte of fields.bytes.subarray(at + 8, at + 8 + number(at))) bitmaps.push(byte);
    return afterBytes(at);
  };
  const table = number(32);
  // The buckets lie one after another, so a damaged table cannot have any of them read twice.
  for (let bucket = 0, buckets = number(table), at = 0; bucket < buckets; bucket++) {
    const start = number(table + 16 + 8 * bucket);
    if (start === 0) continue;
    if (start < at) throw file.damage("its table of functions is out of order", table);
    at = start + 2;
    for (let left = fields.u16(need(start, 2)); left > 0; left--) {
      const [nameKey, size, dataBytes] = [keyAt(fields, need(at, 24)), number(at + 8), number(at + 16)];
      const data = need(at + 24 + size, dataBytes);
      names.push({ file: file.name, size, isPacked: false, bytes: fields.bytes.subarray(at + 24, data) });
      for (at = data; at < data + dataBytes; at += Math.max(8, fields.u32(need(at, 8)))) {
        records.push(nameKey, hashKeyAt(fields, need(at, 8)));
        hashesAt.push(at);
        at = takeList(at + 8, counters);
        // Version 14 packs the bytes of a bitmap, which had a word each, and adds those of GPUs' uniform counters.
        if (version >= 14) at = afterBytes(takeBytes(at));
        else if (version >= 11) at = takeList(at, bitmaps);
        else records.push(0, 0);
      }
    }
  }
  const idsAt = version >= 9 ? number(48) : 0;
  return {
    file: file.name,
    isMerged: true,
    version,
    buildIds: idsAt ? buildIdsIn(new Fields(file.read(idsAt + 8, number(idsAt), "its build ids"))) : [],
    records: Float64Array.from(records),
    counters: Float64Array.from(counters),
    bitmaps: Uint8Array.from(bitmaps),
    hasOldBitmaps: version === 11,
    recordBytes: 0,
    hashOf: (record) => fields.hex(hashesAt[record]),
    names: () => names,
  };
}
