// Gathers, object by object, the facts from which `project.ts` later chooses the root and tells the project's files
// from others.
import { cached } from "../base/lists.js";
import { basename, dirname, isSharedFolder, isWithin, resolve, unsharedAncestorsOf } from "../io/paths.js";
import { hasCompiledSuffix } from "../source/languages.js";
import { isNamedLikeBuild } from "./build-system.js";
import { filesByName } from "./file-finder.js";
import { isProbe } from "./find.js";
import { type LocateOptions, type ObjectSources, SourceLocator } from "./locate.js";
import type { Problem } from "./problem.js";
import { isPseudoFile, isSystemSource, type Move } from "./recorded.js";
import type { Compilation } from "./source-names.js";

/** Where a build lies, as its objects show it. Plain data, with absolute paths. */
export interface Layout {
  /** The main source of each object. */
  compiled: string[];
  /** The folders that hold notes, and those that the compiler ran in. */
  buildFolders: Set<string>;
  /** The top folders of builds that lie apart from their sources. */
  outputFolders: Set<string>;
  /** Sources and folders of notes, by paths that pass through links. */
  linked: Set<string>;
  /** The folders that the compiler was given with `-isystem`. */
  systemFolders: Set<string>;
  /** The sources that a build lists among the files that it installed. */
  installed: Set<string>;
  /** How the trees of the objects have moved since they were compiled. */
  moves: Move[];
}

/** Locates the sources of one object after another, and keeps what the choice of root needs. */
export class LayoutRecorder {
  readonly layout: Layout = {
    compiled: [],
    buildFolders: new Set(),
    outputFolders: new Set(),
    linked: new Set(),
    systemFolders: new Set(),
    installed: new Set(),
    moves: [],
  };
  readonly locator: SourceLocator;
  private readonly foldersAbove = new Map<string, string[]>();
  private readonly givenFolders = new Map<string, string>();
  private underRoot?: Map<string, string[]>;
  private latest?: { sources: ObjectSources; outputFolder?: string };

  constructor(
    private readonly options: LocateOptions,
    problems: Problem[],
  ) {
    this.locator = new SourceLocator(options, problems);
  }

  /**
   * Records an object whose sources have been located. Gives false, and records nothing, for a build system's test of
   * the compiler. `notesPath` is that of the notes or the program: absolute, with its links resolved.
   */
  add(compilation: Compilation, notesPath: string, sources: ObjectSources): boolean {
    const { main, cwd, move, linked, paths } = sources;
    if (isProbe(main)) return false;
    const { layout } = this;
    const { records, installed } = this.locator;
    const notesFolder = dirname(notesPath);
    const outputFolder = isSystemSource(main)
      ? undefined
      : this.outputFolderOf(compilation.isLinked ? cwd : notesFolder, main);
    this.latest = { sources, outputFolder };
    if (!isSystemSource(main)) layout.compiled.push(main);
    // The objects of one folder belong to one target, and so share its include folders.
    if (!layout.buildFolders.has(notesFolder))
      for (const folder of records.flagsOf(notesPath)?.systemFolders ?? []) layout.systemFolders.add(folder);
    if (installed.size > 0) for (const path of paths) if (installed.has(path)) layout.installed.add(path);
    layout.buildFolders.add(cwd).add(notesFolder);
    if (outputFolder) layout.outputFolders.add(outputFolder);
    if (move) layout.moves.push(move);
    for (const path of linked) layout.linked.add(path);
    const given = dirname(compilation.file);
    const reachedBy = cached(this.givenFolders, given, () => resolve(given));
    if (reachedBy !== notesFolder) layout.linked.add(reachedBy);
    return true;
  }

  /** Whether a source of the object that was added last is worth counting, before the root is known for certain. */
  mayBeReported(path: string): boolean {
    const { root } = this.options;
    const { sources, outputFolder } = this.latest!;
    if (root === undefined) return !sources.isSystem(path);
    if (root === "/") return true;
    if (isPseudoFile(path)) return false;
    // A file in the build's output may be a copy of one under the root, and so may a header anywhere.
    if (isWithin(path, root) || (outputFolder !== undefined && isWithin(path, outputFolder))) return true;
    if (isSharedFolder(root) || hasCompiledSuffix(path) || sources.isSystem(path)) return false;
    this.underRoot ??= filesByName(root, { listings: this.options.listings });
    return this.underRoot.has(basename(path));
  }

  /** The outermost folder that holds the notes and not their source. */
  private outputFolderOf(notesFolder: string, main: string): string | undefined {
    const above = cached(this.foldersAbove, notesFolder, () => unsharedAncestorsOf(notesFolder));
    return above.findLast((folder) => !isWithin(main, folder)) ?? above.find(isNamedLikeBuild);
  }
}
