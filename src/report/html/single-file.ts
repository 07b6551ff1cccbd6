/**
 * All pages as one file. Each lies in a `noscript` element, which a browser with scripts keeps as text until a
 * script shows it, so that a large report opens at once. Without scripts the style sheet shows the page that
 * the address points into.
 */
import { cached } from "../../base/lists.js";
import { readAsset } from "../../io/installed.js";
import { ByteWriter } from "../byte-writer.js";
import type { FileFormat } from "../format.js";
import { DOCUMENT_END, documentStart, type Page, scriptsOf, titleOf, writeBody } from "./frame.js";
import { folderPage } from "./listing.js";
import { type Addresses, STYLE_SHEET, TOP_PAGE } from "./names.js";
import { dataScripts, summaryPages } from "./pages.js";
import { type Site, siteOf, warnOfTroubles } from "./site.js";
import { sourcePage } from "./source-page.js";

export const singleFile: FileFormat = {
  fileName: "coverage.html",
  namesTests: true,
  render: async (report) => pieces(await siteOf(report, addresses())),
};

/** Pages are numbered as they are first named, since a page's id starts that of each of its lines. */
function addresses(): Addresses {
  const ids = new Map([[TOP_PAGE, "p0"]]);
  const idOf = (page: string): string => cached(ids, page, () => `p${ids.size}`);
  const idIn = (page: string, id: string): string => `${idOf(page)}-${id}`;
  return { idIn, linkTo: (page) => `#${idOf(page)}`, linkInto: (page, id) => `#${idIn(page, id)}` };
}

function* pieces(site: Site): Generator<string | Uint8Array> {
  const code = [...scriptsOf(site), "tsgcov-single.js"].map((name) => readAsset(name).toString());
  yield documentStart(
    site,
    site.top,
    `<style>\n${readAsset(STYLE_SHEET).toString()}</style>${code.map(scriptElement).join("")}`,
  );
  const out = new ByteWriter();
  for (const page of allPages(site)) {
    const id = site.linkTo(page.place.page, TOP_PAGE).slice(1);
    out.text(
      `<noscript data-page="${id}" data-title="${titleOf(site, page.place)}"><div class="page" id="${id}">\n`,
    );
    writeBody(out, site, page);
    out.text("</div></noscript>\n");
    yield out.take();
  }
  // Within a script, a name that holds "</script>" would end it.
  for (const [, data] of dataScripts(site)) yield scriptElement(data.replaceAll("<", "\\u003c"));
  yield DOCUMENT_END;
  warnOfTroubles(site);
}

function scriptElement(code: string): string {
  return `\n<script>\n${code}</script>`;
}

function* allPages(site: Site): Generator<Page> {
  yield folderPage(site, site.top);
  const { files } = site;
  for (const [done, entry] of files.entries()) {
    site.report.onProgress?.(done, files.length);
    yield sourcePage(site, entry);
  }
  yield* summaryPages(site);
}
