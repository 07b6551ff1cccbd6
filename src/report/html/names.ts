/** The names of the pages and their assets, and the links between them. */
import { createHash } from "node:crypto";
import { encodeName } from "../../base/byte-names.js";
import { rangeText } from "../../coverage/missing.js";
import type { LineRange } from "../../source/markers.js";

/** The page to open first. */
export const TOP_PAGE = "index.html";

/** The same for a path in every run, and valid on any file system and in a URL as it is. */
export function pageName(kind: "file" | "folder" | "view", path: string): string {
  const hint = path
    .slice(path.lastIndexOf("/") + 1)
    .replace(/[^\w-]+/g, "-")
    // GitHub Pages leaves out names that start with an underscore.
    .replace(/^[_-]+/, "")
    .slice(0, 60);
  const hash = createHash("sha256")
    .update(encodeName(`${kind}:${path}`))
    .digest("hex");
  return `${hint || kind}-${hash.slice(0, 12)}.html`;
}

export function isPageName(name: string): boolean {
  return /^[\w-]+-[\da-f]{12}\.html$/.test(name);
}

export const ALL_FILES_PAGE = pageName("view", "all-files");
export const CHANGES_PAGE = pageName("view", "changes");
export const TESTS_PAGE = pageName("view", "tests");
export const EXCLUSIONS_PAGE = pageName("view", "exclusions");

export const STYLE_SHEET = "tsgcov.css";
export const FILE_INDEX = "tsgcov-files.js";
export const FUNCTION_INDEX = "tsgcov-functions.js";
export const TEST_NAMES = "tsgcov-test-names.js";

/** Where a page lies: its file, its heading, and the folder above it. */
export interface PagePlace {
  page: string;
  name: string;
  parent: PagePlace | undefined;
}

/** How the pages of a report reach each other, which depends on whether each is a file. */
export interface Addresses {
  /** The address of a page or an asset, as seen from the page `from`. */
  linkTo(name: string, from: string): string;
  /** The address of the element `id` of a page. */
  linkInto(page: string, id: string, from: string): string;
  /** What the element `id` of a page is called in the HTML. */
  idIn(page: string, id: string): string;
}

/** Runs of lines, as "3, 7-12", each a link into a source's page if there is one. */
export function lineLinks(
  addresses: Addresses,
  page: string | undefined,
  runs: readonly LineRange[],
  from: string,
): string {
  const link = (run: LineRange): string =>
    `<a href="${addresses.linkInto(page!, `L${run[0]}`, from)}">${rangeText(run)}</a>`;
  return runs.map(page ? link : rangeText).join(", ");
}

/** Which page rows are written on, and how their ids start there. The page of changes holds those of many files. */
export interface RowScope {
  page: string;
  idPrefix: string;
}
