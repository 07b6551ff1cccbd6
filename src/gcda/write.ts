import { counterTag, TAG_FUNCTION, TAG_OBJECT_SUMMARY } from "../wire/tags.js";
import { GCC_4_7 } from "../wire/version.js";
import { WireWriter } from "../wire/writer.js";
import type { CountsData, CountsRecord } from "./records.js";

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
    case "function":
      return writer.record(TAG_FUNCTION, () => {
        writer.word(record.ident);
        writer.word(record.linenoChecksum);
        if (writer.header.version.level >= GCC_4_7) writer.word(record.cfgChecksum);
      });
    case "placeholder":
      return writer.record(TAG_FUNCTION, () => undefined);
    case "counters":
      return writer.record(counterTag(record.counter), () =>
        record.values.forEach((value) => writer.counter(value)),
      );
    case "zeros":
      return writer.zeroRecord(counterTag(record.counter), 8 * record.length);
    case "raw":
      return writer.rawRecord(record);
  }
}
