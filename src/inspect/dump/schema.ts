// The JSON of a notes or counts file. A change that an older reader would misread needs a new `formatVersion`.
import { MAX_ASSEMBLED_BLOCKS, MAX_ZEROS_IN_RECORD } from "../../base/limits.js";
import {
  type Bucket,
  type CountsRecord,
  HISTOGRAM_WORDS,
  type OldSummaryRecord,
} from "../../gcda/records.js";
import type { NotesHeader } from "../../gcno/notes.js";
import type { NotesRecord } from "../../gcno/records.js";
import * as is from "../../io/fields.js";
import type { Header, RawRecord } from "../../wire/header.js";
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
  file: string | undefined;
  type: "notes" | "counts";
  header: H;
  records: R[];
  trailer: Uint8Array;
}

/** The fields to read first, since they decide the others. */
export const ENVELOPE = {
  format: is.oneOf(FORMAT),
  formatVersion: is.oneOf(FORMAT_VERSION),
  file: is.optional(is.text, undefined),
  type: is.oneOf("notes", "counts"),
};

export const VERSION: is.Field<Version> = {
  read(json) {
    const version = parseVersion(is.text.read(json));
    if (!version) throw new is.FieldError('it must be a version word, such as "B22*" for GCC 12.2');
    return version;
  },
  write: ({ text }) => text,
};

const trailer = is.checked(is.bytes, (bytes) => {
  const endsRecords =
    bytes.length === 0 || (bytes.length >= 4 && bytes.subarray(0, 4).every((byte) => !byte));
  return !endsRecords && "it must be empty, or start with four zero bytes";
});

const name = is.checked(is.text, (text) => text.endsWith("\0") && "it must not end with a NUL");

/** What differs with the file's version, and with whether checksums will be computed. */
interface VersionFields {
  since: <T>(level: number, field: is.Field<T>, otherwise: T) => is.Field<T>;
  checksum: is.Field<number>;
  header: is.Fields<Header>;
  raw: is.Fields<Omit<RawRecord, "kind">>;
}

function fieldsOf(version: Version, checksumsAreOptional: boolean): VersionFields {
  const since = <T>(level: number, field: is.Field<T>, otherwise: T): is.Field<T> =>
    version.level >= level ? field : is.absent(otherwise, `version ${version.text} has no such field`);
  const checksum = checksumsAreOptional ? is.optional(is.word, 0) : is.word;
  const header = {
    version: VERSION,
    bigEndian: is.flag,
    stamp: is.word,
    checksum: since(GCC_12, checksum, 0),
  };
  const raw = {
    tag: is.integer(1, 2 ** 32 - 1),
    data: is.checked(is.bytes, ({ length }) => length % lengthUnit(version) > 0 && "it must be whole words"),
  };
  return { since, checksum, header, raw };
}

export function notesDocument(
  version: Version,
  checksumsAreOptional = false,
): is.Field<Document<NotesHeader, NotesRecord>> {
  const { since, checksum, header, raw } = fieldsOf(version, checksumsAreOptional);
  const block = is.word;
  const record = is.byKind<NotesRecord>({
    function: {
      name,
      ident: is.word,
      linenoChecksum: checksum,
      cfgChecksum: since(GCC_4_7, checksum, 0),
      artificial: since(GCC_8, is.flag, false),
      source: name,
      startLine: is.word,
      startColumn: since(GCC_8, is.word, 0),
      endLine: since(GCC_8, is.word, 0),
      endColumn: since(GCC_9, is.word, 0),
    },
    blocks: { count: is.integer(0, version.level >= GCC_8 ? 2 ** 32 - 1 : MAX_ASSEMBLED_BLOCKS) },
    arcs: { block, arcs: is.list(is.object({ to: block, flags: is.word })) },
    lines: {
      block,
      locations: is.list(is.object({ source: name, lines: is.list(is.integer(1, 2 ** 32 - 1)) })),
    },
    ...(version.level >= GCC_14 && {
      conditions: { conditions: is.list(is.object({ block, terms: is.word })) },
    }),
    ...(version.level >= GCC_15 && { paths: { count: is.word } }),
    raw,
  });
  return is.object({
    ...ENVELOPE,
    header: is.object<NotesHeader>({
      ...header,
      cwd: since(GCC_9, name, ""),
      unexecutedBlocks: since(GCC_8, is.word, 0),
    }),
    records: is.list(record),
    trailer,
  });
}

const counterList = is.list(is.counter);
const counters: is.Field<BigInt64Array> = {
  read: (json) => BigInt64Array.from(counterList.read(json)),
  write: (values) => Array.from(values, String),
};

const histogram = is.checked(
  is.list(
    is.object<Bucket>({
      index: is.integer(0, 32 * HISTOGRAM_WORDS - 1),
      counters: is.word,
      least: is.counter,
      sum: is.counter,
    }),
  ),
  (buckets) =>
    buckets.some(({ index }, i) => i > 0 && index <= buckets[i - 1].index) && "its indexes must ascend",
);

const oldSummary: is.Fields<Omit<OldSummaryRecord, "kind">> = {
  scope: is.oneOf("object", "program"),
  checksum: is.word,
  counters: is.word,
  runs: is.word,
  sums: is.optional(is.object({ all: is.counter, runMax: is.counter, sumMax: is.counter }), undefined),
  histogram: is.optional(histogram, undefined),
};

export function countsDocument(
  version: Version,
  checksumsAreOptional = false,
): is.Field<Document<Header, CountsRecord>> {
  const { since, header, raw } = fieldsOf(version, checksumsAreOptional);
  const counter = is.integer(0, COUNTER_KINDS - 1);
  const record = is.byKind<CountsRecord>({
    ...(version.level >= GCC_9 ? { summary: { runs: is.word, sumMax: is.word } } : { oldSummary }),
    function: {
      ident: is.word,
      linenoChecksum: is.word,
      cfgChecksum: since(GCC_4_7, is.word, 0),
      name: is.optional(name, undefined),
    },
    placeholder: {},
    counters: { counter, values: counters },
    zeros: { counter, length: is.integer(1, MAX_ZEROS_IN_RECORD) },
    raw,
  });
  const whole = is.checked(record, (read) => {
    return (
      read.kind === "oldSummary" && Boolean(read.histogram) && !read.sums && 'a "histogram" needs "sums"'
    );
  });
  return is.object({ ...ENVELOPE, header: is.object(header), records: is.list(whole), trailer });
}
