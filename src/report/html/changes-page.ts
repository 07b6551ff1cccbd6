/** A report against a change and against a baseline: what is compared, what was lost, and the lines concerned. */
import { append, compareText } from "../../base/lists.js";
import { type Totals, totalsOf } from "../../coverage/totals.js";
import { firstChanged, patchCoverage } from "../../review/patch.js";
import { type Shift, shiftTotal } from "../../review/review.js";
import type { LineRange } from "../../source/markers.js";
import type { ByteWriter } from "../byte-writer.js";
import { escapeMarkup } from "../markup.js";
import { sumOfTotals } from "../tallies.js";
import { type Direction, shiftsOf } from "../shift-words.js";
import { METRIC_TITLES } from "../words.js";
import { annotate, asSample } from "./annotate.js";
import { cards, changeCell, EMPTY_CELL, notice, numberCell, table, tableRow, tallyCell } from "./figures.js";
import type { Page } from "./frame.js";
import { figureCells, fileTable } from "./listing.js";
import { missBar } from "./misses.js";
import { CHANGES_PAGE, lineLinks } from "./names.js";
import type { RowRange, RowTable } from "./row-table.js";
import { sourceNotice, writeRows } from "./rows.js";
import type { Site } from "./site.js";
import { testLists } from "./test-lists.js";
import type { FileEntry } from "./tree.js";

/** Unchanged lines shown on each side of a change, as in a unified diff. */
const CONTEXT = 3;

/** The paths are those of the report, which start at its root. */
type EntriesByPath = Map<string, FileEntry>;

export function changesPage(site: Site): Page {
  return {
    place: { page: CHANGES_PAGE, name: "Changes", parent: site.top },
    write: (out) => writeChanges(out, site),
  };
}

function writeChanges(out: ByteWriter, site: Site): void {
  const entries: EntriesByPath = new Map(site.files.map((entry) => [entry.file.path, entry]));
  const patch = patchTotals(site, entries);
  const shown = [...entries.values()].filter((entry) => patch.has(entry) || entry.lost);
  const sections = [
    subjects(site),
    site.report.changes ? changedFigures(site, patch, shown) : "",
    shiftList(site, entries, "lost"),
    shiftList(site, entries, "gained"),
    baselineFigures(site),
    otherFiles(site, entries),
  ];
  out.text(sections.join("\n"));
  if (shown.length > 0) writeHunks(out, site, shown);
}

/** What is compared with what, and why the rest of the page may not tell all. */
function subjects({ report: { diff, comparison, doubts = [] } }: Site): string {
  const sentences = [
    diff ? `The sources are compared with <b>${escapeMarkup(diff.subject)}</b>.` : [],
    comparison ? `Coverage is compared with the baseline in <b>${escapeMarkup(comparison.subject)}</b>.` : [],
  ].flat();
  const notices = doubts.map((doubt) => notice(`<b>Warning:</b> ${escapeMarkup(doubt)}`));
  if (sentences.length > 0) notices.push(`<p class="words">${sentences.join(" ")}</p>`);
  return notices.length > 0
    ? `<section class="panel" aria-label="What is compared">${notices.join("")}</section>`
    : "";
}

function section(heading: string, content: string): string {
  return `<section aria-label="${heading}"><h2 class="part">${heading}</h2>${content}</section>`;
}

/** The files in which a changed line holds code, compiled or not, each with the coverage of its changed lines. */
function patchTotals(
  { report: { coverage, changes } }: Site,
  entries: EntriesByPath,
): Map<FileEntry, Totals> {
  const patch = new Map(changes && patchCoverage(coverage, changes).files.map((file) => [file.path, file]));
  const totals = new Map<FileEntry, Totals>();
  for (const [path, entry] of entries) {
    const measured = patch.get(path);
    const hasUncompiled = entry.uncompiled?.functions.some(
      (fn) => firstChanged(entry.changed, fn) !== undefined,
    );
    if (measured || hasUncompiled) totals.set(entry, totalsOf(measured ? [measured] : []));
  }
  return totals;
}

