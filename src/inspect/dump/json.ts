import { type Log, warnIfNewer } from "../../counts/log.js";
import { decodeCounts } from "../../gcda/decode.js";
import { decodeNotes } from "../../gcno/decode.js";
import type { Schema } from "../../io/json.js";
import { inLargePieces } from "../../io/pieces.js";
import type { FileData, Header } from "../../wire/header.js";
import { requireMagic } from "../../wire/reader.js";
import type { Version } from "../../wire/version.js";
import {
  countsDocument,
  type Document,
  FORMAT,
  FORMAT_VERSION,
  LACKING,
  notesDocument,
  VERSION,
} from "./schema.js";

/** All of a file as JSON, in pieces. A damaged file throws a `FormatError` before the first. */
export function dumpJson(bytes: Uint8Array, file: string, log: Log): Iterable<string> {
  function dump<H extends Header, R>(
    type: Document<H, R>["type"],
    data: FileData<H, R>,
    documentOf: (version: Version) => Schema<Document<H, R>>,
  ): Iterable<string> {
    warnIfNewer(log, file, data.header);
    const document: Document<H, R> = { format: FORMAT, formatVersion: FORMAT_VERSION, file, type, ...data };
    const json = asJson(document, documentOf(data.header.version));
    return inLargePieces(layOut(json as Record<string, unknown>));
  }
  return requireMagic(bytes, file) === "gcno"
    ? dump("notes", decodeNotes(bytes, file), notesDocument)
    : dump("counts", decodeCounts(bytes, file), countsDocument);
}

/** The parts of a valibot schema that say what lies within a value. */
interface SchemaShape {
  type: string;
  entries?: Record<string, SchemaShape>;
  item?: SchemaShape;
  wrapped?: SchemaShape;
  options?: SchemaShape[];
  literal?: unknown;
}

/**
 * A value as the schema would read it, with its fields in the schema's order. So writer and reader cannot drift apart.
 */
function asJson(value: unknown, schema: SchemaShape): unknown {
  if (LACKING.has(schema)) return undefined;
  if (typeof value !== "object") return typeof value === "bigint" ? String(value) : value;
  if (schema === VERSION) return (value as Version).text;
  if (value instanceof BigInt64Array) return Array.from(value, String);
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (schema.wrapped) return asJson(value, schema.wrapped);
  if (Array.isArray(value)) return value.map((item) => asJson(item, schema.item!));
  const fields = value as Record<string, unknown>;
  const { entries } = schema.options?.find((form) => form.entries!.kind.literal === fields.kind) ?? schema;
  const json: Record<string, unknown> = {};
  for (const key in entries) json[key] = asJson(fields[key], entries[key]);
  return json;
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
