import stringWidth from "string-width";
import { printable } from "../base/words.js";

export interface Cell {
  text: string;
  paint?: (text: string) => string;
}

/** A path, then figures, then an optional list that takes what room is left. */
export interface Row {
  path: string;
  figures: Cell[];
  list?: string[];
}

const GAP = "  ";
const NARROWEST_PATH = 16;
const NARROWEST_LIST = 12;
/** Off a terminal paths are never cut, and the list has this much room. */
const PLAIN_LIST_WIDTH = 80;

/** Whether the figures leave a readable path within `columns`. */
export function fits(rows: readonly Row[], columns: number): boolean {
  const pathWidth = Math.min(widest(rows.map(({ path }) => path)), 2 * NARROWEST_PATH);
  return pathWidth + figuresWidth(rows) + (rows[0].list ? GAP.length + NARROWEST_LIST : 0) <= columns;
}

/** Lays out a heading row and those after it. With `totalRow`, the last is set off by a rule. */
export function layOut(rows: readonly Row[], columns: number | undefined, totalRow: boolean): string {
  const room = (columns ?? Infinity) - figuresWidth(rows);
  const hasList = rows[0].list !== undefined && room >= NARROWEST_PATH + GAP.length + NARROWEST_LIST;
  const pathWidth = Math.max(
    1,
    Math.min(widest(rows.map(({ path }) => path)), room - (hasList ? GAP.length + NARROWEST_LIST : 0)),
  );
  const listWidth = columns === undefined ? PLAIN_LIST_WIDTH : room - pathWidth - GAP.length;
  const widths = figureWidths(rows);
  const lines = rows.map(({ path, figures, list }) => {
    const name = cutStart(printable(path), pathWidth);
    const cells = figures.map(
      ({ text, paint = String }, i) => " ".repeat(widths[i] - text.length) + paint(text),
    );
    const line = [
      name + " ".repeat(pathWidth - stringWidth(name)),
      ...cells,
      hasList ? cutList(list ?? [], listWidth) : "",
    ];
    return line.join(GAP).trimEnd();
  });
  const rule = "-".repeat(stringWidth(lines[0]));
  if (totalRow) lines.splice(-1, 0, rule);
  lines.splice(1, 0, rule);
  return `${lines.join("\n")}\n`;
}

function widest(texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, stringWidth(printable(text))), 0);
}

function figureWidths(rows: readonly Row[]): number[] {
  return rows[0].figures.map((_, i) =>
    rows.reduce((most, { figures }) => Math.max(most, figures[i].text.length), 0),
  );
}

function figuresWidth(rows: readonly Row[]): number {
  return figureWidths(rows).reduce((sum, width) => sum + GAP.length + width, 0);
}

/** The end of a path says the most. */
function cutStart(path: string, width: number): string {
  if (stringWidth(path) <= width) return path;
  const characters = [...path].slice(-width);
  while (characters.length > 0 && stringWidth(characters.join("")) >= width) characters.shift();
  return `…${characters.join("")}`;
}

function cutList(items: readonly string[], width: number): string {
  const whole = items.join(", ");
  if (whole.length <= width) return whole;
  const end = whole.lastIndexOf(", ", width - 3);
  return end < 0 ? "…" : `${whole.slice(0, end)}, …`;
}
