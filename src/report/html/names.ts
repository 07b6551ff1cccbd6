import { createHash } from "node:crypto";
import { encodeName } from "../../base/byte-names.js";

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

export const STYLE_SHEET = "tsgcov.css";
export const SEARCH_INDEX = "tsgcov-files.js";
export const TEST_NAMES = "tsgcov-test-names.js";

/** How the pages of a report reach each other, which depends on whether each is a file. */
export interface Addresses {
  /** The address of a page or an asset, as seen from the page `from`. */
  linkTo(name: string, from: string): string;
  /** The address of the element `id` of a page. */
  linkInto(page: string, id: string, from: string): string;
  /** What the element `id` of a page is called in the HTML. */
  idIn(page: string, id: string): string;
}

/** Which page rows are written on, and how their ids start there. The page of changes holds those of many files. */
export interface Scope {
  page: string;
  idPrefix: string;
}
