import { TAG_ARCS, TAG_BLOCKS, TAG_CONDITIONS, TAG_FUNCTION, TAG_LINES, TAG_PATHS } from "../wire/tags.js";
import { GCC_4_7, GCC_8, GCC_9 } from "../wire/version.js";
import { WireWriter } from "../wire/writer.js";
import type { NotesHeader } from "./notes.js";
import type {
  ArcsRecord,
  ConditionsRecord,
  FunctionRecord,
  LinesRecord,
  NotesData,
  NotesRecord,
} from "./records.js";

/** The bytes of a notes file, in the layout and byte order that its header names. */
export function encodeNotes({ header, records, trailer }: NotesData): Uint8Array {
  const writer = startNotes(header);
  for (const record of records) writeNotesRecord(writer, record);
  writer.raw(trailer);
  return writer.written();
}

export function startNotes(header: NotesHeader): WireWriter {
  const writer = new WireWriter(header, "gcno");
  if (header.version.level >= GCC_9) writer.string(header.cwd);
  if (header.version.level >= GCC_8) writer.word(header.unexecutedBlocks);
  return writer;
}

export function writeNotesRecord(writer: WireWriter, record: NotesRecord): void {
  switch (record.kind) {
    case "function":
      return writer.record(TAG_FUNCTION, () => writeFunction(writer, record));
    case "blocks":
      return writer.record(TAG_BLOCKS, () => writeBlocks(writer, record.count));
    case "arcs":
      return writer.record(TAG_ARCS, () => writeArcs(writer, record));
    case "lines":
      return writer.record(TAG_LINES, () => writeLines(writer, record));
    case "conditions":
      return writer.record(TAG_CONDITIONS, () => writeConditions(writer, record));
    case "paths":
      return writer.record(TAG_PATHS, () => writer.word(record.count));
    case "raw":
      return writer.rawRecord(record);
  }
}

function writeFunction(writer: WireWriter, fn: FunctionRecord): void {
  const { level } = writer.header.version;
  writer.word(fn.ident);
  writer.word(fn.linenoChecksum);
  if (level >= GCC_4_7) writer.word(fn.cfgChecksum);
  writer.string(fn.name);
  if (level >= GCC_8) writer.word(Number(fn.artificial));
  writer.string(fn.source);
  writer.word(fn.startLine);
  if (level >= GCC_8) writer.word(fn.startColumn);
  if (level >= GCC_8) writer.word(fn.endLine);
  if (level >= GCC_9) writer.word(fn.endColumn);
}

function writeBlocks(writer: WireWriter, count: number): void {
  if (writer.header.version.level >= GCC_8) writer.word(count);
  else writer.raw(new Uint8Array(4 * count));
}

function writeArcs(writer: WireWriter, { block, arcs }: ArcsRecord): void {
  writer.word(block);
  for (const { to, flags } of arcs) {
    writer.word(to);
    writer.word(flags);
  }
}

function writeLines(writer: WireWriter, { block, locations }: LinesRecord): void {
  writer.word(block);
  for (const { source, lines } of locations) {
    writer.word(0);
    writer.string(source);
    for (const line of lines) writer.word(line);
  }
  // Line 0 with the null string ends the list.
  writer.word(0);
  writer.word(0);
}

function writeConditions(writer: WireWriter, { conditions }: ConditionsRecord): void {
  for (const { block, terms } of conditions) {
    writer.word(block);
    writer.word(terms);
  }
}
