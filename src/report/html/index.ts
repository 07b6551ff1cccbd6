import { join } from "../../io/paths.js";
import { metricsIn } from "../../coverage/totals.js";
import { readAsset } from "../../io/assets.js";
import { packageVersion } from "../../io/version.js";
import { writeWhole } from "../../io/write.js";
import type { FolderFormat, Report } from "../format.js";
import { functionNames } from "../function-names.js";
import { changesPage } from "./changes-page.js";
import { SCRIPTS, type Site, STYLE_SHEET } from "./frame.js";
import { allFilesPage, folderPage, searchIndex } from "./listing.js";
import { ALL_FILES_PAGE, CHANGES_PAGE, PAGES_FOLDER, SEARCH_INDEX, TOP_PAGE } from "./names.js";
import { PageFolder } from "./page-folder.js";
import { annotate } from "./rows.js";
import { sourcePage } from "./source-page.js";
import { buildTree, entriesOf, isFolder } from "./tree.js";

export const html: FolderFormat = { folderName: ".", write };

async function write(report: Report, folder: string): Promise<string> {
  const { coverage, changes, baseline, time } = report;
  const top = buildTree(coverage, baseline);
  const metrics = metricsIn(top.totals);
  const site: Site = { top, metrics, hasChanges: changes !== undefined, time, version: packageVersion() };
  const demangle = await functionNames(coverage);

  const pages = new PageFolder(join(folder, PAGES_FOLDER));
  for (const name of [STYLE_SHEET, ...SCRIPTS]) pages.put(name, readAsset(name).toString());
  const entries = top.children.flatMap(entriesOf);
  for (const [done, entry] of entries.entries()) {
    report.onProgress?.(done, entries.length);
    if (isFolder(entry)) pages.put(entry.page, folderPage(site, entry));
    else {
      const annotated = annotate(coverage.root, entry.file, changes?.get(entry.file.path));
      pages.put(entry.page, sourcePage(site, entry, annotated, demangle));
    }
  }
  pages.put(ALL_FILES_PAGE, allFilesPage(site));
  pages.put(SEARCH_INDEX, searchIndex(site));
  if (changes) pages.put(CHANGES_PAGE, changesPage(site, report, changes));

  // Last, so that a new top page means a whole report.
  const topPage = join(folder, TOP_PAGE);
  writeWhole(topPage, folderPage(site, top));
  pages.deleteStale();
  return topPage;
}