function changedFigures(site: Site, patch: Map<FileEntry, Totals>, shown: FileEntry[]): string {
  if (patch.size === 0)
    return section(
      "Changed lines",
      '<p class="panel words">No changed line holds code that this report measured.</p>',
    );
  const rows = shown.flatMap((entry, i) => {
    const totals = patch.get(entry);
    const link = `<a class="file" href="${site.linkInto(CHANGES_PAGE, `F${i}`, CHANGES_PAGE)}">${escapeMarkup(entry.file.path)}</a>`;
    return totals ? tableRow(link, figureCells(site, totals)) : [];
  });
  const sum = sumOfTotals(patch.values());
  return section(
    "Changed lines",
    `${cards(site, sum)}<div class="panel">${fileTable(site, rows, false)}</div>`,
  );
}

/** The lines and outcomes that went one way. Losses are open to view, and gains are folded. */
function shiftList(site: Site, entries: EntriesByPath, direction: Direction): string {
  const shifts = site.report.comparison?.[direction];
  if (!shifts) return "";
  const heading = direction === "lost" ? "No longer covered" : "Newly covered";
  const total = `<b>${heading}:</b> ${shiftTotal(shifts)}`;
  if (shifts.size === 0)
    return `<p class="panel words" id="${site.idIn(CHANGES_PAGE, direction)}">${total}</p>`;
  const files = Array.from(
    shiftItems(site, entries, direction),
    ([path, items]) => `<dt>${escapeMarkup(path)}</dt>${items.map((item) => `<dd>${item}</dd>`).join("")}`,
  );
  const start = `<details class="panel ${direction}" id="${site.idIn(CHANGES_PAGE, direction)}"${direction === "lost" ? " open" : ""}>`;
  return `${start}<summary>${total}</summary><dl class="shifts places">${files.join("\n")}</dl></details>`;
}

/** By path: what shifted in each file, in words. */
function shiftItems(site: Site, entries: EntriesByPath, direction: Direction): Map<string, string[]> {
  const { runs, remarks } = shiftsOf(site.report, direction, asSample);
  const adverb = direction === "lost" ? "no longer" : "now";
  const links = (path: string, ranges: LineRange[]): string =>
    lineLinks(site, entries.get(path)?.page, ranges, CHANGES_PAGE);
  const items = new Map<string, string[]>();
  for (const [path, { lines, functions }] of site.report.comparison![direction]) {
    const [noun, verb] = lines.length > 1 ? ["lines", "run"] : ["line", "runs"];
    items.set(path, runs.has(path) ? [`${noun} ${links(path, runs.get(path)!)} ${adverb} ${verb}`] : []);
    // A lambda can shift while the line that holds it does not.
    const shifted = new Set(lines);
    for (const { line } of functions)
      if (!shifted.has(line))
        append(items, path, `line ${links(path, [[line, line]])}: a function is ${adverb} called`);
  }
  for (const { path, line, words } of remarks)
    append(items, path, `line ${links(path, [[line, line]])}: ${words}`);
  return items;
}

function baselineFigures({ top: { totals, before }, metrics, colorLimits }: Site): string {
  if (!before) return "";
  const rows = metrics.map((metric) => {
    const cells = [before, totals].map((each) => tallyCell(each[metric], colorLimits));
    return tableRow(
      `<span>${METRIC_TITLES[metric]}</span>`,
      cells.join("") + changeCell(before[metric], totals[metric]),
    );
  });
  return section(
    "The whole report",
    `<div class="panel">${table("against", ["Figure", "Baseline", "Now", "Change"], rows)}</div>`,
  );
}

/**
 * The files that changed lines tell nothing about: those renamed, deleted or only cut, and those whose coverage
 * shifted.
 */
