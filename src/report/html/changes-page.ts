import type { FileCoverage } from "../../coverage/model.js";
import { type Changes, patchCoverage } from "../../coverage/patch.js";
import { totalsOf } from "../../coverage/totals.js";
import type { Report } from "../format.js";
import { escapeMarkup } from "../markup.js";
import { cards } from "./figures.js";
import { frame, type Site } from "./frame.js";
import { fileRow, fileTable } from "./listing.js";
import { missBar } from "./misses.js";
import { CHANGES_PAGE } from "./names.js";
import { annotate, renderRows, type Row, sourceNotice } from "./rows.js";
import { filesOf } from "./tree.js";

/** Unchanged lines shown on each side of a change, as in a unified diff. */
const CONTEXT = 3;

/** The changed lines of every file, and the coverage of those lines alone. */
export function changesPage(site: Site, { coverage }: Report, changes: Changes): string {
  const place = { page: CHANGES_PAGE, name: "Changed lines", parent: site.top };
  const patch = patchCoverage(coverage, changes).files;
  if (patch.length === 0) {
    return frame(site, place, '<p class="panel empty">The diff changes no line of code in this report.</p>');
  }
  const entries = new Map(filesOf(site.top).map((entry) => [entry.file.path, entry]));
  const changedRows: Row[][] = [];
  const sections = patch.map(({ path }, i) => {
    const { file, page } = entries.get(path)!;
    const annotated = annotate(coverage.root, file, changes.get(path));
    changedRows.push(annotated.rows.filter(({ changed }) => changed));
    const hunks = hunksOf(annotated.rows).map((hunk) => renderRows(annotated, hunk, `F${i}L`, page));
    return `<h2 id="F${i}"><a href="${page}">${escapeMarkup(path)}</a></h2>${sourceNotice(annotated)}${hunks.join("")}`;
  });
  const tableRow = (file: FileCoverage, i: number): string =>
    fileRow(site.metrics, `<a class="file" href="#F${i}">${escapeMarkup(file.path)}</a>`, totalsOf([file]));
  const content = `${cards(site.metrics, totalsOf(patch))}
<section class="panel" aria-label="Changed files">${fileTable(site.metrics, patch.map(tableRow), false)}</section>
<section class="panel" aria-label="Changed lines">
${missBar(changedRows.flat())}
${sections.join("\n")}
</section>`;
  return frame(site, place, content);
}

/** The runs of rows around changes. Unchanged rows lose their counts, as they are not what is being judged. */
function hunksOf(rows: Row[]): Row[][] {
  const hunks: Row[][] = [];
  let previous = -Infinity;
  rows.forEach((row, i) => {
    const near = rows.slice(Math.max(0, i - CONTEXT), i + CONTEXT + 1);
    if (!near.some(({ changed, line }) => changed && Math.abs(line - row.line) <= CONTEXT)) return;
    if (i > previous + 1) hunks.push([]);
    previous = i;
    hunks[hunks.length - 1].push(row.changed ? row : { ...row, facts: undefined, state: undefined });
  });
  return hunks;
}
