import { WireReader } from "../wire/reader.js";
import { listRecords } from "../wire/records.js";
import { counterKindOf, TAG_FUNCTION, TAG_OBJECT_SUMMARY } from "../wire/tags.js";
import { GCC_9 } from "../wire/version.js";
import { WireWriter } from "../wire/writer.js";
import { readCounterSpan, readFunctionCounts } from "./read.js";
import type { CountsData, CountsRecord } from "./records.js";
import { writeCountsRecord } from "./write.js";

/** Reads a counts file as plain records, from which `encodeCounts` writes the same bytes. */
export function decodeCounts(bytes: Uint8Array, file: string): CountsData {
  const reader = new WireReader(bytes, file, "gcda");
  const writer = new WireWriter(reader.header, "gcda");
  return { header: reader.header, ...listRecords(reader, writer, () => recordAt(reader), writeCountsRecord) };
}

function recordAt(reader: WireReader): CountsRecord | undefined {
  if (reader.tag === TAG_FUNCTION) {
    if (!reader.remaining) return { kind: "placeholder" };
    const { ident, linenoChecksum, cfgChecksum } = readFunctionCounts(reader);
    return { kind: "function", ident, linenoChecksum, cfgChecksum };
  }
  if (counterKindOf(reader.tag) >= 0) {
    const { kind: counter, length, offset } = readCounterSpan(reader);
    if (offset < 0) return { kind: "zeros", counter, length };
    return { kind: "counters", counter, values: BigInt64Array.from({ length }, () => reader.counter()) };
  }
  if (reader.tag === TAG_OBJECT_SUMMARY && reader.header.version.level >= GCC_9) {
    return { kind: "summary", runs: reader.word(), sumMax: reader.word() };
  }
  return undefined;
}
