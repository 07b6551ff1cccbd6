/** The text of a `.gcov` file. */
import type { Batch } from "./batch.js";
import { COUNT_LEGEND, HEAT_LEGEND, paint } from "./colors.js";
import { sourceText } from "./disk.js";
import type { Invocation } from "./invocation.js";
import { functionsByLine, inLineOrder, type SolvedFunction, type Source } from "./model.js";
import type { GcovOptions } from "./options.js";
import { pathRows, SEPARATOR } from "./path-rows.js";
import { functionRow, lineRows, plainRow, type RowStyle } from "./rows.js";

/** The count that `-q` compares each line with, which gcov keeps in 32 bits. Call this before `foldGroups`. */
export function hottestCount(source: Source): number {
  let hottest = 0;
  for (const lines of [...source.functions.flatMap((fn) => fn.groupLines ?? []), source.lines]) {
    for (const [, { count, blocks }] of inLineOrder(lines)) {
      if (blocks.length > 0 && count > hottest) hottest = count >>> 0;
    }
  }
  return hottest;
}

export function* listing(call: Invocation, batch: Batch, source: Source, hottest: number): Generator<string> {
  const { options } = call;
  for (const field of headerFields(options, batch, source)) yield plainRow(0, field);
  const { lines, notice } = sourceText(source, call);
  if (notice) yield plainRow(0, notice.trimEnd());
  const { dialect, marksUnexecutedBlocks } = source;
  yield* body(call, { options, dialect, marksUnexecutedBlocks, hottest }, source, lines);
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
function* body(call: Invocation, style: RowStyle, source: Source, text: string[]): Generator<string> {
  const startingAt = functionsByLine(source);
  // With filters, only the lines of the chosen functions are shown.
  const filtered = call.options.filters.length > 0;
  let shownUpTo = 0;
  let group: SolvedFunction[] = [];
  for (let number = 1; number <= Math.min(text.length, source.lastLine); number++) {
    const starting = group.length === 0 ? startingAt.get(number) : undefined;
    if (starting) {
      // Notes before GCC 8 have no end lines, so all is shown.
      shownUpTo = starting.reduce((end, fn) => Math.max(end, fn.endLine), 0) || Infinity;
      if (starting[0].groupLines) group = starting;
      else for (const fn of starting) yield* functionHead(call, style, fn);
    }
    if (!filtered || number <= shownUpTo)
      yield lineRows(style, number, source.lines.get(number), text[number - 1]);
    if (group.length > 0 && number === shownUpTo) {
      for (const fn of group) yield* groupMember(call, style, fn, text);
      yield SEPARATOR;
      group = [];
    }
  }
  if (filtered) return;
  for (let number = source.lastLine + 1; number <= text.length; number++)
    yield plainRow(number, text[number - 1]);
}

function* functionHead(call: Invocation, style: RowStyle, fn: SolvedFunction): Generator<string> {
  yield functionRow(style, fn);
  yield* pathRows(call, fn);
}

function* groupMember(
  call: Invocation,
  style: RowStyle,
  fn: SolvedFunction,
  text: string[],
): Generator<string> {
  const name = fn.shownName;
  yield `${SEPARATOR}${call.options.colors ? paint("cyanText", name) : name}:\n`;
  yield* functionHead(call, style, fn);
  for (let number = fn.startLine; number <= fn.endLine; number++) {
    yield lineRows(style, number, fn.groupLines?.get(number), text[number - 1]);
  }
}
