import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { addressesIn, PageWriter, prepareFolder } from "../../../src/report/html/page-folder.js";
import { siteOf } from "../../../src/report/html/site.js";
import { PageThreads } from "../../../src/report/html/threads.js";
import { scratch } from "../../support/cli.js";
import { namedReport } from "../../support/named-report.js";
import { fileWith, functionWith } from "../../support/sample-report.js";

/** The named report, with enough files of counts alone for a second thread. `.env` is among the largest. */
function largeReport() {
  const report = namedReport({ changes: new Map([["scan.c", [2]]]) }, { ".env": "secret\n" });
  const counts = Object.fromEntries(Array.from({ length: 5000 }, (_, i) => [i + 1, i % 3]));
  const functions = [functionWith(1, 9, { _Z3maxIdET_S0_S0_: 0, _Z3maxIiET_S0_S0_: 3 })];
  const paths = [".env", ...Array.from({ length: 10 }, (_, i) => `deep/er/${i}.cc`)];
  report.coverage.files.unshift(...paths.map((path) => fileWith(path, counts, { functions })));
  return report;
}

/** With two jobs this thread takes no source at all, but waits until the other has taken every one. */
async function sourcePages(report, jobs, prepare = undefined) {
  const layout = { topPage: join(scratch(), "index.html"), subfolder: "pages", prefix: "" };
  const folder = join(layout.topPage, "../pages");
  const threads = await PageThreads.start({ ...report, jobs });
  onTestFinished(() => threads.stop());
  const site = await siteOf(report, addressesIn(layout));
  const sources = site.files;
  prepareFolder(layout);
  const expected = prepare?.(folder, sources) ?? sources.length;
  threads.offer(site, layout);
  const writer = new PageWriter(layout, site);
  if (jobs === 1) for (const page of threads.ownShare()) writer.putPage(page);
  while (readdirSync(folder).length < expected) await setTimeout(10, [...threads.meanwhile([])]);
  await threads.finish();
  const pages = readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8"));
  return { pages, findings: site.findings };
}

test("another thread writes the same pages, and tells of their functions and of the text that it withheld", async () => {
  const report = largeReport();
  const alone = await sourcePages(report, 1);
  expect(alone.findings.withheld).toEqual([".env"]);
  expect(await sourcePages(report, 2)).toEqual(alone);
});

test("a page that another thread cannot write is an error that names it", async () => {
  const blockFirst = (folder, [first]) => (
    mkdirSync(join(folder, first.page, "full"), { recursive: true }),
    2
  );
  await expect(sourcePages(largeReport(), 2, blockFirst)).rejects.toThrow(/env-\w+\.html: cannot write it/);
});
