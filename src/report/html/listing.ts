/** The pages that list files: one for each folder, and one for all files. */
import { cached } from "../../base/lists.js";
import { counted, withCommas } from "../../base/words.js";
import type { Totals } from "../../coverage/totals.js";
import { escapeMarkup } from "../markup.js";
import { METRIC_TITLES } from "../words.js";
import {
  cards,
  changeCell,
  EMPTY_CELL,
  tableRow,
  numberCell,
  searchBar,
  table,
  tallyCell,
} from "./figures.js";
import type { Page } from "./frame.js";
import { ALL_FILES_PAGE, FILE_INDEX, FUNCTION_INDEX } from "./names.js";
import type { Site } from "./site.js";
import { filesOf, type FolderEntry, isFolder, type TreeEntry } from "./tree.js";

export function folderPage(site: Site, folder: FolderEntry): Page {
  const rows = folder.children.map((entry) => entryRow(site, entry, entry.name, folder.page));
  const deeper = folder.children.some(isFolder)
    ? ` data-files="${site.linkTo(FILE_INDEX, folder.page)}"`
    : "";
  return { place: folder, write: (out) => out.text(listing(site, folder, rows, folder.page, deeper)) };
}

export function allFilesPage(site: Site): Page {
  const place = { page: ALL_FILES_PAGE, name: "All files", parent: site.top };
  const rows = site.files.map((entry) => entryRow(site, entry, entry.path, ALL_FILES_PAGE));
  return { place, write: (out) => out.text(listing(site, site.top, rows, ALL_FILES_PAGE)) };
}

/** Every file's row, for a search below a folder. */
export function fileIndex(site: Site): string {
  const rows = site.files.map((entry) => {
    return JSON.stringify([entry.path, entryRow(site, entry, entry.path, ALL_FILES_PAGE)]);
  });
  return `window.tsgcovFiles = [\n${rows.join(",\n")}\n];\n`;
}

/** An empty table, which the page's script fills with the functions that a search finds. */
const FOUND_FUNCTIONS = table("functions", ["Function", "Calls"], []).replace("<table", "<table hidden");

/** `deeper` is the attribute that leads the search to the files of the folders below. */
function listing(site: Site, folder: FolderEntry, rows: string[], page: string, deeper = ""): string {
  const files = filesOf(folder);
  const uncompiled = uncompiledIn(folder);
  const remark = uncompiled > 0 ? `, ${withCommas(uncompiled)} with code that was never compiled` : "";
  const indexes = `${deeper} data-functions="${site.linkTo(FUNCTION_INDEX, page)}" data-folder="${escapeMarkup(folder.path)}"`;
  return `${cards(site, folder.totals, folder.before)}
<section class="panel" aria-label="Files">
${searchBar("a file or function", counted(files.length, "file") + remark, indexes)}
${fileTable(site, rows, folder.before !== undefined)}
${FOUND_FUNCTIONS}
</section>`;
}

function entryRow(site: Site, entry: TreeEntry, name: string, from: string): string {
  const [kind, slash] = isFolder(entry) ? ["folder", "/"] : ["file", ""];
  const link = `<a class="${kind}" href="${site.linkTo(entry.page, from)}">${escapeMarkup(name)}${slash}</a>`;
  const cells = cached(site.entryCells, entry.page, () => figureCells(site, entry.totals, entry.before));
  return tableRow(link + uncompiledRemark(entry), cells);
}

/** How many of the files at any depth have code that was never compiled. */
function uncompiledIn(folder: FolderEntry): number {
  return filesOf(folder).filter(({ uncompiled }) => uncompiled).length;
}

function uncompiledRemark(entry: TreeEntry): string {
  if (isFolder(entry)) {
    const files = uncompiledIn(entry);
    return files > 0 ? `<small>code never compiled in ${counted(files, "file")}</small>` : "";
  }
  if (!entry.uncompiled) return "";
  const { whole, functions } = entry.uncompiled;
  return `<small>${whole ? "" : `${counted(functions.length, "function")} `}never compiled</small>`;
}

export function fileTable({ metrics }: Site, rows: string[], hasBaseline: boolean): string {
  const [lines, ...others] = metrics.map((metric) => METRIC_TITLES[metric]);
  return table("files", ["Name", lines, ...(hasBaseline ? ["Change"] : []), "Missed", ...others], rows);
}

export function figureCells({ metrics, colorLimits }: Site, totals: Totals, before?: Totals): string {
  const [lines, ...others] = metrics.map((metric) => tallyCell(totals[metric], colorLimits));
  const moved = before ? changeCell(before.lines, totals.lines) : "";
  const missed = totals.lines.total > 0 ? numberCell(totals.lines.total - totals.lines.covered) : EMPTY_CELL;
  return [lines, moved, missed, ...others].join("");
}
