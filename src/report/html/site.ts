/** What the pages of a report share. */
import { compareText } from "../../base/lists.js";
import { type TextScope, withheldWarning } from "../../build/project-text.js";
import type { Coverage } from "../../coverage/model.js";
import { metricsIn, type Tally } from "../../coverage/totals.js";
import type { Demangle } from "../../io/demangle.js";
import { packageVersion } from "../../io/installed.js";
import { fileResolver } from "../../io/resolved.js";
import { readableNames, symbolsOf } from "../../source/names/readable.js";
import type { Report } from "../format.js";
import { type FigureStyle, tallyCells } from "./figures.js";
import {
  type Addresses,
  ALL_FILES_PAGE,
  CHANGES_PAGE,
  EXCLUSIONS_PAGE,
  TESTS_PAGE,
  TOP_PAGE,
} from "./names.js";
import { buildTree, type FileEntry, filesOf, type FolderEntry } from "./tree.js";

/** What a source's page needs to know of the whole report. It is plain data, so that another thread can have it. */
export interface SiteFacts extends FigureStyle {
  /** How the title of each page ends. */
  title: string;
  time: Date;
  version: string;
  /** The label of each page that the header leads to. */
  views: Map<string, string>;
  /** Each test's position among all names in order. Empty without test records. */
  tests: Map<string, number>;
  textScope: TextScope;
  sourceEncoding: string | undefined;
}

/** What is learned as the sources' pages are written. */
export interface PageFindings {
  /** The paths of the sources whose text may not be shown. */
  withheld: string[];
  /** The paths of those that are not in the encoding that they were read in. */
  garbled: string[];
  /** By page, a source's entry in the index of functions. */
  functions: Map<string, string>;
}

/** All that it takes to write a source's page, on any thread. */
export interface PageContext extends SiteFacts, Addresses {
  tallyCellBytes: (tally: Tally) => Uint8Array;
  demangle: Demangle;
  resolveFile: (path: string) => string | undefined;
  findings: PageFindings;
}

/** With the whole report, for the pages that sum it up. */
export interface Site extends PageContext {
  facts: SiteFacts;
  report: Report;
  top: FolderEntry;
  /** All that lie below `top`, sorted by path. */
  files: FileEntry[];
  /**
   * By page, the cells of an entry's row. A file is listed three times: in its folder, among all files, and for the
   * search.
   */
  entryCells: Map<string, string>;
}

export async function siteOf(report: Report, addresses: Addresses): Promise<Site> {
  const top = buildTree(report);
  if (report.title) top.name = report.title;
  const facts = factsOf(report, top);
  const demangle = await readableNames(symbolsOf(report.coverage.files));
  const files = filesOf(top).sort((a, b) => compareText(a.path, b.path));
  return { ...pageContext(facts, addresses, demangle), facts, report, top, files, entryCells: new Map() };
}

export function pageContext(facts: SiteFacts, addresses: Addresses, demangle: Demangle): PageContext {
  const findings: PageFindings = { withheld: [], garbled: [], functions: new Map() };
  return {
    ...facts,
    ...addresses,
    tallyCellBytes: tallyCells(facts.colorLimits),
    demangle,
    resolveFile: fileResolver(),
    findings,
  };
}

function factsOf(report: Report, { name, totals }: FolderEntry): SiteFacts {
  const { coverage, time, colorLimits, sourceEncoding } = report;
  const tests = testNumbers(coverage);
  const views = new Map<string, string>().set(TOP_PAGE, "Overview").set(ALL_FILES_PAGE, "All files");
  if (report.changes || report.comparison) views.set(CHANGES_PAGE, "Changes");
  if (tests.size > 0) views.set(TESTS_PAGE, "Tests");
  if (coverage.files.some(({ exclusions }) => exclusions?.length)) views.set(EXCLUSIONS_PAGE, "Exclusions");
  return {
    title: report.title || `${name} coverage`,
    time,
    version: packageVersion(),
    views,
    metrics: metricsIn(totals).filter((metric) => metric !== "branches" || totals.branches.total > 0),
    colorLimits,
    tests,
    textScope: { root: coverage.root, textFolders: coverage.textFolders },
    sourceEncoding,
  };
}

function testNumbers({ files, tests: suite = [] }: Coverage): Map<string, number> {
  const names = new Set(suite.map(({ name }) => name));
  for (const { tests } of files) tests?.names.forEach((name) => names.add(name));
  return new Map([...names].sort(compareText).map((name, number) => [name, number]));
}

/** To be called once all pages are written. */
export function warnOfTroubles({ findings, report, sourceEncoding = "utf-8" }: Site): void {
  const [withheld, garbled] = [findings.withheld, findings.garbled].map((paths) =>
    [...new Set(paths)].sort(compareText),
  );
  if (withheld.length > 0) report.onWarning?.(withheldWarning(withheld));
  if (garbled.length > 0)
    report.onWarning?.(
      `${garbled[0]} is not valid ${sourceEncoding.toUpperCase()}, so the pages show some of its characters as \ufffd. Name the encoding of the sources, as in --source-encoding windows-1252.`,
    );
}
