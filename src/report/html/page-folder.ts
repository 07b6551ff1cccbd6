import { readdirSync, unlinkSync } from "node:fs";
import { errorCode, FileError } from "../../io/errors.js";
import { dirname, join } from "../../io/paths.js";
import type { Content } from "../../io/pieces.js";
import { readBytes } from "../../io/read.js";
import { writeWhole } from "../../io/write.js";
import { PAGE_START } from "./frame.js";
import { isPageName, STYLE_SHEET } from "./names.js";

/** Where the files of a report go. All but the top page lie side by side, so no source path decides where. */
export interface Layout {
  /** The path of the top page. */
  topPage: string;
  /** The folder of the other files, from the top page's; empty for that folder itself. */
  subfolder: string;
  /** How the name of each other file starts, which keeps reports in one folder apart. */
  prefix: string;
}

/** The file that holds a page or an asset. Scripts that were written for gcovr look for NAME.css beside NAME.html. */
export function fileNameOf({ prefix }: Layout, name: string): string {
  return prefix && name === STYLE_SHEET ? `${prefix}css` : prefix + name;
}

/** The folder of pages, which may hold those of an earlier run, and other people's files. */
export class PageFolder {
  private readonly path: string;
  private readonly earlier: Set<string>;

  constructor(private readonly layout: Layout) {
    const { topPage, subfolder, prefix } = layout;
    this.path = join(dirname(topPage), subfolder);
    const isOurs = (name: string): boolean =>
      name.startsWith(prefix) && isPageName(name.slice(prefix.length));
    this.earlier = new Set(filesIn(this.path).filter(isOurs));
  }

  put(page: string, content: Content): void {
    const name = fileNameOf(this.layout, page);
    // ext4 flushes a file that is renamed over another, which would make a rerun the slower one.
    if (this.earlier.delete(name)) this.delete(name);
    writeWhole(join(this.path, name), content);
  }

  /** Deletes the earlier pages that were not put again. A page has both our kind of name and our first lines. */
  deleteStale(): void {
    for (const name of this.earlier) {
      const start = readBytes(join(this.path, name)).toString("latin1", 0, PAGE_START.length);
      if (start === PAGE_START) this.delete(name);
    }
  }

  private delete(name: string): void {
    try {
      unlinkSync(join(this.path, name));
    } catch (error) {
      if (errorCode(error) !== "ENOENT") throw new FileError(join(this.path, name), "delete", error);
    }
  }
}

function filesIn(folder: string): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    return entries.filter((entry) => entry.isFile()).map(({ name }) => name);
  } catch (error) {
    // A file in the folder's place is reported by the first write.
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return [];
    throw new FileError(folder, "read", error);
  }
}
