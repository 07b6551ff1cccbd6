/** The page of one source. The source is read as its page is written, and is not kept. */
import { withCommas } from "../../base/words.js";
import type { ByteWriter } from "../byte-writer.js";
import { annotate } from "./annotate.js";
import { cards } from "./figures.js";
import type { Page } from "./frame.js";
import { writeFunctions } from "./functions.js";
import { missBar, missMap } from "./misses.js";
import { sourceNotice, writeRows } from "./rows.js";
import type { PageContext } from "./site.js";
import { testLists } from "./test-lists.js";
import type { SourceEntry } from "./tree.js";

export function sourcePage(site: PageContext, entry: SourceEntry): Page {
  return { place: entry, write: (out) => writeSource(out, site, entry) };
}

function writeSource(out: ByteWriter, site: PageContext, entry: SourceEntry): void {
  const annotated = annotate(site, entry);
  const { rows, hottest } = annotated;
  const scope = { page: entry.page, idPrefix: "" };
  const linePrefix = site.linkInto(entry.page, "L", entry.page);
  const hottestLink =
    hottest.count > 1
      ? `<a class="hottest" href="${linePrefix}${hottest.line}" data-keys="h">Hottest line: ${withCommas(hottest.count)} runs</a>`
      : "";
  out.text(`${cards(site, entry.totals, entry.before)}\n`);
  writeFunctions(out, site, entry);
  out.text(`
<section class="panel" aria-label="Source">
${missBar([rows], hottestLink)}${sourceNotice(annotated)}
`);
  writeRows(out, site, annotated, { start: 0, end: rows.length }, scope);
  out.text(`${testLists(site, entry.file.tests, rows, scope)}
</section>
${missMap(rows, linePrefix)}`);
}
