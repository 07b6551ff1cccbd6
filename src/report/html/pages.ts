import { changesPage } from "./changes-page.js";
import type { Page } from "./frame.js";
import { allFilesPage, folderPage } from "./listing.js";
import type { Site } from "./site.js";
import { sourcePage } from "./source-page.js";
import { testsPage } from "./tests-page.js";
import { entriesOf, filesOf, isFolder } from "./tree.js";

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
