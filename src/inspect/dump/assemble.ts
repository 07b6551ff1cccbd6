import { isUtf8 } from "node:buffer";
import { FormatError } from "../../base/error.js";
import { MAX_ASSEMBLED_BLOCKS } from "../../base/limits.js";
import { type Log, warnIfNewer, warnOnce } from "../../counts/log.js";
import { readCounts } from "../../gcda/read.js";
import type { CountsData } from "../../gcda/records.js";
import { encodeCounts, writeCountsRecord } from "../../gcda/write.js";
import { cfgChecksumOf, isThunk, linenoChecksumOf, objectChecksum } from "../../gcno/checksum.js";
import type { Notes } from "../../gcno/notes.js";
import { readNotes } from "../../gcno/read.js";
import type { NotesData } from "../../gcno/records.js";
import { encodeNotes, startNotes, writeNotesRecord } from "../../gcno/write.js";
import { FieldError, readJson, shaped } from "../../io/json.js";
import { decodeText, utf16Order } from "../../io/text.js";
import { magicOf } from "../../wire/reader.js";
import { TAG_FUNCTION } from "../../wire/tags.js";
import { GCC_12 } from "../../wire/version.js";
import { WireWriter } from "../../wire/writer.js";
import { countsDocument, ENVELOPE, notesDocument } from "./schema.js";

export interface AssembleOptions {
  /** Whether to compute GCC's checksums again. They may then be left out of the JSON. */
  checksums?: boolean;
}

/** The file that the JSON of `dumpJson` describes. Throws a `FormatError` that names the wrong field. */
export function assemble(source: Buffer, file: string, options: AssembleOptions, log: Log): Uint8Array {
  const refuse = (reason: string): never => {
    throw new FormatError(file, reason);
  };
  if (magicOf(source)) refuse('it is not JSON. Make that with "tsgcov dump --json".');
  // Guessing a code page would change the bytes of names, and so the checksums.
  if (!isUtf8(source) && !utf16Order(source)) refuse("it is not UTF-8 or UTF-16. Save it as UTF-8.");
  const text = decodeText(source);
  return readJson(text, file, (json) => {
    const dumps: unknown[] = Array.isArray(json) ? json : [json];
    if (dumps.length !== 1) refuse(`it is an array of ${dumps.length} items. Give the dump of one file.`);
    return assembleDump(dumps[0], file, options, log);
  });
}

function assembleDump(
  json: unknown,
  file: string,
  { checksums = false }: AssembleOptions,
  log: Log,
): Uint8Array {
  const { type, header } = shaped(ENVELOPE, json);
  return type === "notes"
    ? assembleNotes(shaped(notesDocument(header.version, checksums), json), file, checksums, log)
    : assembleCounts(shaped(countsDocument(header.version, checksums), json), file, checksums, log);
}

function assembleNotes(data: NotesData, file: string, checksums: boolean, log: Log): Uint8Array {
  warnIfNewer(log, file, data.header);
  checkBlocks(data);
  const encoded = encodeNotes(data);
  const notes = readBack(
    () => readNotes(encoded, file),
    data.records,
    startNotes(data.header),
    writeNotesRecord,
  );
  if (!checksums) return encoded;
  refreshNotesChecksums(data, notes);
  return encodeNotes(data);
}

function assembleCounts(data: CountsData, file: string, checksums: boolean, log: Log): Uint8Array {
  warnIfNewer(log, file, data.header);
  if (checksums) refreshCountsChecksum(data, file, log);
  const encoded = encodeCounts(data);
  readBack(
    () => readCounts(encoded, file),
    data.records,
    new WireWriter(data.header, "gcda"),
    writeCountsRecord,
  );
  return encoded;
}

/** Refuses a block that its function lacks, and more blocks than the writer could find memory for. */
function checkBlocks({ records }: NotesData): void {
  let blocks = Infinity;
  let total = 0;
  records.forEach((record, index) => {
    const refuse = (reason: string, ...path: (string | number)[]): never => {
      throw new FieldError(reason, ["records", index, ...path]);
    };
    const check = (block: number, ...path: (string | number)[]): void => {
      if (block >= blocks) refuse(`there is no block ${block} in a function of ${blocks} blocks`, ...path);
    };
    // A raw record may be the start of a function, or its count of blocks.
    if (record.kind === "function" || record.kind === "raw") blocks = Infinity;
    if (record.kind === "blocks") total += blocks = record.count;
    if (total > MAX_ASSEMBLED_BLOCKS)
      refuse(`a file may have ${MAX_ASSEMBLED_BLOCKS} blocks at most`, "count");
    if (record.kind === "arcs" || record.kind === "lines") check(record.block, "block");
    if (record.kind === "arcs") record.arcs.forEach(({ to }, i) => check(to, "arcs", i, "to"));
    if (record.kind === "conditions")
      record.conditions.forEach(({ block }, i) => check(block, "conditions", i, "block"));
  });
}

/**
 * Runs a reader over the assembled bytes, so that no file is written that tsgcov would refuse. To name the record
 * at the offset of a fault, it writes the records again with `writer` until that offset is passed.
 */
function readBack<T, R>(
  read: () => T,
  records: R[],
  writer: WireWriter,
  write: (writer: WireWriter, record: R) => void,
): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    const index = records.findIndex((record) => {
      write(writer, record);
      return writer.position > (error.offset ?? 0);
    });
    throw new FieldError(error.reason, ["records", index < 0 ? records.length - 1 : index]);
  }
}

/** Gives each function the checksums that GCC would. `notes` is the same file as the reader sees it. */
function refreshNotesChecksums({ records }: NotesData, notes: Notes): void {
  if (notes.clang)
    throw new FieldError(
      "it marks these notes as clang's, whose checksums are not GCC's. Leave out --checksums.",
      ["trailer"],
    );
  records
    .filter((record) => record.kind === "function" || (record.kind === "raw" && record.tag === TAG_FUNCTION))
    .forEach((record, index) => {
      const fn = notes.functions[index];
      if (record.kind !== "function" || isThunk(notes, fn)) return;
      record.linenoChecksum = linenoChecksumOf(notes, fn);
      record.cfgChecksum = cfgChecksumOf(notes, fn);
    });
}

/** Counts hold neither names nor graphs, so only the header's checksum can be computed from them. */
function refreshCountsChecksum({ header, records }: CountsData, file: string, log: Log): void {
  if (header.version.level < GCC_12) return;
  if (records.some(({ kind }) => kind === "placeholder"))
    warnOnce(
      log,
      "placeholders",
      `${file}: header.checksum is left as it is: it covers the placeholders' functions too`,
    );
  else header.checksum = objectChecksum(records.filter((record) => record.kind === "function"));
}
