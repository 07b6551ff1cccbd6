/** JSON spelled as GCC spells it, which differs by version and always from JSON.stringify. */
import { formatSixDigits } from "../common/printf.js";
import type { GcovDialect } from "./dialect.js";

/** A member that is undefined is left out. A list that is no array is produced as it is written. */
export type Json = string | number | boolean | JsonText | Iterable<Json> | JsonObject;
export type JsonObject = { [key: string]: Json | undefined };

/** One or more items of a list, which have been written already. */
export class JsonText {
  constructor(readonly text: string) {}
}

/** Up to gcov 12, each kind of object has its keys in the order of a hash table. The first key names the kind. */
const HASH_ORDER: Partial<Record<string, string[]>> = {
  format_version: ["gcc_version", "files", "format_version", "current_working_directory", "data_file"],
  file: ["lines", "functions", "file"],
  name: [
    "blocks",
    "end_column",
    "start_line",
    "name",
    "blocks_executed",
    "execution_count",
    "demangled_name",
    "start_column",
    "end_line",
  ],
};

const ESCAPES: Record<string, string> = { '"': '"', "\b": "b", "\f": "f", "\n": "n", "\r": "r", "\t": "t" };

/** Lazy lists come out item by item, so that no one string has to hold the whole. */
export function* jsonPieces(value: Json, dialect: GcovDialect): Generator<string> {
  if (!isLazy(value) && !(isObject(value) && Object.values(value).some(isLazy))) {
    yield jsonText(value, dialect);
    return;
  }
  const members = isObject(value)
    ? keysOf(value, dialect).map((key) => [`"${key}": `, value[key]!] as const)
    : unnamed(value);
  let separator = "";
  yield isObject(value) ? "{" : "[";
  for (const [label, member] of members) {
    yield separator + label;
    yield* jsonPieces(member, dialect);
    separator = ", ";
  }
  yield isObject(value) ? "}" : "]";
}

function* unnamed(items: Iterable<Json>): Generator<readonly [string, Json]> {
  for (const item of items) yield ["", item];
}

export function jsonText(value: Json, dialect: GcovDialect): string {
  if (typeof value === "string") return quote(value, dialect);
  if (typeof value === "number") return jsonNumber(value, dialect);
  if (typeof value === "boolean") return String(value);
  if (value instanceof JsonText) return value.text;
  if (!isObject(value)) return `[${Array.from(value, (item) => jsonText(item, dialect)).join(", ")}]`;
  const members = keysOf(value, dialect).map((key) => `"${key}": ${jsonText(value[key]!, dialect)}`);
  return `{${members.join(", ")}}`;
}

export function jsonNumber(value: number, dialect: GcovDialect): string {
  return dialect.jsonIntegers ? String(value) : formatSixDigits(value);
}

function isObject(value: Json): value is JsonObject {
  return typeof value === "object" && !(Symbol.iterator in value) && !(value instanceof JsonText);
}

function isLazy(value: Json | undefined): value is Iterable<Json> {
  return typeof value === "object" && Symbol.iterator in value && !Array.isArray(value);
}

function keysOf(object: JsonObject, dialect: GcovDialect): string[] {
  const keys = Object.keys(object);
  const ordered = dialect.jsonKeysInOrder ? keys : (HASH_ORDER[keys[0]] ?? keys);
  return ordered.filter((key) => object[key] !== undefined);
}

function quote(text: string, dialect: GcovDialect): string {
  const backslash = dialect.jsonEscapesBackslash ? "\\" : "n";
  return `"${text.replace(/["\\\b\f\n\r\t]/g, (character) => `\\${ESCAPES[character] ?? backslash}`)}"`;
}
