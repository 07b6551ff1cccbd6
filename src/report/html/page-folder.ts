import { readdirSync, unlinkSync } from "node:fs";
import { join } from "../../io/paths.js";
import { errorCode, FileError } from "../../io/errors.js";
import { readBytes } from "../../io/read.js";
import { writeWhole } from "../../io/write.js";
import { PAGE_START } from "./frame.js";
import { isPageName } from "./names.js";

/** The folder of pages, which may hold those of an earlier run, and other people's files. */
export class PageFolder {
  private readonly earlier: Set<string>;

  constructor(private readonly path: string) {
    this.earlier = new Set(filesIn(path).filter(isPageName));
  }

  put(name: string, text: string): void {
    // ext4 flushes a file that is renamed over another, which would make a rerun the slower one.
    if (this.earlier.delete(name)) this.delete(name);
    writeWhole(join(this.path, name), Buffer.from(text));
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
