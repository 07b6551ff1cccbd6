import { type Dirent, readdirSync, unlinkSync, writeFileSync } from "node:fs";
import { errorCode, FileError, isMissing } from "../../io/errors.js";
import { makeFolder } from "../../io/folders.js";
import { dirname, join } from "../../io/paths.js";
import { diskPath, readBytes } from "../../io/read.js";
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
  /** All that the folder held at the start. */
  private readonly present: Set<string>;
  /** Those of its files that are named like our pages, and have not been put again. */
  private readonly earlier: Set<string>;
  private isMade = false;

  constructor(private readonly layout: Layout) {
    const { topPage, subfolder, prefix } = layout;
    this.path = join(dirname(topPage), subfolder);
    const isOurs = (name: string): boolean =>
      name.startsWith(prefix) && isPageName(name.slice(prefix.length));
    const entries = entriesIn(this.path);
    this.present = new Set(entries.map(({ name }) => name));
    this.earlier = new Set(
      entries.flatMap((entry) => (entry.isFile() && isOurs(entry.name) ? entry.name : [])),
    );
  }

  /** Writes in place, which takes half the system calls of `writeWhole`: a report is whole once its top page is. */
  put(page: string, content: string | Uint8Array): void {
    const name = fileNameOf(this.layout, page);
    const path = join(this.path, name);
    this.earlier.delete(name);
    try {
      if (!this.isMade) makeFolder(this.path);
      this.isMade = true;
      // Anything of this name is removed first, so that no link is followed. ext4 would also flush a file
      // that is written over, which would make a rerun the slower one.
      if (this.present.has(name)) this.delete(name);
      writeFileSync(diskPath(path), content);
    } catch (error) {
      throw error instanceof FileError ? error : new FileError(path, "write", error);
    }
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
      unlinkSync(diskPath(join(this.path, name)));
    } catch (error) {
      if (errorCode(error) !== "ENOENT") throw new FileError(join(this.path, name), "delete", error);
    }
  }
}

function entriesIn(folder: string): Dirent[] {
  try {
    return readdirSync(diskPath(folder), { withFileTypes: true });
  } catch (error) {
    // A file in the folder's place is reported by the first write.
    if (isMissing(error)) return [];
    throw new FileError(folder, "read", error);
  }
}
