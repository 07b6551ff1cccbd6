/** The text of a `.gcov` file. */
import type { Batch } from "./batch.js";
import { COUNT_LEGEND, HEAT_LEGEND, paint } from "./colors.js";
import type { Invocation } from "./invocation.js";
import { functionsByLine, inLineOrder, type SolvedFunction, type Source } from "./model.js";
import type { GcovOptions } from "./options.js";
import { pathRows, SEPARATOR } from "./path-rows.js";
import { headerRow, type Rows, writeFunctionRow, writeLineRows, writePlainRow, writeText } from "./rows.js";
import { sourceText } from "./source-text.js";

/** The count that `-q` compares each line with, which gcov keeps in 32 bits. Call this before `foldGroups`. */
export function hottestCount(source: Source): number {
  let hottest = 0;
  for (const lines of [...source.functions.flatMap((fn) => fn.groupLines ?? []), source.lines]) {
    for (const [, { count, blocks }] of inLineOrder(lines)) {
      if (blocks && count > hottest) hottest = count >>> 0;
    }
  }
  return hottest;
}

/** Each piece is one write. */
const PIECE_BYTES = 2 ** 16;

export function* listing(
  call: Invocation,
  batch: Batch,
  source: Source,
  hottest: number,
): Generator<Uint8Array> {
  const { options, writer } = call;
  // An earlier listing that could not be written may have left a part behind.
  writer.take();
  for (const field of headerFields(options, batch, source)) writeText(writer, headerRow(field));
  const { lines: text, notice } = sourceText(source, call);
  if (notice) writer.text(headerRow(notice.trimEnd()));
  const { dialect, marksUnexecutedBlocks } = source;
  yield* body(call, { writer, text, options, dialect, marksUnexecutedBlocks, hottest }, source);
  yield writer.take();
}

function headerFields(options: GcovOptions, { last }: Batch, source: Source): string[] {
  const fields = [];
  if (options.colors) fields.push(COUNT_LEGEND);
  if (options.hotness) fields.push(HEAT_LEGEND);
  fields.push(`Source:${source.shownName}`);
  if (options.inputs.length > 1) return fields;
  return [...fields, `Graph:${last.notesFile}`, `Data:${last.countsFile ?? "-"}`, `Runs:${last.runs}`];
}

/**
 * A group's lines are shown summed, and after its last line once more for each member. Until then, gcov
 * announces no other function.
 */
function* body(call: Invocation, rows: Rows, source: Source): Generator<Uint8Array> {
  const { writer, text } = rows;
  const startingAt = functionsByLine(source);
  // With filters, only the lines of the chosen functions are shown.
  const filtered = call.options.filters.length > 0;
  let shownUpTo = 0;
  let group: SolvedFunction[] = [];
  for (let number = 1; number <= Math.min(text.count, source.lastLine); number++) {
    const starting = group.length === 0 ? startingAt.get(number) : undefined;
    if (starting) {
      // Notes before GCC 8 have no end lines, so all is shown.
      shownUpTo = starting.reduce((end, fn) => Math.max(end, fn.endLine), 0) || Infinity;
      if (starting[0].groupLines) group = starting;
      else for (const fn of starting) yield* functionHead(call, rows, fn);
    }
    if (!filtered || number <= shownUpTo) writeLineRows(rows, number, source.lines.get(number));
    if (group.length > 0 && number === shownUpTo) {
      for (const fn of group) yield* groupMember(call, rows, fn);
      writer.text(SEPARATOR);
      group = [];
    }
    if (writer.length >= PIECE_BYTES) yield writer.take();
  }
  if (!filtered)
    for (let number = source.lastLine + 1; number <= text.count; number++) writePlainRow(rows, number);
}

function* functionHead(call: Invocation, rows: Rows, fn: SolvedFunction): Generator<Uint8Array> {
  const { writer } = rows;
  writeFunctionRow(rows, fn);
  if (!call.options.primePaths) return;
  for (const text of pathRows(call, fn)) {
    writeText(writer, text);
    if (writer.length >= PIECE_BYTES) yield writer.take();
  }
}

function* groupMember(call: Invocation, rows: Rows, fn: SolvedFunction): Generator<Uint8Array> {
  const { writer } = rows;
  const name = fn.shownName;
  writeText(writer, `${SEPARATOR}${call.options.colors ? paint("cyanText", name) : name}:\n`);
  yield* functionHead(call, rows, fn);
  for (let number = fn.startLine; number <= fn.endLine; number++)
    writeLineRows(rows, number, fn.groupLines?.get(number));
  if (writer.length >= PIECE_BYTES) yield writer.take();
}
