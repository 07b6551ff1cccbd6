import type { FileCoverage } from "../../coverage/model.js";
import { type Changes, patchCoverage } from "../../coverage/patch.js";
import { totalsOf } from "../../coverage/totals.js";
import type { ByteWriter } from "../byte-writer.js";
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
import { filesOf } from "./tree.js";

/** Unchanged lines shown on each side of a change, as in a unified diff. */
const CONTEXT = 3;

/** The changed lines of every file, and the coverage of those lines alone. */
export function changesPage(site: Site, changes: Changes): Page {
  const place = { page: CHANGES_PAGE, name: "Changed lines", parent: site.top };
  return {
    place,
    write: (out) => writeChanges(out, site, patchCoverage(site.report.coverage, changes).files),
  };
}

function writeChanges(out: ByteWriter, site: Site, patch: FileCoverage[]): void {
  if (patch.length === 0)
    return out.text('<p class="panel empty">The diff changes no line of code in this report.</p>');
  const entries = new Map(filesOf(site.top).map((entry) => [entry.file.path, entry]));
  const files = patch.map(({ path }) => annotate(site, entries.get(path)!, true));
  const tableRows = patch.map((file, i) => {
    const link = `<a class="file" href="${site.linkInto(CHANGES_PAGE, `F${i}`, CHANGES_PAGE)}">${escapeMarkup(file.path)}</a>`;
    return fileRow(link, figureCells(site, totalsOf([file])));
  });
  out.text(`${cards(site, totalsOf(patch))}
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
