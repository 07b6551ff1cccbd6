import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { FileError } from "../../io/errors.js";
import { readBytes } from "../../io/read.js";
import { PAGE_START } from "./frame.js";
import { isPageName } from "./names.js";

/** Deletes the pages of earlier runs. A file must have both our kind of name and our first lines to be one. */
export function deleteStalePages(folder: string, current: Set<string>): void {
  let path = folder;
  try {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (!entry.isFile() || !isPageName(entry.name) || current.has(entry.name)) continue;
      path = join(folder, entry.name);
      if (readBytes(path).toString("latin1", 0, PAGE_START.length) === PAGE_START)
        rmSync(path, { force: true });
    }
  } catch (error) {
    throw error instanceof FileError
      ? error
      : new FileError(path, path === folder ? "read" : "delete", error);
  }
}
