import { withHighest } from "../base/lists.js";
import { basename, dirname, isAbsolute, join, sharedTail, unsharedAncestorsOf } from "../io/paths.js";
import { readTextIfThere } from "../io/text.js";
import { type FileFinder, filesByName } from "./file-finder.js";
import { withSlashes } from "./recorded.js";

const LINE_DIRECTIVE = /^[ \t]*#[ \t]*(?:line[ \t]+)?\d+[ \t]+"(.+?)"/gm;

/**
 * Finds the sources that `#line` names in a generated file, such as a grammar and the generated file itself.
 * A file is taken only when a directive is seen to hold the name, so a deleted source is not replaced by a namesake.
 */
export class LineDirectiveFinder {
  private readonly projects = new Map<string, Map<string, string[]>>();
  private readonly directives = new Map<string, Set<string>>();

  constructor(private readonly finder: FileFinder) {}

  /**
   * `paths` has the file of each of an object's `names`, or undefined where none was found. Gives the same list
   * with as many gaps filled as it can. `project` is the folder to search when a file is not beside the main source.
   */
  find(
    names: readonly string[],
    paths: readonly (string | undefined)[],
    main: number,
    project?: string,
  ): (string | undefined)[] {
    const generated = paths[main] ?? this.generatedFile(names[main], project);
    if (generated === undefined) return [...paths];
    return names.map((name, source) => {
      if (paths[source] !== undefined || !this.namedIn(generated).has(name)) return paths[source];
      return this.near(generated, name) ?? onlyOne(this.namesakes(name, project));
    });
  }

  /** When all of a file's code follows a `#line`, the notes lack the path that the compiler was given. */
  private generatedFile(name: string, project: string | undefined): string | undefined {
    if (project === undefined || isAbsolute(name)) return undefined;
    // The name may be the grammar's, so `scan.y` also leads to `scan.c` and `scan.tab.c`.
    const stem = `${basename(name).split(".")[0]}.`;
    const files = [...this.filesOf(project)].flatMap(([file, paths]) => (file.startsWith(stem) ? paths : []));
    const naming = files.filter((path) => this.namedIn(path).has(name));
    return onlyOne(withHighest(naming, (path) => sharedTail(path, name)));
  }

  /** The generator ran in the generated file's folder or above it, or on another machine. */
  private near(generated: string, name: string): string | undefined {
    const folder = dirname(generated);
    const hasFolder = !isAbsolute(name) && dirname(name) !== ".";
    const base = hasFolder
      ? this.finder.likeliestBases([name], unsharedAncestorsOf(folder)).at(0)
      : undefined;
    return this.finder.find(base === undefined ? join(folder, basename(name)) : join(base, name));
  }

  private namesakes(name: string, project: string | undefined): string[] {
    if (project === undefined || isAbsolute(name)) return [];
    return withHighest(this.filesOf(project).get(basename(name)) ?? [], (path) => sharedTail(path, name));
  }

  private filesOf(project: string): Map<string, string[]> {
    if (!this.projects.has(project)) this.projects.set(project, filesByName(project));
    return this.projects.get(project)!;
  }

  /** The names in a file's directives. */
  private namedIn(path: string): Set<string> {
    if (!this.directives.has(path)) {
      const names = [...(readTextIfThere(path) ?? "").matchAll(LINE_DIRECTIVE)].flatMap(([, quoted]) => {
        const name = quoted.replaceAll("\\\\", "\\");
        return [name, withSlashes(name, true)];
      });
      this.directives.set(path, new Set(names));
    }
    return this.directives.get(path)!;
  }
}

function onlyOne(paths: readonly string[]): string | undefined {
  return paths.length === 1 ? paths[0] : undefined;
}
