/** Ways to get to what the tests missed: the key with its buttons, and the map along the window's edge. */
import { withCommas } from "../../base/words.js";
import {
  BARE,
  EXCLUDED,
  HIT,
  MISSED,
  PARTIAL,
  type RowTable,
  STATE_CLASSES,
  UNCOMPILED,
} from "./row-table.js";

/** What the key calls each state of a row. */
const STATE_LABELS = ["", "hit", "partly hit", "missed", "excluded", "never compiled"];

/** The key to the rows of these sources. `extra` goes between it and the buttons. */
export function missBar(tables: RowTable[], extra = ""): string {
  const lines = new Uint32Array(STATE_CLASSES.length);
  for (const { states } of tables) countStates(states, lines);
  const key = [HIT, PARTIAL, MISSED, ...[EXCLUDED, UNCOMPILED].filter((state) => lines[state] > 0)].map(
    (state) =>
      `<li class="${STATE_CLASSES[state]}"><b>${withCommas(lines[state])}</b> ${STATE_LABELS[state]}</li>`,
  );
  const buttons = `<span class="steps scripted"><span id="position" role="status"></span>
<button type="button" id="previous" data-keys="p k P K" title="With Shift, skips partly hit lines">Previous <kbd>p</kbd></button>
<button type="button" id="next" data-keys="n j N J" title="With Shift, skips partly hit lines">Next miss <kbd>n</kbd></button></span>`;
  const hasMisses = lines[PARTIAL] + lines[MISSED] > 0;
  return `<div class="tools sticky"><ul class="key">${key.join("")}</ul>${extra}${hasMisses ? buttons : ""}</div>`;
}

function countStates(states: Uint8Array, lines: Uint32Array): void {
  for (let row = 0; row < states.length; row++) lines[states[row]]++;
}

/** Marks finer than this would be less than a pixel or two high. */
const MAP_STEPS = 400;

/**
 * Where in the file the misses lie. It repeats the rows, so it is for the mouse only. A line's address is `linePrefix`
 * and its number.
 */
export function missMap(rows: RowTable, linePrefix: string): string {
  // A file that fits on a screen or so needs no map.
  const marks = rows.length < 60 ? [] : mapMarks(rows.states);
  if (marks.length === 0) return "";
  let links = "";
  for (const { row, top, height } of marks)
    links += `<a href="${linePrefix}${rows.lineOf(row)}" tabindex="-1"><rect class="${STATE_CLASSES[rows.states[row]]}" y="${top}" width="1" height="${height}"/></a>`;
  return `<svg class="map" viewBox="0 0 1 ${rows.length}" preserveAspectRatio="none" aria-hidden="true">${links}</svg>`;
}

/** A stretch of the map, in rows, with the row that gives it its colour and that it leads to. */
interface MapMark {
  row: number;
  top: number;
  height: number;
}

/** A mark runs on over rows without code, as a run of missed lines does. */
function mapMarks(states: Uint8Array): MapMark[] {
  const step = Math.ceil(states.length / MAP_STEPS);
  const marks: MapMark[] = [];
  let open: MapMark | undefined;
  for (let top = 0; top < states.length; top += step) {
    const row = worstRow(states, top, Math.min(top + step, states.length));
    if (states[row] === BARE) continue;
    if (states[row] !== MISSED && states[row] !== PARTIAL) open = undefined;
    else if (open && states[open.row] === states[row]) open.height = top + step - open.top;
    else marks.push((open = { row, top, height: step }));
  }
  return marks;
}

/** By state. Of the rows that share a step of the map, the most severe gives it its colour. */
const SEVERITIES = [0, 1, 2, 3, 1, 1];

function worstRow(states: Uint8Array, start: number, end: number): number {
  let worst = start;
  for (let row = start + 1; row < end; row++)
    if (SEVERITIES[states[row]] > SEVERITIES[states[worst]]) worst = row;
  return worst;
}
