// The JSON of a notes or counts file. A change that an older reader would misread needs a new `formatVersion`.
import * as v from "valibot";
import { MAX_ASSEMBLED_BLOCKS, MAX_ZEROS_IN_RECORD } from "../../base/limits.js";
import { type CountsRecord, HISTOGRAM_WORDS } from "../../gcda/records.js";
import type { NotesHeader } from "../../gcno/notes.js";
import type { NotesRecord } from "../../gcno/records.js";
import { exactly, mustBe, type Schema, wholeNumber, word } from "../../io/json.js";
import type { Header } from "../../wire/header.js";
import { COUNTER_KINDS } from "../../wire/tags.js";
import {
  GCC_12,
  GCC_14,
  GCC_15,
  GCC_4_7,
  GCC_8,
  GCC_9,
  lengthUnit,
  parseVersion,
  type Version,
} from "../../wire/version.js";

export const FORMAT = "tsgcov-dump";
export const FORMAT_VERSION = 1;

export interface Document<H extends Header, R> {
  format: typeof FORMAT;
  formatVersion: typeof FORMAT_VERSION;
  /** Where the dump came from. It is not part of the file. */
  file?: string;
  type: "notes" | "counts";
  header: H;
  records: R[];
  trailer: Uint8Array;
}

export const VERSION: Schema<Version> = v.pipe(
  v.string(),
  v.check(
    (text) => parseVersion(text) !== undefined,
    'it must be a version word, such as "B22*" for GCC 12.2',
  ),
  v.transform((text) => parseVersion(text)!),
);

const envelope = {
  format: v.literal(FORMAT),
  formatVersion: v.literal(FORMAT_VERSION),
  file: v.optional(v.string()),
  type: v.picklist(["notes", "counts"]),
};

/** The fields to read first, since they decide the others. */
export const ENVELOPE = v.object({ ...envelope, header: v.object({ version: VERSION }) });

/** A string of digits, since most readers of JSON round a number above 2^53. Smaller ones may be numbers. */
const counter: Schema<bigint> = v.pipe(
  v.unknown(),
  v.check(
    (json) => Number.isSafeInteger(json) || !Number.isInteger(json),
    "a count of 2^53 or more must be in quotes, to keep its digits",
  ),
  v.custom<number | string>(fitsIn64Bits, mustBe("a whole number that fits in 64 bits")),
  v.transform((json) => BigInt.asIntN(64, BigInt(json))),
);

/** A bit set may be given without a sign. */
function fitsIn64Bits(json: unknown): boolean {
  if (typeof json !== "string") return Number.isSafeInteger(json);
  return /^-?\d{1,20}$/.test(json) && BigInt(json) >= -(2n ** 63n) && BigInt(json) < 2n ** 64n;
}

const bytes = v.pipe(
  v.custom<string>(
    (json) => typeof json === "string" && json.length % 2 === 0 && !/[^\da-f]/i.test(json),
    mustBe("a string of two hex digits for each byte"),
  ),
  v.transform((digits): Uint8Array => Buffer.from(digits, "hex")),
);

const trailer = v.pipe(
  bytes,
  v.check(
    (tail) => tail.length === 0 || (tail.length >= 4 && tail.subarray(0, 4).every((byte) => !byte)),
    "it must be empty, or start with four zero bytes",
  ),
);

const name = v.pipe(
  v.string(),
  v.check((text) => !text.endsWith("\0"), "it must not end with a NUL"),
);

/** The fields that a file's version has no place for. They are not written, and are read as a fixed value. */
export const LACKING = new WeakSet<object>();

/** A field that files have from the version of `level` on. */
function since<T>(version: Version, level: number, field: Schema<T>, otherwise: T): Schema<T> {
  if (version.level >= level) return field;
  const lacking = v.pipe(
    v.nullish(v.never(`version ${version.text} has no such field`), null),
    v.transform(() => otherwise),
  );
  LACKING.add(lacking);
  return lacking;
}

function checksumField(isOptional: boolean): Schema<number> {
  return isOptional ? v.optional(word, 0) : word;
}

function headerFields(
  version: Version,
  checksum: Schema<number>,
): { [Key in keyof Header]: Schema<Header[Key]> } {
  return {
    version: VERSION,
    bigEndian: v.boolean(),
    stamp: word,
    checksum: since(version, GCC_12, checksum, 0),
  };
}

