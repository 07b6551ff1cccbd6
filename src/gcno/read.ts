import { grown, roomFor } from "../base/grow.js";
import { type ByteWindow, WireReader } from "../wire/reader.js";
import {
  TAG_ARCS,
  TAG_BLOCKS,
  TAG_CONDITIONS,
  TAG_FUNCTION,
  TAG_LINES,
  TAG_PATHS,
  TAG_SUPPRESS,
} from "../wire/tags.js";
import { GCC_12, GCC_14, GCC_15, GCC_4_7, GCC_8, GCC_9 } from "../wire/version.js";
import { linesStart, writeRun } from "./locations.js";
import { NameList, NameSet } from "./names.js";
import {
  ARC_ON_TREE,
  blankFunction,
  type ConditionNote,
  NO_CONDITIONS,
  type Notes,
  type NotesFunction,
  type NotesHeader,
} from "./notes.js";

/** A condition's outcomes are the bits of one counter. */
const MAX_TERMS = 64;

/** The memory behind a `Notes`. Passing one to `readNotes` again saves allocating it, and ends the earlier `Notes`. */
export class NotesTables {
  arcs = new Int32Array(1024);
  locations = new Int32Array(1024);
  readonly functionNames = new NameList();
  readonly sources = new NameSet();
  private readonly functions: NotesFunction[] = [];

  /** A C++ object has tens of thousands, which would otherwise keep the garbage collector busy. */
  functionAt(index: number): NotesFunction {
    if (index === this.functions.length) this.functions.push(blankFunction());
    return this.functions[index];
  }
}

/** Reads a notes file, or throws a `FormatError`. Every block number in the result is in range. */
export function readNotes(input: Uint8Array | ByteWindow, file: string, tables = new NotesTables()): Notes {
  const reader = new WireReader(input, file, "gcno");
  const header = readNotesHeader(reader);
  const { level } = header.version;
  tables.functionNames.clear();
  tables.sources.clear();
  const functions: NotesFunction[] = [];
  let fn: NotesFunction | undefined;
  const isEmpty = holdsOnlyHeaders(reader);
  while (!isEmpty && reader.nextRecord()) {
    const { tag } = reader;
    if (tag === TAG_FUNCTION) {
      if (fn) checkFunction(reader, fn);
      fn = readFunction(reader, tables, tables.functionAt(functions.length), fn);
      functions.push(fn);
    } else if (!fn) continue;
    else if (tag === TAG_ARCS) readArcs(reader, fn, tables);
    else if (tag === TAG_LINES) readLines(reader, fn, tables);
    else if (tag === TAG_BLOCKS) readBlocks(reader, fn);
    else if (tag === TAG_CONDITIONS && level >= GCC_14) readConditions(reader, fn);
    else if (tag === TAG_PATHS && level >= GCC_15) fn.pathCount = reader.word();
    else if (tag === TAG_SUPPRESS) readSuppressed(reader, fn);
  }
  if (fn) checkFunction(reader, fn);
  // GCC's notes simply stop. clang's end with a zero tag and a zero length.
  const clang = !isEmpty && level < GCC_12 && reader.bytes.length - reader.recordStart === 8;
  const { functionNames, sources, arcs, locations } = tables;
  return { file, header, clang, functions, functionNames, sourceNames: sources.list, arcs, locations };
}

export function readNotesHeader(reader: WireReader): NotesHeader {
  const { level } = reader.header.version;
  const cwd = level >= GCC_9 ? reader.string() : "";
  const unexecutedBlocks = level >= GCC_8 ? reader.word() : 0;
  const { bigEndian, version, stamp, checksum } = reader.header;
  return { bigEndian, version, stamp, checksum, cwd, unexecutedBlocks };
}

/**
 * GCC's link-time optimizer starts notes of its own and then forks, so each of its processes writes the same header
 * into NAME.wpa.gcno. The reader stands after the first.
 */
function holdsOnlyHeaders({ bytes, position: size }: WireReader): boolean {
  return bytes.length % size === 0 && bytes.subarray(size).equals(bytes.subarray(0, -size));
}

/** Fills every field of `fn`. */
function readFunction(
  reader: WireReader,
  tables: NotesTables,
  fn: NotesFunction,
  previous?: NotesFunction,
): NotesFunction {
  const { level } = reader.header.version;
  fn.ident = reader.word();
  fn.linenoChecksum = reader.word();
  fn.cfgChecksum = level >= GCC_4_7 ? reader.word() : 0;
  reader.skipString();
  fn.name = tables.functionNames.add(reader.view, reader.stringStart, reader.stringEnd);
  fn.offset = reader.base + reader.stringStart;
  fn.artificial = level >= GCC_8 && reader.word() !== 0;
  reader.skipString();
  fn.source = sourceNumber(reader, tables, previous ? previous.source : -1);
  fn.startLine = reader.word();
  fn.startColumn = level >= GCC_8 ? reader.word() : 0;
  fn.endLine = level >= GCC_8 ? reader.word() : 0;
  fn.endColumn = level >= GCC_9 ? reader.word() : 0;
  fn.arcsStart = fn.arcsEnd = previous ? previous.arcsEnd : 0;
  fn.locationsStart = fn.locationsEnd = previous ? previous.locationsEnd : 0;
  fn.blockCount = fn.counterCount = fn.pathCount = 0;
  fn.foreignLines = false;
  fn.conditions = NO_CONDITIONS;
  fn.suppressed = undefined;
  return fn;
}

