import { type Totals, totalsOf } from "../../coverage/totals.js";
import { type Changes, patchCoverage } from "../../review/patch.js";
import type { ByteWriter } from "../byte-writer.js";
import { firstChanged } from "../changed-misses.js";
import { escapeMarkup } from "../markup.js";
import { annotate } from "./annotate.js";
import { cards } from "./figures.js";
import type { Page } from "./frame.js";
import { figureCells, fileRow, fileTable } from "./listing.js";
import { missBar } from "./misses.js";
import { CHANGES_PAGE } from "./names.js";
import type { RowRange, RowTable } from "./row-table.js";
import { sourceNotice, writeRows } from "./rows.js";
import type { Site } from "./site.js";
import { testLists } from "./test-lists.js";
import { addTotals, type FileEntry, filesOf } from "./tree.js";

/** Unchanged lines shown on each side of a change, as in a unified diff. */
const CONTEXT = 3;

/** The changed lines of every file, and the coverage of those lines alone. */
export function changesPage(site: Site, changes: Changes): Page {
  const place = { page: CHANGES_PAGE, name: "Changed lines", parent: site.top };
  return { place, write: (out) => writeChanges(out, site, changes) };
}

/** The files in which a changed line holds code, compiled or not, each with the coverage of its changed lines. */
function changedFiles(site: Site, changes: Changes): { entry: FileEntry; totals: Totals }[] {
  const patch = new Map(patchCoverage(site.report.coverage, changes).files.map((file) => [file.path, file]));
  return filesOf(site.top).flatMap((entry) => {
    const changed = changes.get(entry.file.path) ?? [];
    const measured = patch.get(entry.file.path);
    const hasUncompiled = entry.uncompiled?.functions.some((fn) => firstChanged(changed, fn) !== undefined);
    return measured || hasUncompiled ? { entry, totals: totalsOf(measured ? [measured] : []) } : [];
  });
}

function writeChanges(out: ByteWriter, site: Site, changes: Changes): void {
  const patch = changedFiles(site, changes);
  if (patch.length === 0)
    return out.text('<p class="panel empty">The diff changes no line of code in this report.</p>');
  const files = patch.map(({ entry }) => annotate(site, entry, true));
  const tableRows = patch.map(({ entry, totals }, i) => {
    const link = `<a class="file" href="${site.linkInto(CHANGES_PAGE, `F${i}`, CHANGES_PAGE)}">${escapeMarkup(entry.file.path)}</a>`;
    return fileRow(link, figureCells(site, totals));
  });
  out.text(`${cards(
    site,
    patch.reduce((sum, { totals }) => addTotals(sum, totals), totalsOf([])),
  )}
<section class="panel" aria-label="Changed files">${fileTable(site, tableRows, false)}</section>
<section class="panel" aria-label="Changed lines">
${missBar(files.map(({ rows }) => rows))}`);
  files.forEach((annotated, i) => {
    const { entry, rows } = annotated;
    const scope = { page: CHANGES_PAGE, idPrefix: `F${i}` };
    const link = `<a href="${site.linkTo(entry.page, CHANGES_PAGE)}">${escapeMarkup(entry.file.path)}</a>`;
    out.text(`\n<h2 id="${site.idIn(CHANGES_PAGE, scope.idPrefix)}">${link}</h2>${sourceNotice(annotated)}`);
    out.text(testLists(site, entry.file.tests, rows, scope));
    for (const hunk of hunksOf(rows)) writeRows(out, site, annotated, hunk, scope);
  });
  out.text("\n</section>");
}

/** The runs of rows around changes. */
function hunksOf({ changed, length, lineCount }: RowTable): RowRange[] {
  const hunks: RowRange[] = [];
  for (let row = 0; row < length; row++) {
    if (!changed[row]) continue;
    // The rows past the end of the source are not each other's neighbours.
    const [start, end] =
      row < lineCount ? [Math.max(0, row - CONTEXT), Math.min(row + CONTEXT + 1, lineCount)] : [row, row + 1];
    const last = hunks.at(-1);
    if (last && start <= last.end) last.end = end;
    else hunks.push({ start, end });
  }
  return hunks;
}
