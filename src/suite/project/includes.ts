import { append, cached } from "../../base/lists.js";
import { basename } from "../../io/paths.js";
import type { LinkedObject, Snapshot } from "../records/store.js";
import { isCompiled, mayComeFrom } from "./file-names.js";

/**
 * Which source may include which. The compiler's search path is not known, so a name stands for every file that
 * ends with it. That can only err towards more tests.
 */
export class IncludeGraph {
  private readonly includes = new Map<string, string[]>();
  private readonly includedBy = new Map<string, string[]>();
  /** The sources in which a macro names what is included. */
  private readonly includeAnything: string[] = [];
  private readonly sources: string[];
  private readonly includers = new Map<string, Set<string>>();
  private readonly mainSources = new Map<LinkedObject, string[]>();

  constructor(private readonly snapshot: Snapshot) {
    this.sources = Object.keys(snapshot.files).filter((path) => snapshot.files[path].includes);
    const byName = new Map<string, string[]>();
    for (const path of this.sources) append(byName, basename(path).toLowerCase(), path);
    for (const path of this.sources) {
      for (const name of snapshot.files[path].includes!) {
        if (name === "*") this.includeAnything.push(path);
        const named = byName.get(basename(name).toLowerCase()) ?? [];
        const tail = `/${name.replace(/^.*\.\//, "")}`;
        const fitting = named.filter((each) => `/${each}`.endsWith(tail));
        // A file in or beside the build folder lacks the folders above it, and so may not show the whole name.
        const short = named.filter((each) => tail.endsWith(`/${each.replace(/^(\.\.\/)*/, "")}`));
        for (const target of fitting.length > 0 ? [...fitting, ...short] : named) {
          append(this.includes, path, target);
          append(this.includedBy, target, path);
        }
      }
    }
  }

  /** The file itself, and the sources that include it, directly or not. */
  includersOf(path: string): ReadonlySet<string> {
    return cached(this.includers, path, () => {
      const found = reach([path, ...(isCompiled(path) ? [] : this.includeAnything)], this.includedBy);
      const isForced = [...found].some((each) => this.isForced(each));
      return isForced ? new Set(this.sources) : found;
    });
  }

  /** The sources that may be compiled together with a file, and so may use what it defines. */
  compiledWith(path: string): Iterable<string> {
    const forced = this.sources.filter((each) => this.isForced(each));
    const found = reach([...this.includersOf(path), ...forced], this.includes);
    return this.includeAnything.some((each) => found.has(each)) ? this.sources : found;
  }

  /** Whether an object may have been compiled from a file. */
  isUsedBy(path: string, object: LinkedObject): boolean {
    const includers = this.includersOf(path);
    return this.sourcesOf(object).some((source) => includers.has(source));
  }

  /** Notes name only the sources with code. A main source without any is known by the name of the notes. */
  sourcesOf(object: LinkedObject): string[] {
    return cached(this.mainSources, object, () => {
      const isMain = (path: string): boolean => isCompiled(path) && mayComeFrom(object.notes, basename(path));
      const named = Object.keys(object.functions);
      return named.some(isMain) ? named : [...named, ...this.sources.filter(isMain)];
    });
  }

  private isForced(path: string): boolean {
    return this.snapshot.forcedIncludes.includes(basename(path));
  }
}

/** The starting points, and all that the links lead to from them. */
export function reach(starts: Iterable<string>, links: ReadonlyMap<string, readonly string[]>): Set<string> {
  const found = new Set(starts);
  for (const each of found) for (const next of links.get(each) ?? []) found.add(next);
  return found;
}
