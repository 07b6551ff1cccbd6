/** Writes lines of source with their counts, as the source pages and the page of changes show them. */
import { withCommas } from "../../base/words.js";
import {
  type ByteWriter,
  LONGEST_NUMBER,
  putDigits,
  putGroupedDigits,
  putSnippet,
  type Snippet,
  snippet,
} from "../byte-writer.js";
import type { Annotated } from "./annotate.js";
import { notice } from "./figures.js";
import type { RowScope } from "./names.js";
import { sentenceLines, writeNotes } from "./notes.js";
import { BARE, EXCLUDED, MISSED, type RowRange, type RowTable, STATE_CLASSES } from "./row-table.js";
import type { PageContext } from "./site.js";

/** Rows are grouped so that the browser lays out only those in view. */
const ROWS_PER_CHUNK = 100;
/** In pixels, as in the style sheet. */
const LINE_HEIGHT = 20;

/** At twice a row's state, plus 1 if it is changed. */
const ROW_CLASSES = STATE_CLASSES.flatMap((state) => [state, `${state} changed`.trim()]);
const COUNT_STARTS = ["", ' class="heat-1"', ' class="heat-2"', ' class="heat-3"'].map((heat) =>
  snippet(`</a><b${heat}>`),
);
const COUNT_END = snippet("</b><code>");
const NO_COUNT = snippet("</a><code>");
const ZERO_COUNT = snippet("</a><b>0</b><code>");
const EXCLUDED_COUNT = snippet("</a><b>excl</b><code>");
const TAG_END = snippet('">');
// The line end lies within the `code` element, so that empty lines are copied with the rest.
const CODE_END = snippet("\n</code>");
const CODE_AND_ROW_END = snippet("\n</code></div>");
const DIV_END = snippet("</div>");

/** The ranges of one source must come in order. A row's number links to that line on the file's own page. */
export function writeRows(
  out: ByteWriter,
  site: PageContext,
  annotated: Annotated,
  { start, end }: RowRange,
  { page, idPrefix }: RowScope,
): void {
  const { entry, rows, hottest } = annotated;
  const markup = rowMarkup(site.idIn(page, idPrefix), site.linkInto(entry.page, "L", page));
  // The style sheet has a column width for each number of characters.
  const numberWidth = Math.max(3, `${rows.lineOf(rows.length - 1)}`.length);
  const countWidth = Math.max(4, withCommas(hottest.count).length);
  out.text(`<div class="source number-${numberWidth} count-${countWidth}">`);
  for (let first = start; first < end; first += ROWS_PER_CHUNK) {
    const chunkEnd = Math.min(first + ROWS_PER_CHUNK, end);
    out.text(
      first > start && chunkEnd < end
        ? `<div class="lazy" data-height="${chunkHeight(rows, first, chunkEnd)}">`
        : "<div>",
    );
    for (let row = first; row < chunkEnd; row++) writeRow(out, row | 0, annotated, markup);
    out.put(DIV_END);
  }
  out.put(DIV_END);
}

/** What the browser takes for the height of rows that it has not laid out. Only lines that wrap make it wrong. */
function chunkHeight({ notes }: RowTable, start: number, end: number): number {
  let lines = end - start;
  for (let row = start; row < end; row++) if (notes[row]) lines += sentenceLines(notes[row]!);
  return LINE_HEIGHT * lines;
}

/** The parts of a row's tags that depend on its page. */
interface RowMarkup {
  /** Up to the line number in the row's id, in the order of `ROW_CLASSES`. */
  starts: Snippet[];
  /** From there up to the line number in its link. */
  linkStart: Snippet;
  /** How the ids of the lists of tests start. */
  testsId: string;
  /** The most bytes that a row takes before its code. */
  room: number;
}

/** In a folder of pages, all sources have the same markup. */
let latest: { key: string; markup: RowMarkup } | undefined;

function rowMarkup(idPrefix: string, linePrefix: string): RowMarkup {
  const key = `${idPrefix} ${linePrefix}`;
  if (latest?.key === key) return latest.markup;
  const markup = {
    starts: ROW_CLASSES.map((classes) => snippet(`<div ${classes && `class="${classes}" `}id="${idPrefix}L`)),
    linkStart: snippet(`"><a href="${linePrefix}`),
    testsId: `${idPrefix}T`,
    room: (key.length + 5 * LONGEST_NUMBER) | 0,
  };
  latest = { key, markup };
  return markup;
}

function writeRow(out: ByteWriter, row: number, annotated: Annotated, markup: RowMarkup): void {
  const { code, rows, hottest } = annotated;
  const state = rows.states[row] | 0;
  const line = rows.lineOf(row);
  out.reserve(markup.room);
  const { view } = out;
  let at = putSnippet(view, out.length, markup.starts[(2 * state + rows.changed[row]) | 0]);
  at = putSnippet(view, putDigits(view, at, line), markup.linkStart);
  at = putDigits(view, putSnippet(view, putDigits(view, at, line), TAG_END), line);
  if (state === BARE) at = putSnippet(view, at, NO_COUNT);
  else if (state === MISSED) at = putSnippet(view, at, ZERO_COUNT);
  else if (state === EXCLUDED) at = putSnippet(view, at, EXCLUDED_COUNT);
  else {
    const count = rows.counts[row];
    at = putSnippet(view, at, COUNT_STARTS[heatOf(count, hottest.count)]);
    at = putSnippet(view, count < 0 ? at : putGroupedDigits(view, at, count), COUNT_END);
  }
  out.length = at;
  if (code !== undefined && row < rows.lineCount) code.writeLine(out, (row + 1) | 0);
  if (rows.notes[row] === undefined && rows.branchTotals[row] === 0) return out.put(CODE_AND_ROW_END);
  out.put(CODE_END);
  writeNotes(out, row, annotated, markup.testsId);
  out.put(DIV_END);
}

/** 3 from half the file's highest count, 2 from a tenth and 1 from a hundredth. A few runs are never hot. */
function heatOf(count: number, maxCount: number): number {
  if (count < 100) return 0;
  return 2 * count >= maxCount ? 3 : 10 * count >= maxCount ? 2 : 100 * count >= maxCount ? 1 : 0;
}

/** Says what is wrong with the source, if anything. */
export function sourceNotice({ entry, rows, code, isWithheld, quoter }: Annotated): string {
  if (isWithheld)
    return notice(
      "Nothing shows that this file is a source of the project, so its text is left out. These are its counts.",
    );
  if (!code) return notice("The source file was not found, or could not be read. These are its counts.");
  const { lineCount } = rows;
  if (rows.length > lineCount) {
    return notice(
      `Some counts lie past the end of this file, which has ${withCommas(lineCount)} lines. It may have changed since the build, or a <code>#line</code> directive may point there.`,
    );
  }
  if (!quoter.source)
    return notice("This file has changed since it was measured, so its conditions are not marked.");
  return entry.uncompiled?.whole
    ? notice("This file was never compiled: no object of the build holds its code.")
    : "";
}
