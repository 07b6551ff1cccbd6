/** The pages as files: a top page, and beside or below it one for each source, folder and view. */
import { Lock } from "../../gcda/journal/lock.js";
import { readAsset } from "../../io/installed.js";
import { basename, join } from "../../io/paths.js";
import { writeWhole } from "../../io/write.js";
import { refuseForeignPage } from "../foreign-page.js";
import type { FolderFormat, Report } from "../format.js";
import { scriptsOf } from "./frame.js";
import { folderPage } from "./listing.js";
import { STYLE_SHEET, TOP_PAGE } from "./names.js";
import { addressesIn, deleteStale, type PageLayout, PageWriter, prepareFolder } from "./page-folder.js";
import { dataScripts, summaryPages } from "./pages.js";
import { siteOf, warnOfTroubles } from "./site.js";
import { PageThreads } from "./threads.js";

export const html: FolderFormat = {
  folderName: ".",
  namesTests: true,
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

async function writePages(report: Report, layout: PageLayout): Promise<string> {
  // First of all, so that they start up while this thread prepares.
  const threads = await PageThreads.start(report);
  let lock: Lock | undefined;
  try {
    const site = await siteOf(report, addressesIn(layout));
    // Reports into one folder take turns, or one would delete as stale the pages that the other has just written.
    lock = Lock.take({ files: [layout.topPage] });
    const earlier = prepareFolder(layout);
    const writer = new PageWriter(layout, site);
    threads.offer(site, layout);

    for (const name of [STYLE_SHEET, ...scriptsOf(site)]) writer.putFile(name, readAsset(name));
    for (const page of threads.meanwhile(summaryPages(site))) {
      writer.putPage(page);
      earlier.delete(page.place.page);
      lock.keepAlive();
    }
    for (const page of threads.ownShare()) {
      writer.putPage(page);
      lock.keepAlive();
    }
    // Made now, while the other threads may still be at work.
    const topPage = writer.documentOf(folderPage(site, site.top));
    await threads.finish();
    for (const [name, script] of dataScripts(site)) writer.putFile(name, script);

    // Last, so that a new top page means a whole report.
    writeWhole(layout.topPage, topPage);
    for (const { page } of site.files) earlier.delete(page);
    deleteStale(layout, earlier);
    warnOfTroubles(site);
  } finally {
    threads.stop();
    lock?.release();
  }
  return layout.topPage;
}
