import type { Metric } from "../../coverage/totals.js";
import { escapeMarkup } from "../markup.js";
import { ALL_FILES_PAGE, CHANGES_PAGE, linkTo, TOP_PAGE } from "./names.js";
import type { FolderEntry } from "./tree.js";

/** What all pages of a report share. */
export interface Site {
  top: FolderEntry;
  metrics: Metric[];
  hasChanges: boolean;
  time: Date;
  version: string;
}

/** Where a page lies: its file, its heading, and the folder above it. */
export interface Place {
  page: string;
  name: string;
  parent: FolderEntry | undefined;
}

/** How every page begins, by which a later run knows its own files. */
export const PAGE_START = '<!doctype html>\n<html lang="en" data-generator="tsgcov">\n';

export const STYLE_SHEET = "tsgcov.css";
export const SCRIPTS = ["tsgcov-page.js", "tsgcov-tables.js", "tsgcov-misses.js"];

/** A whole page around `content`. */
export function frame(site: Site, place: Place, content: string): string {
  const link = (name: string): string => linkTo(name, place.page);
  const title = place.parent ? `${place.name} - ${site.top.name}` : place.name;
  const time = site.time.toISOString();
  // The first script sets the theme, so it must run before anything is drawn.
  const scripts = SCRIPTS.map((name, i) => `<script src="${link(name)}"${i ? " defer" : ""}></script>`);
  return `${PAGE_START}<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeMarkup(title)} coverage</title>
<link rel="stylesheet" href="${link(STYLE_SHEET)}">
${scripts.join("\n")}
</head>
<body>
<header>
<nav class="trail" aria-label="Folders above">${trail(place)}<h1>${escapeMarkup(place.name)}</h1></nav>
<nav class="views" aria-label="Views">${views(site, place)}</nav>
<button type="button" id="theme" class="scripted" aria-label="Switch between light and dark" title="Light or dark"></button>
</header>
<main>
${content}
</main>
<footer>tsgcov ${site.version} &middot; <time datetime="${time}">${time.slice(0, 16).replace("T", " ")} UTC</time></footer>
</body>
</html>
`;
}

function trail({ page, parent }: Place): string {
  let links = "";
  for (let folder = parent; folder; folder = folder.parent) {
    const key = folder === parent ? ' data-keys="u"' : "";
    links = `<a href="${linkTo(folder.page, page)}"${key}>${escapeMarkup(folder.name)}</a>${links}`;
  }
  return links;
}

function views({ hasChanges }: Site, { page }: Place): string {
  const view = (target: string, label: string): string =>
    `<a href="${linkTo(target, page)}"${target === page ? ' aria-current="page"' : ""}>${label}</a>`;
  const changes = hasChanges ? view(CHANGES_PAGE, "Changes") : "";
  return view(TOP_PAGE, "Overview") + view(ALL_FILES_PAGE, "All files") + changes;
}
