import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { FileError } from "./errors.js";
import { join } from "./paths.js";
import { realPath } from "./resolved.js";

/** A new folder in the system's temporary one. Throws a `FileError`. */
export function makeScratch(): string {
  try {
    return realPath(mkdtempSync(join(tmpdir(), "tsgcov-")));
  } catch (error) {
    throw new FileError(tmpdir(), "write", error);
  }
}

export function removeScratch(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // A program that was left running may still be writing there. That is no reason to fail the command.
  }
}
