import { type Log, warnIfNewer } from "../../counts/log.js";
import { decodeCounts } from "../../gcda/decode.js";
import { decodeNotes } from "../../gcno/decode.js";
import type { Field } from "../../io/fields.js";
import { inLargePieces } from "../../io/pieces.js";
import type { FileData, Header } from "../../wire/header.js";
import type { Version } from "../../wire/version.js";
import { requireMagic } from "./magic.js";
import { countsDocument, type Document, FORMAT, FORMAT_VERSION, notesDocument } from "./schema.js";

/** All of a file as JSON, in pieces. A damaged file throws a `FormatError` before the first. */
export function dumpJson(bytes: Uint8Array, file: string, log: Log): Iterable<string> {
  function dump<H extends Header, R>(
    type: Document<H, R>["type"],
    data: FileData<H, R>,
    documentOf: (version: Version) => Field<Document<H, R>>,
  ): Iterable<string> {
    warnIfNewer(log, file, data.header);
    const json = documentOf(data.header.version).write({
      format: FORMAT,
      formatVersion: FORMAT_VERSION,
      file,
      type,
      ...data,
    });
    return inLargePieces(layOut(json as Record<string, unknown>));
  }
  return requireMagic(bytes, file) === "gcno"
    ? dump("notes", decodeNotes(bytes, file), notesDocument)
    : dump("counts", decodeCounts(bytes, file), countsDocument);
}

/** A line for each record, which suits an editor, grep and diff. */
function* layOut(json: Record<string, unknown>): Generator<string> {
  for (const [position, [key, value]] of Object.entries(json).entries()) {
    yield `${position ? "," : "{"}\n  "${key}": `;
    if (!Array.isArray(value) || value.length === 0) yield JSON.stringify(value);
    else {
      for (const [index, record] of value.entries())
        yield `${index ? "," : "["}\n    ${JSON.stringify(record)}`;
      yield "\n  ]";
    }
  }
  yield "\n}\n";
}