function otherFiles(site: Site, entries: EntriesByPath): string {
  const { diff, comparison, baseline } = site.report;
  const remarks = new Map<string, string[]>();
  const list = (paths: Iterable<string> = [], remarkOn?: (path: string) => string): void => {
    for (const path of paths)
      remarks.set(path, [...(remarks.get(path) ?? []), ...(remarkOn ? [remarkOn(path)] : [])]);
  };
  const renamed = new Map([...(comparison?.renamed ?? []), ...(diff?.renamed ?? [])]);
  list(renamed.keys(), (path) => `renamed from ${escapeMarkup(renamed.get(path)!)}`);
  list(diff?.deleted, () => "deleted");
  list(diff?.removedOnly, () => "lines were only removed");
  list(comparison?.lost.keys());
  list(comparison?.gained.keys());
  if (remarks.size === 0) return "";

  const earlier = new Map(baseline?.files.map((file) => [file.path, file]));
  const rows = [...remarks.keys()].sort(compareText).map((path) => {
    const [entry, name, words] = [entries.get(path), escapeMarkup(path), remarks.get(path)!.join(", ")];
    const heading = entry
      ? `<a class="file" href="${site.linkTo(entry.page, CHANGES_PAGE)}">${name}</a>`
      : `<span>${name}</span>`;
    const now = (entry?.totals ?? totalsOf([])).lines;
    const before = totalsOf(earlier.has(path) ? [earlier.get(path)!] : []).lines;
    const cells = baseline
      ? [tallyCell(before, site.colorLimits), tallyCell(now, site.colorLimits), changeCell(before, now)]
      : [tallyCell(now, site.colorLimits)];
    if (comparison) cells.push(shiftCell(comparison.lost.get(path)), shiftCell(comparison.gained.get(path)));
    return tableRow(heading + (words && `<small>${words}</small>`), cells.join(""));
  });
  const headings = [
    "Name",
    ...(baseline ? ["Baseline", "Lines", "Change"] : ["Lines"]),
    ...(comparison ? ["Lost", "Gained"] : []),
  ];
  return section("Whole files", `<div class="panel">${table("files", headings, rows)}</div>`);
}

function shiftCell(shift: Shift | undefined): string {
  return shift
    ? numberCell(shift.lines.length + shift.branches.length + shift.conditions.length)
    : EMPTY_CELL;
}

/** The changed lines and those that lost coverage, file by file. */
function writeHunks(out: ByteWriter, site: Site, entries: FileEntry[]): void {
  const files = entries.map((entry) => annotate(site, entry, true));
  out.text(`\n<section class="panel" aria-label="Source">\n${missBar(files.map(({ rows }) => rows))}`);
  files.forEach((annotated, i) => {
    const { entry, rows } = annotated;
    const scope = { page: CHANGES_PAGE, idPrefix: `F${i}` };
    const link = `<a href="${site.linkTo(entry.page, CHANGES_PAGE)}">${escapeMarkup(entry.file.path)}</a>`;
    out.text(
      `\n<div class="hunks" id="${site.idIn(CHANGES_PAGE, scope.idPrefix)}"><h2>${link}</h2>${sourceNotice(annotated)}`,
    );
    out.text(testLists(site, entry.file.tests, rows, scope));
    for (const hunk of hunksOf(rows)) writeRows(out, site, annotated, hunk, scope);
    out.text("</div>");
  });
  out.text("\n</section>");
}

/** The runs of rows around those under review. */
function hunksOf(rows: RowTable): RowRange[] {
  const { length, lineCount } = rows;
  const hunks: RowRange[] = [];
  for (let row = 0; row < length; row++) {
    if (!rows.isReviewed(row)) continue;
    // The rows past the end of the source are not each other's neighbours.
    const [start, end] =
      row < lineCount ? [Math.max(0, row - CONTEXT), Math.min(row + CONTEXT + 1, lineCount)] : [row, row + 1];
    const last = hunks.at(-1);
    if (last && start <= last.end) last.end = end;
    else hunks.push({ start, end });
  }
  return hunks;
}
