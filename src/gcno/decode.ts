import { WireReader } from "../wire/reader.js";
import { listRecords } from "../wire/records.js";
import { TAG_ARCS, TAG_BLOCKS, TAG_CONDITIONS, TAG_FUNCTION, TAG_LINES, TAG_PATHS } from "../wire/tags.js";
import { GCC_14, GCC_15 } from "../wire/version.js";
import { nextRun, runBlock, runLines, runSource } from "./locations.js";
import { functionName, type Notes, type NotesFunction, sourceCount, sourceName } from "./notes.js";
import { readNotes, readNotesHeader } from "./read.js";
import type { ArcsRecord, FunctionRecord, LinesRecord, NotesData, NotesRecord } from "./records.js";
import { startNotes, writeNotesRecord } from "./write.js";

/** Reads a notes file as plain records, from which `encodeNotes` writes the same bytes. */
export function decodeNotes(bytes: Uint8Array, file: string): NotesData {
  const tables = new TableCursor(readNotes(bytes, file));
  const reader = new WireReader(bytes, file, "gcno");
  const header = readNotesHeader(reader);
  const writer = startNotes(header);
  if (!writer.written().equals(bytes.subarray(0, reader.position))) {
    reader.fail("the working directory in the header is not a well-formed string", 0);
  }
  return { header, ...listRecords(reader, writer, () => tables.recordAt(reader), writeNotesRecord) };
}

/** Hands out the reader's tables again, in the portions that the file's records hold. */
class TableCursor {
  private readonly sources: string[];
  private nextFunction = 0;
  private fn?: NotesFunction;
  private arcAt = 0;
  private locationAt = 0;

  constructor(private readonly notes: Notes) {
    this.sources = Array.from({ length: sourceCount(notes) }, (_, source) => sourceName(notes, source));
  }

  recordAt(reader: WireReader): NotesRecord | undefined {
    if (reader.tag === TAG_FUNCTION) return this.functionRecord();
    const { fn } = this;
    if (!fn) return undefined;
    const { level } = reader.header.version;
    switch (reader.tag) {
      case TAG_BLOCKS:
        return { kind: "blocks", count: fn.blockCount };
      case TAG_ARCS:
        return this.arcsRecord(reader.word(), reader.remaining >>> 3);
      case TAG_LINES:
        return this.linesRecord(fn, reader.word());
      case TAG_CONDITIONS:
        return level >= GCC_14 && reader.remaining === 8 * fn.conditions.length
          ? { kind: "conditions", conditions: fn.conditions }
          : undefined;
      case TAG_PATHS:
        return level >= GCC_15 ? { kind: "paths", count: fn.pathCount } : undefined;
      default:
        return undefined;
    }
  }

  private functionRecord(): FunctionRecord {
    const fn = (this.fn = this.notes.functions[this.nextFunction++]);
    this.locationAt = fn.locationsStart;
    const { ident, linenoChecksum, cfgChecksum, artificial, startLine, startColumn, endLine, endColumn } = fn;
    const name = functionName(this.notes, fn);
    const source = this.sources[fn.source];
    return {
      kind: "function",
      ident,
      linenoChecksum,
      cfgChecksum,
      name,
      artificial,
      source,
      startLine,
      startColumn,
      endLine,
      endColumn,
    };
  }

  private arcsRecord(block: number, count: number): ArcsRecord {
    const table = this.notes.arcs;
    const arcs: ArcsRecord["arcs"] = [];
    for (; arcs.length < count; this.arcAt += 3)
      arcs.push({ to: table[this.arcAt + 1], flags: table[this.arcAt + 2] >>> 0 });
    return { kind: "arcs", block, arcs };
  }

  private linesRecord(fn: NotesFunction, block: number): LinesRecord {
    const table = this.notes.locations;
    const locations: LinesRecord["locations"] = [];
    while (this.locationAt < fn.locationsEnd && runBlock(table, this.locationAt) === block) {
      const run = this.locationAt;
      locations.push({ source: this.sources[runSource(table, run)], lines: runLines(table, run) });
      this.locationAt = nextRun(table, run);
    }
    return { kind: "lines", block, locations };
  }
}
