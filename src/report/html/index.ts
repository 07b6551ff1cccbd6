/** The pages as files: a top page, and beside or below it one for each source, folder and view. */
import { Lock } from "../../gcda/journal/lock.js";
import { readAsset } from "../../io/installed.js";
import { basename, join } from "../../io/paths.js";
import { writeWhole } from "../../io/write.js";
import { ByteWriter } from "../byte-writer.js";
import { refuseForeignPage } from "../foreign-page.js";
import type { FolderFormat, Report } from "../format.js";
import { DOCUMENT_END, documentStart, type Page, scriptsOf, writeBody } from "./frame.js";
import { folderPage, searchIndex } from "./listing.js";
import { type Addresses, SEARCH_INDEX, STYLE_SHEET, TEST_NAMES, TOP_PAGE } from "./names.js";
import { fileNameOf, type Layout, PageFolder } from "./page-folder.js";
import { pagesBelowTop } from "./pages.js";
import { readAhead } from "./read-ahead.js";
import { type Site, siteOf } from "./site.js";
import { testNamesScript } from "./test-lists.js";

export const html: FolderFormat = {
  folderName: ".",
  async write(report, folder) {
    const topPage = join(folder, TOP_PAGE);
    refuseForeignPage(topPage);
    return writePages(report, { topPage, subfolder: "pages", prefix: "" });
  },
};

/** Writes the top page to `topPage`, and the others beside it under names that start as its name does. */
export function writePagesAt(report: Report, topPage: string): Promise<string> {
  return writePages(report, {
    topPage,
    subfolder: "",
    prefix: `${basename(topPage).replace(/\.html?$/i, "")}.`,
  });
}

async function writePages(report: Report, layout: Layout): Promise<string> {
  const { root, textFolders, files } = report.coverage;
  const ahead = await readAhead(
    { root, textFolders },
    files.map(({ path }) => path),
    report.jobs,
    report.sourceEncoding,
  );
  let lock: Lock | undefined;
  try {
    const site = await siteOf(report, addressesIn(layout), ahead?.take);
    // Reports into one folder take turns, or one would delete as stale the pages that the other has just written.
    lock = Lock.take({ files: [layout.topPage] });
    writeSite(site, layout, lock);
  } finally {
    lock?.release();
    ahead?.stop();
  }
  return layout.topPage;
}

function writeSite(site: Site, layout: Layout, lock: Lock): void {
  const out = new ByteWriter();
  const pages = new PageFolder(layout);
  for (const name of [STYLE_SHEET, ...scriptsOf(site)]) pages.put(name, readAsset(name));
  pages.put(SEARCH_INDEX, searchIndex(site));
  if (site.tests.size > 0) pages.put(TEST_NAMES, testNamesScript(site));
  for (const page of pagesBelowTop(site)) {
    pages.put(page.place.page, documentOf(out, site, page));
    lock.keepAlive();
  }
  // Last, so that a new top page means a whole report.
  writeWhole(layout.topPage, documentOf(out, site, folderPage(site, site.top)));
  pages.deleteStale();
}

function addressesIn(layout: Layout): Addresses {
  const { topPage, subfolder } = layout;
  const linkTo = (name: string, from: string): string => {
    const isTop = name === TOP_PAGE;
    const way = !subfolder || isTop === (from === TOP_PAGE) ? "" : isTop ? "../" : `${subfolder}/`;
    return way + encodeURIComponent((isTop ? basename(topPage) : fileNameOf(layout, name)).toWellFormed());
  };
  return {
    linkTo,
    linkInto: (page, id, from) => `${page === from ? "" : linkTo(page, from)}#${id}`,
    idIn: (_, id) => id,
  };
}

/** The bytes hold until `out` is used again. */
function documentOf(out: ByteWriter, site: Site, page: Page): Buffer {
  const link = (name: string): string => site.linkTo(name, page.place.page);
  const scripts = scriptsOf(site).map(
    (name, i) => `\n<script src="${link(name)}"${i > 0 ? " defer" : ""}></script>`,
  );
  out.text(
    documentStart(site, page.place, `<link rel="stylesheet" href="${link(STYLE_SHEET)}">${scripts.join("")}`),
  );
  writeBody(out, site, page);
  out.text(DOCUMENT_END);
  return out.take();
}
