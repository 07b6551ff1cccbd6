import { cached } from "../base/lists.js";
import { dirname, isWithin, resolve, unsharedAncestorsOf } from "../io/paths.js";
import { isNamedLikeBuild } from "./build-system.js";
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
  moves: Move[];
}

/** Locates the sources of one object after another, and keeps what the choice of root needs. */
export class LayoutRecorder {
  readonly layout: Layout = {
    compiled: [],
    buildFolders: new Set(),
    outputFolders: new Set(),
    linked: new Set(),
    moves: [],
  };
  private readonly locator: SourceLocator;
  private readonly foldersAbove = new Map<string, string[]>();
  private latest?: { sources: ObjectSources; outputFolder?: string };

  constructor(
    private readonly options: LocateOptions,
    problems: Problem[],
  ) {
    this.locator = new SourceLocator(options, problems);
  }

  /**
   * Where the sources are. Undefined for a build system's test of the compiler. `notesPath` is that of the notes or
   * the program: absolute, with its links resolved.
   */
  place(compilation: Compilation, notesPath: string): ObjectSources | undefined {
    const sources = this.locator.locate(compilation, notesPath);
    const { main, cwd, move, linked } = sources;
    if (isProbe(main)) return undefined;
    const { layout } = this;
    const notesFolder = dirname(notesPath);
    const outputFolder = isSystemSource(main)
      ? undefined
      : this.outputFolderOf(compilation.isLinked ? cwd : notesFolder, main);
    this.latest = { sources, outputFolder };
    if (!isSystemSource(main)) layout.compiled.push(main);
    layout.buildFolders.add(cwd).add(notesFolder);
    if (outputFolder) layout.outputFolders.add(outputFolder);
    if (move) layout.moves.push(move);
    for (const path of linked) layout.linked.add(path);
    const reachedBy = resolve(dirname(compilation.file));
    if (reachedBy !== notesFolder) layout.linked.add(reachedBy);
    return sources;
  }

  /** Whether a source of the object that was placed last is worth counting, before the root is known for certain. */
  mayBeReported(path: string): boolean {
    const { root } = this.options;
    const { sources, outputFolder } = this.latest!;
    if (root === undefined) return !sources.isSystem(path);
    if (root === "/") return true;
    // A file in the build's output may be a copy of one under the root.
    const isCandidate = isWithin(path, root) || (outputFolder !== undefined && isWithin(path, outputFolder));
    return isCandidate && !isPseudoFile(path);
  }

  /** The outermost folder that holds the notes and not their source. */
  private outputFolderOf(notesFolder: string, main: string): string | undefined {
    const above = cached(this.foldersAbove, notesFolder, () => unsharedAncestorsOf(notesFolder));
    return above.findLast((folder) => !isWithin(main, folder)) ?? above.find(isNamedLikeBuild);
  }
}
