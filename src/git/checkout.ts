import { ancestorsOf, join } from "../io/paths.js";
import { statOf } from "../io/read.js";
import { withinAny } from "../io/walk.js";
import { listFiles } from "./run.js";

/**
 * The git checkouts that are or hold the folder, nearest first. git is not asked, as it refuses a checkout that
 * another user owns.
 */
export function checkoutsAround(folder: string): string[] {
  return ancestorsOf(folder).filter((ancestor) => statOf(join(ancestor, ".git")));
}

/** Gives a test of whether git ignores a file under `folder`. Paths are absolute. */
export function ignoredUnder(folder: string): (file: string) => boolean {
  const listed = listFiles(folder, "--others", "--ignored", "--exclude-standard", "--directory");
  // A folder that is ignored whole is listed alone, with a slash at its end.
  const ignored = new Set(listed.map((path) => join(folder, path.replace(/\/$/, ""))));
  return withinAny(ignored);
}
