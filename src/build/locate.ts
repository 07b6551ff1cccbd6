// Finds the sources of an object on this disk. `search.ts` looks for a main source that is not where the notes say.
import { cached } from "../base/lists.js";
import { withSlashes } from "../io/foreign-paths.js";
import { basename, dirname, isAbsolute, isWithin, resolve, unsharedAncestorsOf } from "../io/paths.js";
import { existingPath, fileResolver, realPath } from "../io/resolved.js";
import { listedFileTest, type Listings } from "../io/walk.js";
import { repositoryOf, type SourceFolders } from "./build-system.js";
import { FileFinder } from "./file-finder.js";
import { isProbe } from "./find.js";
import { LineDirectiveFinder } from "./line-directives.js";
import { enteringRoot, linksOn, throughLinks } from "./links.js";
import type { Problem } from "./problem.js";
import {
  isPseudoFile,
  isSystemSource,
  mapped,
  type Move,
  moveBetween,
  moved,
  withoutSelfCwd,
} from "./recorded.js";
import { installedFiles } from "./records/installed.js";
import { type BuildRecords, recordsFor } from "./records/records.js";
import { type Placement, searchSource } from "./search.js";
import type { Compilation } from "./source-names.js";

export interface LocateOptions {
  /** The root that the user named, absolute and with links resolved. */
  root?: string;
  /** The moves that the user gave with `--path-map`. */
  pathMap: readonly Move[];
  /** Further folders to look for sources in. Unlike the root, they leave nothing out. */
  sourceFolders?: readonly string[];
  /** Names each source by the links that the compiler went through, as lcov and gcovr do. */
  keepsLinks?: boolean;
  /** The folders that have been read already. */
  listings?: Listings;
}

/** The root and the path map as the user gave them, in the form that paths are compared in. */
export function locateOptions({
  root,
  pathMap = [],
  sourceFolders = [],
  keepsLinks,
}: Partial<LocateOptions>): LocateOptions {
  const onDisk = (path: string): string => realPath(resolve(path));
  return {
    root: root === undefined ? undefined : onDisk(root),
    sourceFolders: sourceFolders.map(onDisk),
    keepsLinks,
    pathMap: pathMap.map(({ from, to }) => ({
      from: withSlashes(from).replace(/^\.\/(?=.)|(?<=.)\/+$/g, ""),
      to: onDisk(to),
    })),
  };
}

/** Where an object's sources are now. */
export interface ObjectSources {
  /** The absolute path of each source of the notes, whether or not a file is there. */
  paths: string[];
  /** The file that was compiled. */
  main: string;
  /** Where the main source may have been, if it is no longer there. */
  missing?: string[];
  /** The compiler's working directory. */
  cwd: string;
  /** How the object's tree has moved since it was compiled. */
  move?: Move;
  /** The sources that were reached through links, by the paths that have those links in them. */
  linked: string[];
  /** Whether one of `paths` is a system header for certain: it is named like one, and lies far from this object. */
  isSystem: (path: string) => boolean;
}

interface MainPlacement extends Placement, Pick<ObjectSources, "missing"> {
  path?: string;
}

/**
 * Turns the names in notes into paths on this disk. The object's main source shows how its tree has moved,
 * and the same move is applied to its other sources, so no file is picked for its name alone.
 */
export class SourceLocator {
  readonly records: BuildRecords;
  /** What the builds among the inputs have installed. Such a header is the project's, wherever it lies. */
  readonly installed: Set<string>;
  private readonly sourceFolders: SourceFolders;
  private readonly finder = new FileFinder();
  private readonly lineDirectives = new LineDirectiveFinder(this.finder);
  private readonly realPaths = new Map<string, string | undefined>();
  private readonly realFile = fileResolver();
  private readonly isListed: (path: string) => boolean;
  private readonly cwds = new Map<string, string | undefined>();
  private readonly outermostFolders = new Map<string, string | undefined>();

  constructor(
    private readonly options: LocateOptions,
    private readonly problems: Problem[],
  ) {
    this.isListed = listedFileTest(options.listings);
    this.records = recordsFor(options.listings);
    this.sourceFolders = this.records.sourceFolders;
    this.installed = installedFiles(options.listings);
  }

