/** gcovr's filters: the regular expressions of `--filter`, `--exclude` and `--exclude-directory`. */
import { isAbsolute, isWithin, relative, resolve } from "../../io/paths.js";
import { realPath } from "../../io/resolved.js";
import { compileRegex } from "../front-end/regex.js";
import type { Entry } from "../front-end/settings.js";

/** A filter matches at the start of a path: the absolute one if it is absolute itself, or else the one from its folder. */
export function pathMatcher(filters: readonly Entry[]): (path: string) => boolean {
  const matchers = filters.map((filter) => {
    const regex = compileRegex(filter, { between: ["^", ""] });
    const base = isAbsoluteFilter(filter) ? undefined : realPath(filter.folder);
    return (path: string) => regex.test(base === undefined ? path : relative(base, path));
  });
  return (path) => matchers.some((matches) => matches(path));
}

/** A script may make its filter with Python's `re.escape`, which before 3.7 escapes slashes too. */
function isAbsoluteFilter({ value }: Entry): boolean {
  return isAbsolute(value.replace(/^\\\//, "/"));
}

/** Whether the filter's plain start shows that it matches only under the root, so that nothing else need be counted. */
export function staysWithin({ value, folder }: Entry, root: string): boolean {
  const plainFolders = /^(?:[\w :-]*\/(?![*?{]))*/.exec(value)![0];
  if (value.includes("|") || value.includes("..") || plainFolders === "") return false;
  return isWithin(resolve(realPath(folder), plainFolders), root);
}
