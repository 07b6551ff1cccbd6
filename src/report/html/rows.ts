/** Lines of source with their counts, as the source pages and the page of changes show them. */
import { grouped } from "../../base/words.js";
import type { FileCoverage } from "../../coverage/model.js";
import { readSource } from "../../io/text.js";
import { lineFacts, type LineFacts } from "../line-facts.js";
import { highlight } from "./highlight.js";
import { notesOn } from "./notes.js";

export type State = "hit" | "partial" | "missed" | "excluded";

export interface Row {
  line: number;
  /** The source as HTML; undefined where there is none for this line. */
  code: string | undefined;
  facts: LineFacts | undefined;
  state: State | undefined;
  changed: boolean;
}

export interface Annotated {
  /** Every line of the source, then any further lines that have counts. */
  rows: Row[];
  facts: LineFacts[];
  /** Undefined when the source could not be read. */
  sourceLines: number | undefined;
  /** The first of the lines that ran most often. */
  hottest: { line: number; count: number };
}

export function annotate(root: string, file: FileCoverage, changedLines: number[] = []): Annotated {
  const source = readSource(root, file.path);
  const code = highlight(file.path, source ?? "");
  const changed = new Set(changedLines);
  const rowAt = (line: number): Row => {
    return { line, code: code[line - 1], facts: undefined, state: undefined, changed: changed.has(line) };
  };
  const rows = code.map((_, i) => rowAt(i + 1));
  const all = lineFacts(file);
  let hottest = { line: 0, count: 0 };
  for (const facts of all) {
    const { line, count = 0 } = facts;
    const inSource = line >= 1 && line <= code.length;
    const row = inSource ? rows[line - 1] : rowAt(line);
    if (!inSource) rows.push(row);
    row.facts = facts;
    row.state = stateOf(facts);
    if (count > hottest.count) hottest = { line, count };
  }
  return { rows, facts: all, sourceLines: source === undefined ? undefined : code.length, hottest };
}

function stateOf({ count, excluded, branches, conditions }: LineFacts): State | undefined {
  if (count === undefined) return excluded ? "excluded" : undefined;
  if (count === 0) return "missed";
  const isWhole =
    branches.every(({ counts }) => counts.every(Boolean)) &&
    conditions.every(
      ({ coveredTrue, coveredFalse }) => coveredTrue.every(Boolean) && coveredFalse.every(Boolean),
    );
  return isWhole ? "hit" : "partial";
}

/** Rows are grouped so that the browser lays out only those in view. The style sheet knows this number. */
const ROWS_PER_CHUNK = 100;

/** A row's id is `idPrefix` and its line. Its number links to that line of `page`, by default this one. */
export function renderRows(
  { rows: all, hottest }: Annotated,
  rows: Row[],
  idPrefix = "L",
  page = "",
): string {
  // The style sheet has a column width for each number of characters.
  const numberWidth = Math.max(3, `${all.at(-1)?.line ?? 0}`.length);
  const countWidth = Math.max(4, grouped(hottest.count).length);
  let html = `<div class="source number-${numberWidth} count-${countWidth}">`;
  for (let first = 0; first < rows.length; first += ROWS_PER_CHUNK) {
    const end = Math.min(first + ROWS_PER_CHUNK, rows.length);
    html += first > 0 && end < rows.length ? '<div class="lazy">' : "<div>";
    for (let i = first; i < end; i++) html += renderRow(rows[i], hottest.count, idPrefix, page);
    html += "</div>";
  }
  return `${html}</div>`;
}

function renderRow(row: Row, maxCount: number, idPrefix: string, page: string): string {
  const { line, facts, state } = row;
  const classes = row.changed ? `${state ?? ""} changed` : state;
  const start = `<div id="${idPrefix}${line}"${classes ? ` class="${classes}"` : ""}>`;
  const count = facts ? countCell(facts, maxCount) : "";
  // The line end lies within the code, so that empty lines are copied with the rest.
  const code = `<code>${row.code ?? ""}\n</code>`;
  return `${start}<a href="${page}#L${line}">${line}</a>${count}${code}${facts ? notesOn(facts) : ""}</div>`;
}

function countCell({ count, excluded }: LineFacts, maxCount: number): string {
  if (count === undefined) return excluded ? "<b>excl</b>" : "";
  const heat = heatOf(count, maxCount);
  return `<b${heat ? ` class="heat-${heat}"` : ""}>${grouped(count)}</b>`;
}

/** 3 from half the file's highest count, 2 from a tenth and 1 from a hundredth. A few runs are never hot. */
function heatOf(count: number, maxCount: number): number {
  if (count < 100) return 0;
  return 2 * count >= maxCount ? 3 : 10 * count >= maxCount ? 2 : 100 * count >= maxCount ? 1 : 0;
}

/** Says what is wrong with the source, if anything. */
export function sourceNotice({ rows, sourceLines }: Annotated): string {
  if (sourceLines === undefined) {
    return '<p class="notice">The source file was not found, or could not be read. These are its counts.</p>';
  }
  if (rows.length === sourceLines) return "";
  return `<p class="notice">Some counts lie past the end of this file, which has ${grouped(sourceLines)} lines. It may have changed since the build, or a <code>#line</code> directive may point there.</p>`;
}
