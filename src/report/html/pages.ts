/** What a report holds besides its top page and the page of each source. */
import { changesPage } from "./changes-page.js";
import { exclusionsPage } from "./exclusions-page.js";
import type { Page } from "./frame.js";
import { functionIndex } from "./functions.js";
import { allFilesPage, fileIndex, folderPage } from "./listing.js";
import {
  CHANGES_PAGE,
  EXCLUSIONS_PAGE,
  FILE_INDEX,
  FUNCTION_INDEX,
  TEST_NAMES,
  TESTS_PAGE,
} from "./names.js";
import type { Site } from "./site.js";
import { testNamesScript } from "./test-lists.js";
import { testsPage } from "./tests-page.js";
import { entriesOf, isFolder } from "./tree.js";

export function* summaryPages(site: Site): Generator<Page> {
  for (const folder of site.top.children.flatMap(entriesOf).filter(isFolder)) yield folderPage(site, folder);
  yield allFilesPage(site);
  if (site.views.has(CHANGES_PAGE)) yield changesPage(site);
  if (site.views.has(TESTS_PAGE)) yield testsPage(site);
  if (site.views.has(EXCLUSIONS_PAGE)) yield exclusionsPage(site);
}

/**
 * The data that pages load when it is needed. Each is a script, because `file://` pages can load nothing else. The
 * sources' pages must be written first.
 */
export function* dataScripts(site: Site): Generator<[name: string, script: string]> {
  yield [FILE_INDEX, fileIndex(site)];
  yield [FUNCTION_INDEX, functionIndex(site)];
  if (site.views.has(TESTS_PAGE)) yield [TEST_NAMES, testNamesScript(site)];
}
