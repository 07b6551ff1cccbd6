// `tsgcov report build/ src/x.c`: a report of the named sources alone.
import { TsgcovError } from "../base/error.js";
import type { Filter } from "../build/filter.js";
import type { Coverage } from "../coverage/model.js";
import { resolve } from "../io/paths.js";
import { realPath } from "../io/resolved.js";

export interface Filtered {
  coverage: Coverage;
  /** The one that the coverage was made with. */
  filter: Filter;
}

/**
 * The whole build is judged first, so that each source has the figures that it has in the whole report. Throws a
 * `TsgcovError` for a source that the report knows nothing of, as its having no gaps would be false news.
 */
export function focusOn(sources: readonly string[], { coverage, filter }: Filtered): Filtered {
  const wanted = new Set(sources.map(realPath));
  const realOf = ({ path }: { path: string }): string => realPath(resolve(coverage.root, path));
  const files = coverage.files.filter((file) => wanted.has(realOf(file)));
  const uncompiled = coverage.uncompiled?.filter((file) => wanted.has(realOf(file)));
  const found = new Set([...files, ...(uncompiled ?? [])].map(realOf));
  const absent = sources.find((source) => !found.has(realPath(source)));
  if (absent !== undefined)
    throw new TsgcovError(
      `${absent} is not in the report: ${filter(realPath(absent)) ?? "no input has code from it"}`,
    );
  return {
    coverage: { ...coverage, files, uncompiled },
    filter: (path) =>
      filter(path) ?? (wanted.has(realPath(path)) ? undefined : "not among the named sources"),
  };
}
