/** The folder of pages, which may hold those of an earlier run, and other people's files. */
import { closeSync, ftruncateSync, lstatSync, openSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { TsgcovError } from "../../base/error.js";
import { FileError } from "../../io/errors.js";
import { makeFolder } from "../../io/folders.js";
import { limitGarbage } from "../../io/heap.js";
import { basename, dirname, join } from "../../io/paths.js";
import { diskPath, readStart } from "../../io/read.js";
import { ByteWriter } from "../byte-writer.js";
import { DOCUMENT_END, documentStart, type Page, PAGE_START, scriptsOf, writeBody } from "./frame.js";
import { type Addresses, isPageName, STYLE_SHEET, TOP_PAGE } from "./names.js";
import type { PageContext } from "./site.js";

/** Where the files of a report go. All but the top page lie side by side, so no source path decides where. */
export interface PageLayout {
  /** The path of the top page. */
  topPage: string;
  /** The folder of the other files, from the top page's; empty for that folder itself. */
  subfolder: string;
  /** How the name of each other file starts, which keeps reports in one folder apart. */
  prefix: string;
}

function folderOf({ topPage, subfolder }: PageLayout): string {
  return join(dirname(topPage), subfolder);
}

/** The file that holds a page or an asset. Scripts that were written for gcovr look for NAME.css beside NAME.html. */
function fileNameOf({ prefix }: PageLayout, name: string): string {
  return prefix && name === STYLE_SHEET ? `${prefix}css` : prefix + name;
}

export function addressesIn(layout: PageLayout): Addresses {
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

/** Makes the folder, and gives the pages in it that an earlier run may have written. */
export function prepareFolder(layout: PageLayout): Set<string> {
  const { subfolder, prefix } = layout;
  const folder = folderOf(layout);
  const entries = onFile(folder, "write", (path) => {
    makeFolder(folder);
    if (subfolder && lstatSync(path).isSymbolicLink()) return undefined;
    return readdirSync(path, { withFileTypes: true });
  });
  if (!entries) throw new TsgcovError(`${folder} is a link, so the pages would land elsewhere. Delete it.`);
  const files = entries.filter((entry) => entry.isFile() && entry.name.startsWith(prefix));
  return new Set(files.map(({ name }) => name.slice(prefix.length)).filter(isPageName));
}

/** Deletes those of the files that are our pages. A page has both our kind of name and our first lines. */
export function deleteStale(layout: PageLayout, pages: Iterable<string>): void {
  for (const page of pages) {
    const file = join(folderOf(layout), fileNameOf(layout, page));
    if (readStart(file, PAGE_START.length).toString("latin1") === PAGE_START)
      onFile(file, "delete", (path) => rmSync(path, { force: true }));
  }
}

/** Writes into a prepared folder. Each thread has its own. */
export class PageWriter {
  private readonly out = new ByteWriter();

  constructor(
    private readonly layout: PageLayout,
    private readonly context: PageContext,
  ) {}

  putPage(page: Page): void {
    this.putFile(page.place.page, this.documentOf(page));
    limitGarbage();
  }

  /** Writes in place, which takes half the system calls of `writeWhole`: a report is whole once its top page is. */
  putFile(name: string, content: string | Buffer): void {
    const file = join(folderOf(this.layout), fileNameOf(this.layout, name));
    onFile(file, "write", (path) => overwrite(path, content));
  }

  /** The bytes hold until the next page. */
  documentOf(page: Page): Buffer {
    const { out, context } = this;
    const link = (name: string): string => context.linkTo(name, page.place.page);
    const scripts = scriptsOf(context).map(
      (name, i) => `\n<script src="${link(name)}"${i > 0 ? " defer" : ""}></script>`,
    );
    out.text(
      documentStart(
        context,
        page.place,
        `<link rel="stylesheet" href="${link(STYLE_SHEET)}">${scripts.join("")}`,
      ),
    );
    writeBody(out, context, page);
    out.text(DOCUMENT_END);
    return out.take();
  }
}

/**
 * An earlier page is written over and then cut to length. Deleting or emptying it first would give its blocks back to
 * the file system, which takes half as long as making the page. No link is followed, whether symbolic or hard.
 */
function overwrite(path: string | Buffer, content: string | Buffer): void {
  const old = lstatSync(path, { throwIfNoEntry: false });
  const isReused =
    old !== undefined &&
    old.isFile() &&
    old.nlink === 1 &&
    old.uid === process.getuid?.() &&
    (old.mode & OWNER_MAY_WRITE) > 0;
  if (old && !isReused) rmSync(path);
  const descriptor = openSync(path, isReused ? "r+" : "wx");
  try {
    writeFileSync(descriptor, content);
    const length = Buffer.byteLength(content);
    if (isReused && old.size > length) ftruncateSync(descriptor, length);
  } finally {
    closeSync(descriptor);
  }
}

const OWNER_MAY_WRITE = 0o200;

/** Turns the system's errors into a `FileError`. */
function onFile<T>(file: string, action: "write" | "delete", act: (path: string | Buffer) => T): T {
  try {
    return act(diskPath(file));
  } catch (error) {
    throw new FileError(file, action, error);
  }
}