  /** `notesPath` is the absolute path of the notes, or of the program. */
  locate(compilation: Compilation, notesPath: string): ObjectSources {
    const { pathMap, root } = this.options;
    const { names, recordedCwd, main, likeness } = compilation;
    const byPathMap = names.map(
      (name) =>
        mapped(name, pathMap) ??
        (isAbsolute(name) ? undefined : mapped(`${recordedCwd || "."}/${name}`, pathMap)),
    );
    const notesFolder = dirname(notesPath);
    const knownCwd = cached(this.cwds, recordedCwd, () =>
      isAbsolute(withoutSelfCwd(recordedCwd)) ? resolve(recordedCwd) : undefined,
    );
    const placement: MainPlacement = byPathMap[main] ? {} : this.placeMain(compilation, knownCwd, notesPath);
    const { cwd = knownCwd ?? notesFolder, move } = placement;
    // These are not normalized yet, as `..` after a link leads wherever the system takes it.
    const recorded = names.map((name, source) => {
      const path = byPathMap[source] ?? withoutSelfCwd(name);
      return isAbsolute(path) ? path : `${cwd}/${path}`;
    });
    const cwdNow = mapped(cwd, pathMap) ?? (move && moved(cwd, move)) ?? this.real(cwd) ?? cwd;
    const linked: string[] = [];
    const pathOf = (source: number): string =>
      this.pathNow(
        recorded[source],
        byPathMap[source] ? undefined : move,
        linked,
        (path) => likeness(source, path) !== 0,
      );
    // In a copy of the project that has lost the file, the search gives the copy's missing path. That stands, though
    // the original still has a file at the recorded path.
    const mainPath = placement.path && !this.finder.find(placement.path) ? placement.path : pathOf(main);
    const ownFolders = [notesFolder, cwd, cwdNow, ...this.sourceFolders.of(notesFolder)];
    if (!isSystemSource(mainPath)) ownFolders.push(dirname(mainPath), dirname(recorded[main]));
    const isSystem = this.systemTest(ownFolders);
    const paths = recorded.map((path, source) => {
      if (source === main) return mainPath;
      if (!isSystem(path)) return pathOf(source);
      // A C++ object names dozens of system headers, which only --root can bring in. So the disk is not asked.
      return root === undefined ? path : this.pathNow(path, undefined, linked, () => false);
    });
    const isLost = !this.real(mainPath) && !isSystem(mainPath);
    const missing = placement.missing ?? (isLost ? [mainPath] : undefined);
    const sources = { paths, main: mainPath, missing, cwd: cwdNow, move, linked, isSystem };
    return this.withLineDirectives(compilation, sources, notesFolder);
  }

  /** The folders that the user or a build system named as holding the sources. */
  private hintsFor(notesFolder: string): string[] {
    const { root, sourceFolders = [] } = this.options;
    return [...(root ? [root] : []), ...sourceFolders, ...this.sourceFolders.of(notesFolder)];
  }

  /** Finds where the main source is now, and reports it when several files could be it. */
  private placeMain(
    { names, main, likeness, isLinked }: Compilation,
    cwd: string | undefined,
    notesPath: string,
  ): MainPlacement {
    const notesFolder = dirname(notesPath);
    const name = withoutSelfCwd(names[main]);
    const asRecorded = isAbsolute(name) ? name : cwd && `${cwd}/${name}`;
    if (asRecorded && isSystemSource(asRecorded)) return {};
    const found = asRecorded && this.real(asRecorded);
    const unmoved = cwd && isWithin(notesFolder, this.real(cwd) ?? cwd);
    // An absolute name that leads to a file is trusted. A relative one is checked against the build's records first: a
    // prefix map can make a relative name of any path, and another file may lie there.
    if (found && unmoved && isAbsolute(name)) return {};
    const byBuild = isLinked ? undefined : this.placeByBuild(notesPath, name, cwd, Boolean(found));
    if (byBuild || (found && unmoved)) return byBuild ?? {};
    const wanted = {
      name,
      recorded: asRecorded && resolve(asRecorded),
      cwd,
      notesFolder,
      hints: this.hintsFor(notesFolder),
      root: this.options.sourceFolders?.[0] ?? this.options.root,
      likeness: (path: string) => likeness(main, path) ?? 0,
    };
    const placements = searchSource(wanted, this.finder);
    if (placements.length > 1 && !found) {
      const paths = placements.map(({ path }) => path).sort();
      const detail = `could be ${paths.join(" or ")}`;
      this.problems.push({ kind: "ambiguous-source", file: asRecorded ?? name, detail });
    }
    const placement = placements.length === 1 ? placements[0] : undefined;
    // The tree has not moved, and yet the file is gone. If it was moved within the project it may have been found, but
    // it has new notes by now. So it is marked missing, and `obsolete.ts` decides whether these notes count.
    if (asRecorded && !found && (unmoved || !cwd)) return { ...placement, missing: [resolve(asRecorded)] };
    if (placement || asRecorded) return placement ?? {};
    return { missing: unsharedAncestorsOf(notesFolder).map((folder) => resolve(folder, name)) };
  }

