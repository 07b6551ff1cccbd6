/** Writes lines of source with their counts, as the source pages and the page of changes show them. */
import { grouped } from "../../base/words.js";
import { type ByteWriter, type Snippet, snippet } from "../byte-writer.js";
import type { Annotated, Row, State } from "./annotate.js";
import { writeCode } from "./code.js";
import { writeNotes } from "./notes.js";
import type { Site } from "./site.js";

/** Rows are grouped so that the browser lays out only those in view. The style sheet knows this number. */
const ROWS_PER_CHUNK = 100;

const COUNT_STARTS = ["", ' class="heat-1"', ' class="heat-2"', ' class="heat-3"'].map((heat) =>
  snippet(`</a><b${heat}>`),
);
const CODE_AFTER_COUNT = snippet("</b><code>");
const CODE_AFTER_NUMBER = snippet("</a><code>");
const EXCLUDED = snippet("excl");
const TAG_END = snippet('">');
// The line end lies within the code, so that empty lines are copied with the rest.
const CODE_END = snippet("\n</code>");
const ROW_END = snippet("</div>");

/** Which page rows are written on, and how their ids start there. The page of changes holds those of many files. */
export interface Scope {
  page: string;
  idPrefix: string;
}

/** A row's number links to that line on the file's own page. */
export function writeRows(
  out: ByteWriter,
  site: Site,
  annotated: Annotated,
  rows: Row[],
  { page, idPrefix }: Scope,
): void {
  const { entry, hottest } = annotated;
  const link = site.linkInto(entry.page, "L", page);
  const linkStarts = (changed: string[]): Record<State | "none", Snippet> => {
    const start = (...states: string[]): Snippet => {
      const classes = [...states, ...changed].join(" ");
      return snippet(`"${classes && ` class="${classes}"`}><a href="${link}`);
    };
    return {
      none: start(),
      hit: start("hit"),
      partial: start("partial"),
      missed: start("missed"),
      excluded: start("excluded"),
      uncompiled: start("uncompiled"),
    };
  };
  const markup: RowMarkup = {
    rowStart: snippet(`<div id="${site.idIn(page, `${idPrefix}L`)}`),
    linkStarts: linkStarts([]),
    changedLinkStarts: linkStarts(["changed"]),
    testsId: site.idIn(page, `${idPrefix}T`),
  };
  // The style sheet has a column width for each number of characters.
  const numberWidth = Math.max(3, `${annotated.rows.at(-1)?.line ?? 0}`.length);
  const countWidth = Math.max(4, grouped(hottest.count).length);
  out.text(`<div class="source number-${numberWidth} count-${countWidth}">`);
  for (let first = 0; first < rows.length; first += ROWS_PER_CHUNK) {
    const end = Math.min(first + ROWS_PER_CHUNK, rows.length);
    out.text(first > 0 && end < rows.length ? '<div class="lazy">' : "<div>");
    for (let i = first; i < end; i++) writeRow(out, rows[i], annotated, markup);
    out.put(ROW_END);
  }
  out.put(ROW_END);
}

/** What comes before each of the two line numbers in a row's tags, and how the ids of its lists of tests start. */
interface RowMarkup {
  rowStart: Snippet;
  linkStarts: Record<State | "none", Snippet>;
  changedLinkStarts: Record<State | "none", Snippet>;
  testsId: string;
}

function writeRow(out: ByteWriter, row: Row, annotated: Annotated, markup: RowMarkup): void {
  const { line, state } = row;
  const { source, hottest } = annotated;
  out.put(markup.rowStart);
  out.digits(line);
  out.put((row.changed ? markup.changedLinkStarts : markup.linkStarts)[state ?? "none"]);
  out.digits(line);
  out.put(TAG_END);
  out.digits(line);
  if (state) {
    const count = row.facts?.count;
    out.put(COUNT_STARTS[heatOf(count ?? 0, hottest.count)]);
    if (count !== undefined) out.groupedDigits(count);
    else if (state === "excluded") out.put(EXCLUDED);
  }
  out.put(state ? CODE_AFTER_COUNT : CODE_AFTER_NUMBER);
  if (source && line >= 1 && line <= source.text.lineCount) writeCode(out, source, line);
  out.put(CODE_END);
  writeNotes(out, row, annotated, markup.testsId);
  out.put(ROW_END);
}

/** 3 from half the file's highest count, 2 from a tenth and 1 from a hundredth. A few runs are never hot. */
function heatOf(count: number, maxCount: number): number {
  if (count < 100) return 0;
  return 2 * count >= maxCount ? 3 : 10 * count >= maxCount ? 2 : 100 * count >= maxCount ? 1 : 0;
}

/** Says what is wrong with the source, if anything. */
export function sourceNotice({ entry, rows, source, quoter }: Annotated): string {
  const notice = (html: string): string => `<p class="notice">${html}</p>`;
  if (!source) return notice("The source file was not found, or could not be read. These are its counts.");
  const { lineCount } = source.text;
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