/** Later stages allocate by the block count, so the function's own bytes must justify it. */
function checkFunction(reader: WireReader, fn: NotesFunction): void {
  const name = fn.offset - reader.base;
  if (fn.blockCount < 2) reader.fail("a function has no entry and exit block", name);
  if (4 * fn.blockCount > reader.recordStart - name) {
    reader.fail(`cut short: a function claims ${fn.blockCount} blocks and describes fewer`, name);
  }
}

/**
 * The number of the source whose name the reader has just passed. Every block repeats that name, so the `likely` one is
 * tried first.
 */
function sourceNumber(
  { view, stringStart, stringEnd }: WireReader,
  { sources }: NotesTables,
  likely: number,
): number {
  if (likely >= 0 && sources.list.equals(likely, view, stringStart, stringEnd)) return likely;
  return sources.numberOf(view, stringStart, stringEnd);
}

function readBlocks(reader: WireReader, fn: NotesFunction): void {
  if (fn.blockCount) reader.fail("a function has two block counts", reader.recordStart);
  fn.blockCount = reader.header.version.level >= GCC_8 ? reader.word() : reader.remaining / 4;
}

function readBlockNumber(reader: WireReader, fn: NotesFunction): number {
  const block = reader.signedWord();
  if (block < 0 || block >= fn.blockCount) refuseBlock(reader, fn, block, reader.position - 4);
  return block;
}

function refuseBlock(reader: WireReader, fn: NotesFunction, block: number, position: number): never {
  reader.fail(`block ${block >>> 0} is named in a function of ${fn.blockCount} blocks`, position);
}

// Nearly all records are arcs or lines, so these two keep their own position. Before V8 has optimized them,
// a call of `reader.word` costs several times as much.

function readArcs(reader: WireReader, fn: NotesFunction, tables: NotesTables): void {
  const from = readBlockNumber(reader, fn);
  const { view, littleEndian, limit } = reader;
  const { blockCount } = fn;
  let { position } = reader;
  let at = fn.arcsEnd;
  const end = (fn.arcsEnd = (at + 3 * ((limit - position) >> 3)) | 0);
  if (end > tables.arcs.length) tables.arcs = grown(tables.arcs, roomFor(end));
  const { arcs } = tables;
  let counters = 0;
  for (; at < end; at = (at + 3) | 0, position = (position + 8) | 0) {
    const to = view.getInt32(position, littleEndian);
    const flags = view.getInt32(position + 4, littleEndian);
    if (to < 0 || to >= blockCount) refuseBlock(reader, fn, to, position);
    arcs[at] = from;
    arcs[at + 1] = to;
    arcs[at + 2] = flags;
    if (!(flags & ARC_ON_TREE)) counters = (counters + 1) | 0;
  }
  fn.counterCount += counters;
}

function readLines(reader: WireReader, fn: NotesFunction, tables: NotesTables): void {
  const block = readBlockNumber(reader, fn);
  const { view, littleEndian, limit } = reader;
  let { position } = reader;
  let at = fn.locationsEnd;
  // No item of the record takes more entries than it has bytes.
  if (at + limit - position > tables.locations.length)
    tables.locations = grown(tables.locations, roomFor(at + limit - position));
  const { locations } = tables;
  let run = -1;
  let source = fn.source;
  for (;;) {
    if (position + 4 > limit) reader.overrun(position);
    const line = view.getInt32(position, littleEndian);
    position = (position + 4) | 0;
    if (line !== 0) {
      if (run < 0) reader.fail("a line comes before any source name", position - 4);
      locations[at] = line;
      at = (at + 1) | 0;
      continue;
    }
    if (run >= 0) writeRun(locations, run, block, source, at);
    reader.position = position;
    if (!reader.skipString()) break;
    position = reader.position;
    source = sourceNumber(reader, tables, fn.source);
    if (source !== fn.source) fn.foreignLines = true;
    run = at;
    at = linesStart(run) | 0;
  }
  fn.locationsEnd = at;
}

/** The blocks under `#pragma GCC suppress_coverage`. */
function readSuppressed(reader: WireReader, fn: NotesFunction): void {
  const blocks: number[] = [];
  while (reader.remaining >= 4) blocks.push(readBlockNumber(reader, fn));
  fn.suppressed = blocks;
}

function readConditions(reader: WireReader, fn: NotesFunction): void {
  const conditions: ConditionNote[] = [];
  while (reader.remaining >= 8) {
    const block = readBlockNumber(reader, fn);
    const terms = reader.word();
    if (terms > MAX_TERMS)
      reader.fail(`a condition has ${terms} terms, of ${MAX_TERMS} at most`, reader.position - 4);
    conditions.push({ block, terms });
  }
  fn.conditions = conditions;
}
