/** Ways to get to what the tests missed: the key with its buttons, and the map along the window's edge. */
import { grouped } from "../../base/words.js";
import type { Row, State } from "./annotate.js";

const STATE_LABELS: Record<State, string> = {
  hit: "hit",
  partial: "partly hit",
  missed: "missed",
  excluded: "excluded",
  uncompiled: "never compiled",
};

/** `extra` goes between the key and the buttons. */
export function missBar(rows: Row[], extra = ""): string {
  const lines = { hit: 0, partial: 0, missed: 0, excluded: 0, uncompiled: 0 };
  for (const { state } of rows) if (state) lines[state]++;
  const key = (Object.keys(STATE_LABELS) as State[])
    .filter((state) => lines[state] > 0 || (state !== "excluded" && state !== "uncompiled"))
    .map((state) => `<li class="${state}"><b>${grouped(lines[state])}</b> ${STATE_LABELS[state]}</li>`);
  const buttons = `<span class="steps scripted"><span id="position" role="status"></span>
<button type="button" id="previous" data-keys="p k P K" title="With Shift, skips partly hit lines">Previous <kbd>p</kbd></button>
<button type="button" id="next" data-keys="n j N J" title="With Shift, skips partly hit lines">Next miss <kbd>n</kbd></button></span>`;
  const hasMisses = lines.partial + lines.missed > 0;
  return `<div class="tools sticky"><ul class="key">${key.join("")}</ul>${extra}${hasMisses ? buttons : ""}</div>`;
}

/** Marks finer than this would be less than a pixel or two high. */
const MAP_STEPS = 400;

/** Where in the file the misses lie. It repeats the rows, so it is for the mouse only. A line's address is `linePrefix` and its number. */
export function missMap(rows: Row[], linePrefix: string): string {
  const step = Math.ceil(rows.length / MAP_STEPS);
  const marks: { state: State; line: number; top: number; height: number }[] = [];
  for (let top = 0; top < rows.length; top += step) {
    const row = worstRow(rows, top, Math.min(top + step, rows.length));
    if (!row?.state) continue;
    const last = marks.at(-1);
    if (last?.state === row.state && last.top + last.height === top) last.height += step;
    else marks.push({ state: row.state, line: row.line, top, height: step });
  }
  // A file that fits on a screen or so needs no map.
  if (marks.length === 0 || rows.length < 60) return "";
  const links = marks.map(
    ({ state, line, top, height }) =>
      `<a href="${linePrefix}${line}" tabindex="-1"><rect class="${state}" y="${top}" width="1" height="${height}"/></a>`,
  );
  return `<svg class="map" viewBox="0 0 1 ${rows.length}" preserveAspectRatio="none" aria-hidden="true">${links.join("")}</svg>`;
}

/** The first missed row of these, or failing that the first partly hit one. */
function worstRow(rows: Row[], start: number, end: number): Row | undefined {
  let partial: Row | undefined;
  for (let i = start; i < end; i++) {
    if (rows[i].state === "missed") return rows[i];
    if (rows[i].state === "partial") partial ??= rows[i];
  }
  return partial;
}
