// `tsgcov report build/ src/x.c`: a report of the named sources alone.
import { TsgcovError } from "../base/error.js";
import { cached } from "../base/lists.js";
import type { Filter } from "../build/filter.js";
import type { Coverage } from "../coverage/model.js";
import { codeFinder } from "../coverage/uncompiled.js";
import { resolve } from "../io/paths.js";
import { realPath } from "../io/resolved.js";
import { hasCompiledSuffix } from "../source/languages.js";
import { SourceStore } from "../source/store.js";
import { definitionsIn } from "./code-lines.js";

export class Focus {
  /** The report's own filter, which also leaves out all that was not named. */
  readonly filter: Filter;
  private readonly realPaths = new Map<string, string>();

  /** `sources` are as the user wrote them. */
  constructor(
    private readonly sources: readonly string[],
    filter: Filter,
  ) {
    const wanted = new Set(sources.map(realPath));
    this.filter = (path) =>
      filter(path) ?? (wanted.has(this.real(path)) ? undefined : "not among the named sources");
  }

  /** Whether each named source is a unit among the `compiled` ones. Headers mostly have functions that nothing used. */
  areUnitsAmong(compiled: readonly string[]): boolean {
    const kept = new Set(compiled.filter((path) => !this.filter(path)).map((path) => this.real(path)));
    return this.sources.every((source) => hasCompiledSuffix(source) && kept.has(realPath(source)));
  }

  /**
   * Throws a `TsgcovError` for a source that the report knows nothing of, as its having no gaps would be false news.
   */
  partOf(coverage: Coverage): Coverage {
    const pathOf = ({ path }: { path: string }): string => resolve(coverage.root, path);
    const isKept = (file: { path: string }): boolean => !this.filter(pathOf(file));
    const [files, uncompiled] = [coverage.files.filter(isKept), coverage.uncompiled?.filter(isKept)];
    const found = new Set([...files, ...(uncompiled ?? [])].map((file) => this.real(pathOf(file))));
    const absent = this.sources.find((source) => !found.has(realPath(source)));
    if (absent !== undefined)
      throw new TsgcovError(
        `${absent} is not in the report: ${this.filter(realPath(absent)) ?? "no input has code from it"}`,
      );
    return { ...coverage, files, uncompiled };
  }

  private real(path: string): string {
    return cached(this.realPaths, path, () => realPath(path));
  }
}

/**
 * Whether every function in the text of the files has counts. Otherwise a report of them alone may be incomplete: it
 * takes the whole build to tell a function that was never compiled from one that was inlined.
 */
export function countsEveryFunction({ root, files }: Coverage): boolean {
  const store = new SourceStore();
  return files.every((file) => {
    const [source, hasCode] = [store.get(resolve(root, file.path)), codeFinder(file)];
    return (
      source && definitionsIn(source, store)?.every(({ firstLine, endLine }) => hasCode(firstLine, endLine))
    );
  });
}
