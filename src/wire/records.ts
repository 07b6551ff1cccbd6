import type { RawRecord } from "./header.js";
import type { WireReader } from "./reader.js";
import type { WireWriter } from "./writer.js";

/**
 * Lists the records that `reader` has yet to pass, and the trailer. A record that `decode` does not
 * know, or that `encode` would not turn back into the same bytes, is kept raw, so nothing is lost.
 */
export function listRecords<R>(
  reader: WireReader,
  writer: WireWriter,
  decode: () => R | undefined,
  encode: (writer: WireWriter, record: R) => void,
): { records: (R | RawRecord)[]; trailer: Uint8Array } {
  const records: (R | RawRecord)[] = [];
  while (reader.nextRecord()) {
    const record = decode();
    writer.position = 0;
    if (record) encode(writer, record);
    const faithful =
      record && reader.bytes.subarray(reader.recordStart, reader.limit).equals(writer.written());
    records.push(faithful ? record : { kind: "raw", tag: reader.tag, data: reader.payload() });
  }
  return { records, trailer: reader.bytes.subarray(reader.recordStart) };
}
