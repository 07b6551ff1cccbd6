/** Writes lines of source with their counts, as the source pages and the page of changes show them. */
import { grouped } from "../../base/words.js";
import {
  type ByteWriter,
  LONGEST_NUMBER,
  putDigits,
  putSnippet,
  type Snippet,
  snippet,
} from "../byte-writer.js";
import type { Annotated } from "./annotate.js";
import { writeCode } from "./code.js";
import type { RowScope } from "./names.js";
import { sentenceLines, writeNotes } from "./notes.js";
import { BARE, EXCLUDED, type RowRange, type RowTable, STATE_CLASSES } from "./row-table.js";
import type { PageContext } from "./site.js";

/** Rows are grouped so that the browser lays out only those in view. */
const ROWS_PER_CHUNK = 100;
/** In pixels, as in the style sheet. */
const LINE_HEIGHT = 20;

/** By a row's state, and then by whether it is changed. */
const ROW_STARTS = STATE_CLASSES.map((state) =>
  [state, `${state} changed`.trim()].map((classes) =>
    snippet(`<div ${classes && `class="${classes}" `}id="`),
  ),
);
const COUNT_STARTS = ["", ' class="heat-1"', ' class="heat-2"', ' class="heat-3"'].map((heat) =>
  snippet(`</a><b${heat}>`),
);
const CODE_AFTER_COUNT = snippet("</b><code>");
const CODE_AFTER_NUMBER = snippet("</a><code>");
const EXCLUDED_COUNT = snippet("excl");
const TAG_END = snippet('">');
// The line end lies within the `code` element, so that empty lines are copied with the rest.
const CODE_END = snippet("\n</code>");
const DIV_END = snippet("</div>");

/** A row's number links to that line on the file's own page. */
export function writeRows(
  out: ByteWriter,
  site: PageContext,
  annotated: Annotated,
  { start, end }: RowRange,
  { page, idPrefix }: RowScope,
): void {
  const { entry, rows, hottest } = annotated;
  const link = site.linkInto(entry.page, "L", page);
  const markup: RowMarkup = {
    idStart: snippet(site.idIn(page, `${idPrefix}L`)),
    linkStart: snippet(`"><a href="${link}`),
    testsId: site.idIn(page, `${idPrefix}T`),
  };
  // The style sheet has a column width for each number of characters.
  const numberWidth = Math.max(3, `${rows.lineOf(rows.length - 1)}`.length);
  const countWidth = Math.max(4, grouped(hottest.count).length);
  out.text(`<div class="source number-${numberWidth} count-${countWidth}">`);
  for (let first = start; first < end; first += ROWS_PER_CHUNK) {
    const chunkEnd = Math.min(first + ROWS_PER_CHUNK, end);
    out.text(
      first > start && chunkEnd < end
        ? `<div class="lazy" data-height="${chunkHeight(rows, first, chunkEnd)}">`
        : "<div>",
    );
    for (let row = first; row < chunkEnd; row++) writeRow(out, row, annotated, markup);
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

/** What comes before each of the two line numbers in a row's tags, and how the ids of its lists of tests start. */
interface RowMarkup {
  idStart: Snippet;
  linkStart: Snippet;
  testsId: string;
}

function writeRow(out: ByteWriter, row: number, annotated: Annotated, markup: RowMarkup): void {
  const { source, rows, hottest } = annotated;
  const state = rows.states[row];
  writeRowStart(out, ROW_STARTS[state][rows.changed[row]], rows.lineOf(row), markup);
  if (state !== BARE) {
    const count = rows.counts[row];
    out.put(COUNT_STARTS[heatOf(count, hottest.count)]);
    if (count >= 0) out.groupedDigits(count);
    else if (state === EXCLUDED) out.put(EXCLUDED_COUNT);
  }
  out.put(state === BARE ? CODE_AFTER_NUMBER : CODE_AFTER_COUNT);
  if (source && row < rows.lineCount) writeCode(out, source, row + 1);
  out.put(CODE_END);
  const notes = rows.notes[row];
  if (notes) writeNotes(out, notes, rows.counts[row] === 0, annotated, markup.testsId);
  out.put(DIV_END);
}

/** A row's tags up to its line number, which they hold three times. */
function writeRowStart(
  out: ByteWriter,
  start: Snippet,
  line: number,
  { idStart, linkStart }: RowMarkup,
): void {
  out.reserve(start.length + idStart.length + linkStart.length + 4 * LONGEST_NUMBER);
  const { bytes, view } = out;
  const from = putSnippet(view, putSnippet(view, out.length, start), idStart);
  const end = putDigits(bytes, from, line);
  let at = putSnippet(view, end, linkStart);
  for (let i = from; i < end; i = (i + 1) | 0, at = (at + 1) | 0) bytes[at] = bytes[i];
  at = putSnippet(view, at, TAG_END);
  for (let i = from; i < end; i = (i + 1) | 0, at = (at + 1) | 0) bytes[at] = bytes[i];
  out.length = at;
}

/** 3 from half the file's highest count, 2 from a tenth and 1 from a hundredth. A few runs are never hot. */
function heatOf(count: number, maxCount: number): number {
  if (count < 100) return 0;
  return 2 * count >= maxCount ? 3 : 10 * count >= maxCount ? 2 : 100 * count >= maxCount ? 1 : 0;
}

/** Says what is wrong with the source, if anything. */
export function sourceNotice({ entry, rows, source, isWithheld, quoter }: Annotated): string {
  const notice = (html: string): string => `<p class="notice">${html}</p>`;
  if (isWithheld)
    return notice(
      "Nothing shows that this file is a source of the project, so its text is left out. These are its counts.",
    );
  if (!source) return notice("The source file was not found, or could not be read. These are its counts.");
  const { lineCount } = rows;
  if (rows.length > lineCount) {
    return notice(
      `Some counts lie past the end of this file, which has ${grouped(lineCount)} lines. It may have changed since the build, or a <code>#line</code> directive may point there.`,
    );
  }
  if (!quoter.source)
    return notice("This file has changed since it was measured, so its conditions are not marked.");
  return entry.uncompiled?.whole
    ? notice("This file was never compiled: no object of the build holds its code.")
    : "";
}
