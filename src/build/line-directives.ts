import { append, cached, withHighest } from "../base/lists.js";
import { withSlashes } from "../io/foreign-paths.js";
import {
  ancestorsOf,
  basename,
  dirname,
  isAbsolute,
  isWithin,
  join,
  sharedTail,
  stemOf,
  unsharedAncestorsOf,
  withSlash,
} from "../io/paths.js";
import { readTextIfThere } from "../io/text.js";
import { hasCompiledSuffix } from "../source/languages.js";
import { type FileFinder, filesByName } from "./file-finder.js";

const LINE_DIRECTIVE = /^[ \t]*#[ \t]*(?:line[ \t]+)?\d+[ \t]+"(.+?)"/gm;

/** An object of which some sources were not found. */
interface ObjectWithGaps {
  /** The names in its notes. */
  names: readonly string[];
  /** The file of each name, or undefined where none was found. */
  paths: readonly (string | undefined)[];
  /** Which of them was compiled. */
  main: number;
  notesFolder: string;
  /** The folder to search when a file is not beside the main source. */
  project?: string;
  /** False when a file's text does not fit what the notes say of the source. */
  mayBeSource: (source: number, path: string) => boolean;
}

/**
 * Finds the sources that `#line` names in a generated file, such as a grammar and the generated file itself.
 * A file away from the main source is taken only when a directive is seen to hold the name, so that a deleted source
 * is not replaced by a namesake.
 */
export class LineDirectiveFinder {
  private readonly projects = new Map<string, Map<string, string[]>>();
  private readonly directives = new Map<string, Set<string>>();

  constructor(private readonly finder: FileFinder) {}

  /** Gives the object's `paths` with as many gaps filled as it can. */
  find(object: ObjectWithGaps): (string | undefined)[] {
    const { names, paths, main, project } = object;
    const generated = paths[main] ?? this.generatedFile(object);
    if (generated === undefined) return [...paths];
    return names.map((name, source) => {
      if (paths[source] !== undefined) return paths[source];
      const written = spellingsOf(name).find((each) => this.namedIn(generated).has(each));
      if (written === undefined) return this.besideMain(object, source, generated);
      return this.near(generated, written) ?? onlyOne(this.namesakes(written, project));
    });
  }

  /**
   * Finds the generated file itself, by the directives in it. When all of its code follows a `#line`, the notes lack
   * the path that the compiler was given.
   */
  private generatedFile({ names, main, notesFolder, project }: ObjectWithGaps): string | undefined {
    if (project === undefined) return undefined;
    const name = names[main];
    // The name may be the grammar's, so `scan.y` also leads to `scan.c` and `scan.tab.c`.
    const files = this.withStemOf(name, project).filter(hasCompiledSuffix);
    const spellings = spellingsOf(name, notesFolder);
    const naming = files.filter((path) => spellings.some((each) => this.namedIn(path).has(each)));
    return onlyOne(withHighest(naming, (path) => sharedTail(path, name)));
  }

  /**
   * Looks beside the main source for a bare name that none of its directives holds. The directive may be in an included
   * file, of which the notes keep no trace. The file's text must fit the notes.
   */
  private besideMain(object: ObjectWithGaps, source: number, main: string): string | undefined {
    const name = object.names[source];
    if (!spellingsOf(name, object.notesFolder).includes(basename(name))) return undefined;
    const path = this.finder.find(join(dirname(main), basename(name)));
    return path !== undefined && object.mayBeSource(source, path) ? path : undefined;
  }

  /**
   * Looks for a name from the generated file's folder and those above it, where the generator may have run. If it ran
   * on another machine, the file may still lie beside its output.
   */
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
    const files = this.withStemOf(name, project).filter((path) => basename(path) === basename(name));
    return withHighest(files, (path) => sharedTail(path, name));
  }

  /** The project's files whose names are the same as this one up to the first dot. */
  private withStemOf(name: string, project: string): string[] {
    const byStem = cached(this.projects, project, () => {
      const files = new Map<string, string[]>();
      for (const [file, paths] of filesByName(project))
        for (const path of paths) append(files, stemOf(file), path);
      return files;
    });
    return byStem.get(stemOf(name)) ?? [];
  }

  /** The names in a file's directives. */
  private namedIn(path: string): Set<string> {
    return cached(this.directives, path, () => {
      const names = [...(readTextIfThere(path) ?? "").matchAll(LINE_DIRECTIVE)].flatMap(([, quoted]) => {
        const name = quoted.replaceAll("\\\\", "\\");
        return [name, withSlashes(name, true)];
      });
      return new Set(names);
    });
  }
}

/**
 * What a directive may hold for a name in notes, the longest first. clang, and GCC with `-fprofile-abs-path`, put the
 * working directory before a relative name. With `notesFolder`, only a folder that holds the notes is taken for it.
 */
function spellingsOf(name: string, notesFolder?: string): string[] {
  if (!isAbsolute(name)) return [name];
  const cwds = ancestorsOf(dirname(name)).filter((cwd) => isWithin(notesFolder ?? cwd, cwd));
  return [name, ...cwds.reverse().map((cwd) => name.slice(withSlash(cwd).length))];
}

function onlyOne(paths: readonly string[]): string | undefined {
  return paths.length === 1 ? paths[0] : undefined;
}
