/** The pages that list files: one for each folder, and one for all files. */
import { counted } from "../../base/words.js";
import type { Metric, Totals } from "../../coverage/totals.js";
import { escapeMarkup } from "../markup.js";
import { METRIC_TITLES } from "../words.js";
import { cards, changeCell, numberCell, table, tallyCell } from "./figures.js";
import { frame, type Site } from "./frame.js";
import { ALL_FILES_PAGE, linkTo, SEARCH_INDEX } from "./names.js";
import { type Entry, filesOf, type FolderEntry, isFolder } from "./tree.js";

export function folderPage(site: Site, folder: FolderEntry): string {
  const rows = folder.children.map((entry) => entryRow(site, entry, entry.name, folder.page));
  const deeper = folder.children.some(isFolder)
    ? ` data-index="${linkTo(SEARCH_INDEX, folder.page)}" data-folder="${escapeMarkup(folder.path)}"`
    : "";
  return frame(site, folder, listing(site, folder, rows, deeper));
}

export function allFilesPage(site: Site): string {
  const place = { page: ALL_FILES_PAGE, name: "All files", parent: site.top };
  const rows = filesOf(site.top).map((entry) => entryRow(site, entry, entry.path, ALL_FILES_PAGE));
  return frame(site, place, listing(site, site.top, rows, ""));
}

/** Every file's row, for a search below a folder. It is a script because `file://` pages can load nothing else. */
export function searchIndex(site: Site): string {
  const rows = filesOf(site.top).map((entry) => {
    return JSON.stringify([entry.path, entryRow(site, entry, entry.path, ALL_FILES_PAGE)]);
  });
  return `window.tsgcovFiles = [\n${rows.join(",\n")}\n];\n`;
}

function listing(site: Site, folder: FolderEntry, rows: string[], searchAttributes: string): string {
  return `${cards(site.metrics, folder.totals, folder.before)}
<section class="panel" aria-label="Files">
<div class="tools">
<input type="search" id="search" class="scripted" placeholder="Find a file  ( / )" aria-label="Find a file" data-keys="/" spellcheck="false"${searchAttributes}>
<span id="found" role="status">${counted(filesOf(folder).length, "file")}</span>
</div>
${fileTable(site.metrics, rows, folder.before !== undefined)}
</section>`;
}

function entryRow({ metrics }: Site, entry: Entry, name: string, from: string): string {
  const [kind, slash] = isFolder(entry) ? ["folder", "/"] : ["file", ""];
  const link = `<a class="${kind}" href="${linkTo(entry.page, from)}">${escapeMarkup(name)}${slash}</a>`;
  return fileRow(metrics, link, entry.totals, entry.before);
}

export function fileTable(metrics: Metric[], rows: string[], hasBaseline: boolean): string {
  const [lines, ...others] = metrics.map((metric) => METRIC_TITLES[metric]);
  return table("files", ["Name", lines, ...(hasBaseline ? ["Change"] : []), "Missed", ...others], rows);
}

export function fileRow(metrics: Metric[], link: string, totals: Totals, before?: Totals): string {
  const [lines, ...others] = metrics.map((metric) => tallyCell(totals[metric]));
  const moved = before ? changeCell(before.lines, totals.lines) : "";
  const missed = numberCell(totals.lines.total - totals.lines.covered);
  return `<tr><th scope="row">${link}</th>${lines}${moved}${missed}${others.join("")}</tr>`;
}
