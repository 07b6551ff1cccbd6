import { IS_LITTLE_ENDIAN } from "../base/bits.js";
import { counterTag, TAG_FUNCTION, TAG_OBJECT_SUMMARY, TAG_PROGRAM_SUMMARY } from "../wire/tags.js";
import { GCC_4_7 } from "../wire/version.js";
import { WireWriter } from "../wire/writer.js";
import { type CountsData, type CountsRecord, HISTOGRAM_WORDS, type OldSummaryRecord } from "./records.js";

/** The bytes of a counts file, in the layout and byte order that its header names. */
export function encodeCounts({ header, records, trailer }: CountsData): Uint8Array {
  const writer = new WireWriter(header, "gcda");
  for (const record of records) writeCountsRecord(writer, record);
  writer.raw(trailer);
  return writer.written();
}

export function writeCountsRecord(writer: WireWriter, record: CountsRecord): void {
  switch (record.kind) {
    case "summary":
      return writer.record(TAG_OBJECT_SUMMARY, () => {
        writer.word(record.runs);
        writer.word(record.sumMax);
      });
    case "oldSummary":
      return writer.record(summaryTag(record), () => writeOldSummary(writer, record));
    case "function":
      return writer.record(TAG_FUNCTION, () => {
        writer.word(record.ident);
        writer.word(record.linenoChecksum);
        if (writer.header.version.level >= GCC_4_7) writer.word(record.cfgChecksum);
        if (record.name !== undefined) writer.string(record.name);
      });
    case "placeholder":
      return writer.record(TAG_FUNCTION, () => undefined);
    case "counters":
      return writer.record(counterTag(record.counter), () => writeCounters(writer, record.values));
    case "zeros":
      return writer.zeroRecord(counterTag(record.counter), 8 * record.length);
    case "raw":
      return writer.rawRecord(record);
  }
}

function writeCounters(writer: WireWriter, values: BigInt64Array): void {
  if (writer.header.bigEndian || !IS_LITTLE_ENDIAN) values.forEach((value) => writer.counter(value));
  else writer.raw(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
}

function summaryTag({ scope }: OldSummaryRecord): number {
  return scope === "object" ? TAG_OBJECT_SUMMARY : TAG_PROGRAM_SUMMARY;
}

function writeOldSummary(writer: WireWriter, summary: OldSummaryRecord): void {
  const { checksum, counters, runs, sums, histogram } = summary;
  for (const word of [checksum, counters, runs]) writer.word(word);
  if (!sums) return;
  for (const sum of [sums.all, sums.runMax, sums.sumMax]) writer.counter(sum);
  if (!histogram) return;
  const inUse = new Uint32Array(HISTOGRAM_WORDS);
  for (const { index } of histogram) inUse[index >>> 5] |= 1 << index;
  for (const word of inUse) writer.word(word);
  for (const bucket of histogram) {
    writer.word(bucket.counters);
    writer.counter(bucket.least);
    writer.counter(bucket.sum);
  }
}
