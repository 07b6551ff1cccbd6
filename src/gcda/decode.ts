import { IS_LITTLE_ENDIAN } from "../base/bits.js";
import { WireReader } from "../wire/reader.js";
import { counterKindOf, TAG_FUNCTION, TAG_OBJECT_SUMMARY, TAG_PROGRAM_SUMMARY } from "../wire/tags.js";
import { GCC_9, lengthUnit } from "../wire/version.js";
import { readCounterSpan, readFunctionCounts } from "./read.js";
import {
  type Bucket,
  type CountsData,
  type CountsRecord,
  HISTOGRAM_WORDS,
  type OldSummaryRecord,
} from "./records.js";

const BUCKET_BYTES = 20;

/**
 * Reads a counts file as plain records, from which `encodeCounts` writes the same bytes. A record that
 * holds more or less than its known fields is kept raw.
 */
export function decodeCounts(bytes: Uint8Array, file: string): CountsData {
  const reader = new WireReader(bytes, file, "gcda");
  const records: CountsRecord[] = [];
  // All counters are views of this one copy. A job may decode thousands of files, and an allocation for each record
  // would be most of its time.
  const memory = new Uint8Array(bytes);
  let inFunction = false;
  while (reader.nextRecord()) {
    const isCounters = counterKindOf(reader.tag) >= 0;
    if (reader.tag === TAG_FUNCTION) inFunction = reader.remaining > 0;
    else if (isCounters && !inFunction) reader.fail("counters come before any function", reader.recordStart);
    const record = isCounters ? readCounters(reader, memory) : readRecord(reader);
    records.push(
      record && !reader.remaining ? record : { kind: "raw", tag: reader.tag, data: reader.payload() },
    );
  }
  return { header: reader.header, records, trailer: reader.bytes.subarray(reader.recordStart) };
}

function readCounters(reader: WireReader, memory: Uint8Array): CountsRecord {
  const { kind: counter, length, offset } = readCounterSpan(reader);
  if (offset < 0) return { kind: "zeros", counter, length };
  // A view must start at a multiple of 8, so the values move back to one. They then cover only their own record's head.
  const values = new BigInt64Array(memory.buffer, offset - (offset % 8), length);
  if (reader.littleEndian && IS_LITTLE_ENDIAN) {
    if (offset % 8 !== 0) memory.copyWithin(values.byteOffset, offset, offset + 8 * length);
    reader.position = reader.limit;
  } else for (let i = 0; i < length; i++) values[i] = reader.counter();
  return { kind: "counters", counter, values };
}

/** The record at the reader, unless it is counters, or of no known form. */
export function readRecord(reader: WireReader): CountsRecord | undefined {
  const { tag } = reader;
  if (tag === TAG_FUNCTION) return reader.remaining ? readFunction(reader) : { kind: "placeholder" };
  if (reader.header.version.level < GCC_9)
    return tag === TAG_OBJECT_SUMMARY || tag === TAG_PROGRAM_SUMMARY ? readOldSummary(reader) : undefined;
  return tag === TAG_OBJECT_SUMMARY
    ? { kind: "summary", runs: reader.word(), sumMax: reader.word() }
    : undefined;
}

function readFunction(reader: WireReader): CountsRecord | undefined {
  const { ident, linenoChecksum, cfgChecksum } = readFunctionCounts(reader);
  if (reader.remaining < 4) return { kind: "function", ident, linenoChecksum, cfgChecksum };
  const unit = lengthUnit(reader.header.version);
  const size = reader.remaining - 4;
  if (reader.view.getUint32(reader.position, reader.littleEndian) * unit !== size) return undefined;
  const name = reader.string();
  const padding = size - (reader.stringEnd - reader.stringStart);
  return padding >= 1 && padding <= unit
    ? { kind: "function", ident, linenoChecksum, cfgChecksum, name }
    : undefined;
}

function readOldSummary(reader: WireReader): OldSummaryRecord | undefined {
  if (reader.remaining < 12) return undefined;
  const summary: OldSummaryRecord = {
    kind: "oldSummary",
    scope: reader.tag === TAG_OBJECT_SUMMARY ? "object" : "program",
    checksum: reader.word(),
    counters: reader.word(),
    runs: reader.word(),
  };
  if (reader.remaining < 24) return summary;
  summary.sums = { all: reader.counter(), runMax: reader.counter(), sumMax: reader.counter() };
  if (reader.remaining < 4 * HISTOGRAM_WORDS) return summary;
  const histogram = readHistogram(reader);
  return histogram && { ...summary, histogram };
}

function readHistogram(reader: WireReader): Bucket[] | undefined {
  const indexes: number[] = [];
  for (let word = 0; word < HISTOGRAM_WORDS; word++) {
    const inUse = reader.word();
    for (let bit = 0; bit < 32; bit++) if (inUse & (1 << bit)) indexes.push(32 * word + bit);
  }
  if (reader.remaining !== BUCKET_BYTES * indexes.length) return undefined;
  return indexes.map((index) => ({
    index,
    counters: reader.word(),
    least: reader.counter(),
    sum: reader.counter(),
  }));
}
