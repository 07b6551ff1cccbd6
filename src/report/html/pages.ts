import { grouped } from "../../base/words.js";
import type { ByteWriter } from "../byte-writer.js";
import { annotate } from "./annotate.js";
import { changesPage } from "./changes-page.js";
import { cards } from "./figures.js";
import type { Page } from "./frame.js";
import { writeFunctions } from "./functions.js";
import { allFilesPage, folderPage } from "./listing.js";
import { missBar, missMap } from "./misses.js";
import { sourceNotice, writeRows } from "./rows.js";
import type { Site } from "./site.js";
import { testLists } from "./test-lists.js";
import { testsPage } from "./tests-page.js";
import { entriesOf, type FileEntry, filesOf, isFolder } from "./tree.js";

/** Every page of a report but the top one. It tells of its progress as they are taken. */
export function* pagesBelowTop(site: Site): Generator<Page> {
  const { changes, onProgress } = site.report;
  const files = filesOf(site.top);
  for (const [done, entry] of files.entries()) {
    onProgress?.(done, files.length);
    yield sourcePage(site, entry);
  }
  for (const folder of site.top.children.flatMap(entriesOf).filter(isFolder)) yield folderPage(site, folder);
  yield allFilesPage(site);
  if (changes) yield changesPage(site, changes);
  if (site.tests.size > 0) yield testsPage(site);
}

export function sourcePage(site: Site, entry: FileEntry): Page {
  return { place: entry, write: (out) => writeSource(out, site, entry) };
}

function writeSource(out: ByteWriter, site: Site, entry: FileEntry): void {
  const annotated = annotate(site, entry);
  const { rows, hottest } = annotated;
  const scope = { page: entry.page, idPrefix: "" };
  const linePrefix = site.linkInto(entry.page, "L", entry.page);
  const hottestLink =
    hottest.count > 1
      ? `<a class="hottest" href="${linePrefix}${hottest.line}" data-keys="h">Hottest line: ${grouped(hottest.count)} runs</a>`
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