  /**
   * Places the main source by the build's command or depfile. Those have its true path, which no prefix map has
   * changed.
   */
  private placeByBuild(
    notesPath: string,
    name: string,
    cwd: string | undefined,
    isFound: boolean,
  ): Placement | undefined {
    const command = this.records.commandOf(notesPath);
    const source =
      command?.source ?? (isFound || !cwd ? undefined : this.records.filesOf(notesPath, cwd)?.[0]);
    const folder = cwd ?? command?.folder;
    if (!source || !folder || basename(source) !== basename(name) || !this.real(source)) return undefined;
    const recorded = isAbsolute(name) ? name : `${folder}/${name}`;
    const isThere = this.real(recorded) === this.real(source);
    return { cwd: folder, move: isThere ? undefined : moveBetween(resolve(recorded), source) };
  }

  /**
   * The file that a recorded path stands for, with its links resolved; a path with links is added to `linked`.
   * `accepts` judges a file whose own name differs in letter case, which on this disk may be another file.
   */
  private pathNow(
    recorded: string,
    move: Move | undefined,
    linked: string[],
    accepts: (path: string) => boolean,
  ): string {
    const now = move && moved(resolve(recorded), move);
    let named = now && this.real(now) ? now : recorded;
    if (!this.real(named)) {
      const expected = now ?? resolve(recorded);
      const respelled = this.finder.find(expected);
      if (!respelled || !(expected.endsWith(basename(respelled)) || accepts(respelled))) return expected;
      named = respelled;
    }
    const real = this.real(named) ?? named;
    if (real === named) return real;
    const plain = resolve(named);
    if (real === plain || this.real(plain) !== real) return real;
    const { root, keepsLinks } = this.options;
    if (keepsLinks) return enteringRoot(plain, root ?? "/");
    linked.push(plain);
    return root === undefined || isWithin(real, root) ? real : throughLinks(real, linksOn([plain]), root);
  }

  /**
   * Looks for the sources that are still missing among the names in `#line` directives. Those are relative to where a
   * generator ran, which the notes do not record.
   */
  private withLineDirectives(
    { names, main, likeness }: Compilation,
    sources: ObjectSources,
    notesFolder: string,
  ): ObjectSources {
    const { paths, cwd, isSystem } = sources;
    const isMissing = (path: string): boolean => !isSystem(path) && !this.real(path);
    if (!paths.some(isMissing) || isProbe(paths[main])) return sources;
    const project =
      this.hintsFor(notesFolder).find((folder) => folder !== "/" && this.real(folder)) ??
      repositoryOf(notesFolder) ??
      unsharedAncestorsOf(cwd).slice(0, 2).at(-1);
    const known = paths.map((path) => (isMissing(path) ? undefined : path));
    const found = this.lineDirectives.find({
      names,
      paths: known,
      main,
      notesFolder,
      project,
      mayBeSource: (source, path) => likeness(source, path) !== 0,
    });
    const now = paths.map((path, source) => known[source] ?? realPath(found[source] ?? path));
    return { ...sources, paths: now, main: now[main] };
  }

  /**
   * The root is chosen only after every object has been read, and nothing inside it is a system header. So a path
   * is taken for one only if no folder that could be a project holds both it and one of the object's `ownFolders`.
   */
  private systemTest(ownFolders: readonly string[]): (path: string) => boolean {
    const outermost = new Set<string>();
    for (const folder of ownFolders) {
      const top = cached(this.outermostFolders, folder, () => unsharedAncestorsOf(resolve(folder)).at(-1));
      if (top !== undefined) outermost.add(top);
    }
    const projects = [...outermost];
    return (path) =>
      projects.some((folder) => isWithin(path, folder))
        ? isPseudoFile(path)
        : isSystemSource(path) && !this.installed.has(path);
  }

  /** The path with its links resolved; undefined where nothing is there. */
  private real(path: string): string | undefined {
    return cached(this.realPaths, path, () =>
      this.isListed(path) ? path : (this.realFile(path) ?? existingPath(path)),
    );
  }
}
