import { createHash } from "node:crypto";
import { encodeName } from "../../wire/text.js";

/** The page to open first. It alone lies in the output folder itself. */
export const TOP_PAGE = "index.html";

/** Holds every other file, side by side, so that no source path decides where anything is written. */
export const PAGES_FOLDER = "pages";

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
export const SEARCH_INDEX = "tsgcov-files.js";

/** The address of a page or an asset, as seen from the page `from`. */
export function linkTo(name: string, from: string): string {
  if (from === TOP_PAGE) return name === TOP_PAGE ? name : `${PAGES_FOLDER}/${name}`;
  return name === TOP_PAGE ? `../${name}` : name;
}
