/** The patterns of `--include`, `--exclude`, `--extract` and `--remove`. */
import { ancestorsOf, dirname, fromNative, isAbsolute, withSlash } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { existingPath } from "../../io/resolved.js";
import { escapeRegex } from "../front-end/regex.js";

/**
 * `*` stands for any text, `/` too, and `?` for one character. lcov 1 matches the whole path, and lcov 2 any part, so
 * that there `/usr/*` also takes `/home/usr/a.c`, and `*.h` takes `a.hpp`. To suit the scripts of both, a pattern may
 * match any part, but one that starts with a folder of this disk must start the path, and `*.h` must end it.
 */
export function wildcardRegex(pattern: string, flags: string): RegExp {
  const spellings = new Set([fromNative(pattern), withLinksResolved(fromNative(pattern))]);
  const sources = [...spellings].map((spelling) => {
    const top = /^[^/*?]*\/[^/*?]+(?=\/)/.exec(spelling)?.[0];
    const start = top !== undefined && isAbsolute(top) && statOf(top) ? "^" : "";
    const end = /\*\.\w+$/.test(spelling) ? "$" : "";
    const middle = spelling
      // Stars at either end add nothing to a search, and make it slow.
      .replace(/^\*+|\*+$/g, "")
      .replace(/\*+|\?|[^*?]+/g, (part) => (part === "?" ? "." : part[0] === "*" ? ".*" : escapeRegex(part)));
    return start + middle + end;
  });
  return new RegExp(sources.join("|"), `s${flags}`);
}

/** tsgcov knows a source by its real path, while `$PWD/test/*` may lead there through a link. */
function withLinksResolved(pattern: string): string {
  if (!isAbsolute(pattern)) return pattern;
  for (const folder of ancestorsOf(dirname(pattern.replace(/[*?].*/s, "*")))) {
    const real = existingPath(folder);
    if (real !== undefined) return withSlash(real) + pattern.slice(withSlash(folder).length);
  }
  return pattern;
}
