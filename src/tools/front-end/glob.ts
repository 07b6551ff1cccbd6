import { STANDARD_INPUT } from "../../io/bounded.js";
import { fromNative, join, relative } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { namesIn, walk } from "../../io/walk.js";
import { TsgcovError } from "../../wire/error.js";

/** The paths that a quoted glob stands for, sorted. A path that exists stands for itself. Throws when there are none. */
export async function expandGlob(glob: string): Promise<string[]> {
  if (glob === STANDARD_INPUT || statOf(glob)) return [glob];
  const { default: picomatch } = await import("picomatch");
  const { base, glob: pattern } = picomatch.scan(fromNative(glob));
  const folder = base || ".";
  const matches = pattern === "" ? () => false : picomatch(pattern);
  // Only a pattern that names folders is worth a walk of the whole tree.
  const candidates = /\/|\*\*/.test(pattern)
    ? walk(folder, { wanted: () => true, followLinks: true, onError: () => {} }).map((path) =>
        relative(folder, path),
      )
    : namesIn(folder);
  const found = candidates.filter((path) => matches(path)).map((path) => join(folder, path));
  if (found.length === 0) throw new TsgcovError(`${glob}: no such file`);
  return found.sort();
}
