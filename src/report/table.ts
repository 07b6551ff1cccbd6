// Lays out the tables of the text format, within the width of a terminal.
import { cutTo, printable } from "../base/words.js";

export interface Cell {
  text: string;
  paint?: (text: string) => string;
}

/** A path, then figures, then an optional list that takes what room is left. */
export interface Row {
  path: string;
  figures: Cell[];
  list?: string[];
  /** Follows the list, where there is room. */
  legend?: string;
  /** Stands in place of the figures and the list. */
  remark?: {
    opening: string;
    items: string[];
    /** Stands for the items where not even the first fits. */
    count?: string;
  };
}

/** The columns that a text takes on a terminal. */
export type Measure = (text: string) => number;

/** Measuring other scripts needs a library that takes as long to load as a large table does to lay out. */
export async function measureFor(texts: readonly string[]): Promise<Measure> {
  if (texts.every((text) => /^[ -~]*$/.test(text))) return (text) => text.length;
  return (await import("string-width")).default;
}

const GAP = "  ";
export const NARROWEST_PATH = 16;
const NARROWEST_LIST = 12;
/** Off a terminal paths are never cut, and the list has this much room. */
export const PLAIN_LIST_WIDTH = 80;

/** Whether the figures leave a readable path within `columns`. */
export function fits(rows: readonly Row[], columns: number, measure: Measure): boolean {
  const pathWidth = Math.min(widestPath(rows, measure), 2 * NARROWEST_PATH);
  return (
    pathWidth + withGaps(figureWidths(rows)) + (rows[0].list ? GAP.length + NARROWEST_LIST : 0) <= columns
  );
}

/** Lays out a heading row and those after it. The last holds the totals, and is set off by a rule. */
export function layOut(rows: readonly Row[], columns: number | undefined, measure: Measure): string {
  const widths = figureWidths(rows);
  const room = (columns ?? Infinity) - withGaps(widths);
  const hasList = rows[0].list !== undefined && room >= NARROWEST_PATH + GAP.length + NARROWEST_LIST;
  const pathWidth = Math.max(
    1,
    Math.min(widestPath(rows, measure), room - (hasList ? GAP.length + NARROWEST_LIST : 0)),
  );
  const listWidth = columns === undefined ? PLAIN_LIST_WIDTH : room - pathWidth - GAP.length;
  const lines = rows.map(({ path, figures, list, legend, remark }) => {
    const cut = cutStart(printable(path), pathWidth, measure);
    const name = cut + " ".repeat(pathWidth - measure(cut));
    if (remark)
      return (
        name +
        GAP +
        remarkText(remark, columns === undefined ? PLAIN_LIST_WIDTH : columns - pathWidth - GAP.length)
      );
    const cells = figures.map(
      ({ text, paint = String }, i) => " ".repeat(widths[i] - text.length) + paint(text),
    );
    const line = [name, ...cells, hasList ? listText(list ?? [], legend, listWidth) : ""];
    return line.join(GAP).trimEnd();
  });
  const rule = "-".repeat(measure(lines[0]));
  lines.splice(-1, 0, rule);
  lines.splice(1, 0, rule);
  return `${lines.join("\n")}\n`;
}

function widestPath(rows: readonly Row[], measure: Measure): number {
  return rows.reduce((most, { path }) => Math.max(most, measure(printable(path))), 0);
}

function figureWidths(rows: readonly Row[]): number[] {
  return rows[0].figures.map((_, i) =>
    rows.reduce((most, { figures }) => Math.max(most, figures[i]?.text.length ?? 0), 0),
  );
}

function withGaps(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + GAP.length + width, 0);
}

/** A path is cut at its start, as its end tells the reader most. */
function cutStart(path: string, width: number, measure: Measure): string {
  if (measure(path) <= width) return path;
  const characters = [...path].slice(-width);
  while (characters.length > 0 && measure(characters.join("")) >= width) characters.shift();
  return `…${characters.join("")}`;
}

function listText(items: readonly string[], legend: string | undefined, width: number): string {
  const text = cutList(items, width);
  return legend && text.length + legend.length < width ? `${text} ${legend}` : text;
}

function remarkText({ opening, items, count }: NonNullable<Row["remark"]>, width: number): string {
  const room = width - opening.length - ": ".length;
  const lists = [cutList(items.map(printable), room), count].filter((list) => list && list !== "…");
  const list = items.length > 0 ? lists.find((each) => each!.length <= room) : undefined;
  if (list) return `${opening}: ${list}`;
  return cutTo(opening, width);
}

function cutList(items: readonly string[], width: number): string {
  const whole = items.join(", ");
  if (whole.length <= width) return whole;
  const end = whole.lastIndexOf(", ", width - 3);
  return end < 0 ? "…" : `${whole.slice(0, end)}, …`;
}
