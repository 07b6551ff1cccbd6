import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { FileError } from "../../../io/errors.js";
import { join } from "../../../io/paths.js";
import { realPath } from "../../../io/resolved.js";

/** A new temporary folder. It lies outside the build, where a report would count what an ended run left in it. */
export function makeScratch(): string {
  try {
    return realPath(mkdtempSync(join(tmpdir(), "tsgcov-run-")));
  } catch (error) {
    throw new FileError(tmpdir(), "write", error);
  }
}

export function removeScratch(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // A process that a test left behind is still writing there. That is no reason to fail the run.
  }
}
