/** The HTML of figures: the cards at the top of a page, and tables with their cells. */
import { withCommas } from "../../base/words.js";
import {
  type ColorLimits,
  formatPercent,
  levelOf,
  type Metric,
  type Tally,
  type Totals,
} from "../../coverage/totals.js";
import { formatChange, fraction, METRIC_TITLES } from "../words.js";

/** Which figures the pages show, and in which colours. */
export interface FigureStyle {
  metrics: Metric[];
  colorLimits: ColorLimits | undefined;
}

/** The large figures at the top of a page. */
export function cards({ metrics, colorLimits }: FigureStyle, totals: Totals, before?: Totals): string {
  const items = metrics.map((metric) => {
    const tally = totals[metric];
    const moved = before ? change(before[metric], tally) : "";
    const body =
      tally.total === 0
        ? `<b>&ndash;</b> <small>none</small>${bar(tally)}`
        : `<b>${formatPercent(tally)}</b> ${moved} <small>${fraction(tally)}</small>${bar(tally)}`;
    return `<div class="${tally.total === 0 ? "none" : levelOf(tally, colorLimits)}"><dt>${METRIC_TITLES[metric]}</dt><dd>${body}</dd></div>`;
  });
  return `<dl class="cards">${items.join("")}</dl>`;
}

/** An SVG attribute gives the length, as Jenkins allows no inline style. */
function bar({ covered, total }: Tally): string {
  const width = total === 0 ? "0%" : formatPercent({ covered, total }, 0);
  return `<svg class="bar" aria-hidden="true"><rect width="${width}" height="100%"/></svg>`;
}

function change(before: Tally, after: Tally): string {
  const text = formatChange(before, after);
  const direction = text.startsWith("+") ? " up" : text.startsWith("-") ? " down" : "";
  return (
    text &&
    `<span class="change${direction}" title="Against the baseline">${text === "0.0" ? "&plusmn;" : ""}${text}</span>`
  );
}

/** A table whose headings sort it, where scripts run. Each row is a whole `tr`. */
export function table(kind: string, headings: string[], rows: string[]): string {
  return `${tableStart(kind, headings)}${rows.join("\n")}\n${TABLE_END}`;
}

export function tableStart(kind: string, headings: string[]): string {
  const head = headings.map((heading) => `<th scope="col">${heading}</th>`).join("");
  return `<table class="${kind}">\n<thead><tr>${head}</tr></thead>\n<tbody>\n`;
}

export function tableRow(heading: string, cells: string): string {
  return `<tr><th scope="row">${heading}</th>${cells}</tr>`;
}

/** The field that filters the table after it. `what` is what one can find, and `attributes` name any wider indexes. */
export function searchBar(what: string, status: string, attributes = ""): string {
  return `<div class="tools">
<input type="search" id="search" class="scripted" placeholder="Find ${what}  ( / )" aria-label="Find ${what}" data-keys="/" spellcheck="false" autocomplete="off"${attributes}>
<span id="found" role="status">${status}</span>
</div>`;
}

export function notice(html: string): string {
  return `<p class="notice">${html}</p>`;
}

export const EMPTY_CELL = '<td class="none">&ndash;</td>';
export const TABLE_END = "</tbody></table>";

/** Gives the bytes of the cell for a tally. It remembers them, as thousands of functions have the same few figures. */
export function tallyCells(limits: ColorLimits | undefined): (tally: Tally) => Uint8Array {
  const cells: Uint8Array[][] = [];
  return (tally) => ((cells[tally.total] ??= [])[tally.covered] ??= Buffer.from(tallyCell(tally, limits)));
}

/** Cells sort by `data-value`. Those without it come last in either direction. */
export function tallyCell(tally: Tally, limits: ColorLimits | undefined): string {
  if (tally.total === 0) return EMPTY_CELL;
  const figures = `<small>${fraction(tally)}</small> <b>${formatPercent(tally)}</b>${bar(tally)}`;
  const value = Math.round((1e6 * tally.covered) / tally.total) / 1e6;
  return `<td data-value="${value}"><div class="tally ${levelOf(tally, limits)}">${figures}</div></td>`;
}

export function numberCell(value: number, html = withCommas(value)): string {
  return `<td data-value="${value}">${html}</td>`;
}

export function changeCell(before: Tally, after: Tally): string {
  if (before.total === 0 || after.total === 0) return `<td>${change(before, after)}</td>`;
  const value = after.covered / after.total - before.covered / before.total;
  return numberCell(+value.toFixed(6), change(before, after));
}