/** Records whose `kind` says which other fields they have. Every version also has raw records. */
function byKind<R extends { kind: string }>(
  version: Version,
  kinds: { [Each in R as Each["kind"]]?: { [Key in Exclude<keyof Each, "kind">]: Schema<Each[Key]> } },
): Schema<R> {
  const raw = {
    tag: wholeNumber(1, 2 ** 32 - 1),
    data: v.pipe(
      bytes,
      v.check(({ length }) => length % lengthUnit(version) === 0, "it must be whole words"),
    ),
  };
  const forms = Object.entries({ ...kinds, raw }).map(([kind, fields]) =>
    exactly({ kind: v.literal(kind), ...fields }),
  );
  return v.variant("kind", forms) as unknown as Schema<R>;
}

export function notesDocument(
  version: Version,
  checksumsAreOptional = false,
): Schema<Document<NotesHeader, NotesRecord>> {
  const checksum = checksumField(checksumsAreOptional);
  const block = word;
  const record = byKind<NotesRecord>(version, {
    function: {
      name,
      ident: word,
      linenoChecksum: checksum,
      cfgChecksum: since(version, GCC_4_7, checksum, 0),
      artificial: since(version, GCC_8, v.boolean(), false),
      source: name,
      startLine: word,
      startColumn: since(version, GCC_8, word, 0),
      endLine: since(version, GCC_8, word, 0),
      endColumn: since(version, GCC_9, word, 0),
    },
    blocks: { count: wholeNumber(0, version.level >= GCC_8 ? 2 ** 32 - 1 : MAX_ASSEMBLED_BLOCKS) },
    arcs: { block, arcs: v.array(exactly({ to: block, flags: word })) },
    lines: {
      block,
      locations: v.array(exactly({ source: name, lines: v.array(wholeNumber(1, 2 ** 32 - 1)) })),
    },
    ...(version.level >= GCC_14 && { conditions: { conditions: v.array(exactly({ block, terms: word })) } }),
    ...(version.level >= GCC_15 && { paths: { count: word } }),
  });
  const header = exactly({
    ...headerFields(version, checksum),
    cwd: since(version, GCC_9, name, ""),
    unexecutedBlocks: since(version, GCC_8, word, 0),
  });
  return exactly({ ...envelope, header, records: v.array(record), trailer });
}

const counters = v.pipe(
  v.array(counter),
  v.transform((values): BigInt64Array => BigInt64Array.from(values)),
);

const histogram = v.pipe(
  v.array(
    exactly({
      index: wholeNumber(0, 32 * HISTOGRAM_WORDS - 1),
      counters: word,
      least: counter,
      sum: counter,
    }),
  ),
  v.check(
    (buckets) => buckets.every(({ index }, i) => i === 0 || index > buckets[i - 1].index),
    "its indexes must ascend",
  ),
);

const oldSummary = {
  scope: v.picklist(["object", "program"]),
  checksum: word,
  counters: word,
  runs: word,
  sums: v.optional(exactly({ all: counter, runMax: counter, sumMax: counter })),
  histogram: v.optional(histogram),
};

export function countsDocument(
  version: Version,
  checksumsAreOptional = false,
): Schema<Document<Header, CountsRecord>> {
  const counterKind = wholeNumber(0, COUNTER_KINDS - 1);
  const record = v.pipe(
    byKind<CountsRecord>(version, {
      ...(version.level >= GCC_9 ? { summary: { runs: word, sumMax: word } } : { oldSummary }),
      function: {
        ident: word,
        linenoChecksum: word,
        cfgChecksum: since(version, GCC_4_7, word, 0),
        name: v.optional(name),
      },
      placeholder: {},
      counters: { counter: counterKind, values: counters },
      zeros: { counter: counterKind, length: wholeNumber(1, MAX_ZEROS_IN_RECORD) },
    }),
    v.check(
      (read) => read.kind !== "oldSummary" || !read.histogram || Boolean(read.sums),
      'a "histogram" needs "sums"',
    ),
  );
  const header = exactly(headerFields(version, checksumField(checksumsAreOptional)));
  return exactly({ ...envelope, header, records: v.array(record), trailer });
}
