import { join } from "../io/paths.js";
import { withinAny } from "../io/within.js";
import { listFiles } from "./run.js";

/** Gives a test of whether git ignores a file under `folder`. Paths are absolute. */
export function ignoredUnder(folder: string): (file: string) => boolean {
  const listed = listFiles(folder, "--others", "--ignored", "--exclude-standard", "--directory");
  // A folder that is ignored whole is listed alone, with a slash at its end.
  const ignored = new Set(listed.map((path) => join(folder, path.replace(/\/$/, ""))));
  return withinAny(ignored);
}
