import { STANDARD_INPUT } from "../../io/bounded.js";
import { ancestorsOf, dirname, fromNative, join, relative } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { namesIn, walk } from "../../io/walk.js";
import { TsgcovError } from "../../wire/error.js";

const STARTS_WITH_WILDCARD = /^[^/]*[*?[{]/;

/**
 * The paths that a quoted glob stands for, sorted. A path that exists stands for itself, and so do the leading folders
 * that exist. Throws when there are none.
 */
export async function expandGlob(glob: string): Promise<string[]> {
  if (glob === STANDARD_INPUT || statOf(glob)) return [glob];
  const folder = ancestorsOf(dirname(fromNative(glob))).find((path) => statOf(path)?.isDirectory()) ?? ".";
  const pattern = relative(folder, glob);
  const found = STARTS_WITH_WILDCARD.test(pattern) ? await matchesIn(folder, pattern) : [];
  if (found.length === 0) throw new TsgcovError(`${glob}: no such file`);
  return found.map((path) => join(folder, path)).sort();
}

/** Gives paths from the folder. */
async function matchesIn(folder: string, pattern: string): Promise<string[]> {
  const { default: picomatch } = await import("picomatch");
  // To Perl and Python, parentheses, `|` and a leading `!` are plain text.
  const matches = picomatch(pattern.replace(/[()|]/g, "\\$&"), { nonegate: true });
  // Only a pattern that names folders is worth a walk of the whole tree.
  const candidates = /\/|\*\*/.test(pattern)
    ? walk(folder, { wanted: () => true, followLinks: true, onError: () => {} }).map((path) =>
        relative(folder, path),
      )
    : namesIn(folder);
  return candidates.filter((path) => matches(path));
}
