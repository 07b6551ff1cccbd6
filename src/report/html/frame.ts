/** What surrounds the content of every page. */
import type { ByteWriter } from "../byte-writer.js";
import { escapeMarkup } from "../markup.js";
import { type PagePlace, TESTS_PAGE } from "./names.js";
import type { PageContext } from "./site.js";

export interface Page {
  place: PagePlace;
  /** Writes what lies between the page's header and its footer. */
  write(out: ByteWriter): void;
}

/** How every page begins, by which a later run knows its own files. */
export const PAGE_START = '<!doctype html>\n<html lang="en" data-generator="tsgcov">\n';

export const DOCUMENT_END = "</body>\n</html>\n";

/**
 * The scripts among the assets that a report needs. The first sets the theme, so it must run before anything is drawn.
 */
export function scriptsOf({ views }: PageContext): string[] {
  const names = [
    "page",
    "history",
    "tables",
    "search",
    "misses",
    ...(views.has(TESTS_PAGE) ? ["tests"] : []),
  ];
  return names.map((name) => `tsgcov-${name}.js`);
}

/** As HTML. */
export function titleOf({ title }: PageContext, { name, parent }: PagePlace): string {
  return escapeMarkup(parent ? `${name} - ${title}` : title);
}

/** A document up to its body. `assets` is the HTML of its styles and scripts. */
export function documentStart(site: PageContext, place: PagePlace, assets: string): string {
  return `${PAGE_START}<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${titleOf(site, place)}</title>
${assets}
</head>
<body>
`;
}

/** A page's header, content and footer. */
export function writeBody(out: ByteWriter, site: PageContext, page: Page): void {
  const { place } = page;
  const time = site.time.toISOString();
  out.text(`<header>
<nav class="trail" aria-label="Folders above">${trail(site, place)}<h1>${escapeMarkup(place.name)}</h1></nav>
<nav class="views" aria-label="Views">${views(site, place)}</nav>
<button type="button" id="theme" class="scripted" aria-label="Switch between light and dark" title="Light or dark"></button>
</header>
<main>
`);
  page.write(out);
  out.text(`
</main>
<footer>tsgcov ${site.version} &middot; <time datetime="${time}">${time.slice(0, 16).replace("T", " ")} UTC</time></footer>
`);
}

function trail(site: PageContext, { page, parent }: PagePlace): string {
  let links = "";
  for (let folder = parent; folder; folder = folder.parent) {
    const key = folder === parent ? ' data-keys="u"' : "";
    links = `<a href="${site.linkTo(folder.page, page)}"${key}>${escapeMarkup(folder.name)}</a>${links}`;
  }
  return links;
}

function views(site: PageContext, { page }: PagePlace): string {
  let links = "";
  for (const [target, label] of site.views)
    links += `<a href="${site.linkTo(target, page)}"${target === page ? ' aria-current="page"' : ""}>${label}</a>`;
  return links;
}
