// Finds the file that an `#include` means, and tells whether it is the project's or a library's. No compiler is run.
// With the build's flags the search is the compiler's own. Without them it goes by the header's name.
import { cached, withHighest } from "../base/lists.js";
import {
  basename,
  commonAncestor,
  dirname,
  isAbsolute,
  isSharedFolder,
  isWithin,
  resolve,
} from "../io/paths.js";
import { fileResolver } from "../io/resolved.js";
import { isListedIn, type Listings, namesIn } from "../io/walk.js";
import type { HeaderLookup, HeaderName, IncludedFile, Unit } from "../source/c/unit.js";
import { repositoryOf } from "./build-system.js";
import { dependencyTest } from "./dependencies.js";
import { byBaseName, filesByName } from "./file-finder.js";
import type { Glob } from "./filter.js";
import { isSystemSource } from "./recorded.js";
import type { CompileFlags } from "./records/command.js";

/** What is the same for all units of a build. Paths are absolute. */
export interface HeaderPlaces {
  root: string;
  /** Every source that the notes name. `wanted` is false for those that cannot be in the report. */
  sources: readonly { path: string; wanted: boolean }[];
  foreign?: readonly Glob[];
  listings?: Listings;
}

/** What is known of one unit. */
export interface UnitRecords {
  /** The source that is to be read. */
  source: string;
  /** The flags of each command that compiles it. Empty where they are not known. */
  flags: readonly CompileFlags[];
  /** The files that its depfile lists; undefined if it has none. */
  files: () => readonly string[] | undefined;
  /** Where it was compiled, and where its object went. Generated headers are often there. */
  folders: readonly string[];
}

/** The folders that the flags name, in the compiler's order, and the answers that they have given. */
interface SearchPath {
  /** Tells this search path from the others, so that an `#include` knows whether its remembered answer still holds. */
  number: number;
  quoted: string[];
  angled: string[];
  system: string[];
  /**
   * Set for a source that lies in a dependency and is reported all the same. Its neighbours' macros are then its own.
   */
  ownsDependencies: boolean;
  /** The answers so far, by the includer's folder and the included name. */
  byName: Map<string, HeaderLookup>;
}

const NEVER_INCLUDED = /\.(o|obj|a|so|d|gc(no|da)|txt|md|sh|py|png|json)$/;
/** Where more headers than this have one name, the name says too little, and none of them is tried. */
const MOST_NAMESAKES = 8;

export class HeaderSearch {
  /** The repository around the root, or else the root. It does not depend on filters: a narrow root hides no macro. */
  private readonly project: string;
  /** False for a folder such as `/`. */
  private readonly isProject: boolean;
  private readonly isRepository: boolean;
  private readonly isDependency: (path: string) => boolean;
  private readonly searchPaths = new Map<string, SearchPath>();
  private readonly realFile = fileResolver();
  private readonly files = new Map<string, string | undefined>();
  /** By their base names: the files of the project, and the sources that the notes name. */
  private byName: Map<string, string[]> | undefined = undefined;
  private noted: Map<string, string[]> | undefined = undefined;
  private readonly systemFiles = new Map<string, string | undefined>();
  private systemFolders: string[] | undefined = undefined;

  constructor(private readonly places: HeaderPlaces) {
    const { root, sources, foreign = [] } = places;
    // A root such as `/` is no project.
    const own = isSharedFolder(root)
      ? sources.filter(({ path, wanted }) => wanted && !isSystemSource(path))
      : [];
    const top = own.length > 0 ? commonAncestor(own.map(({ path }) => dirname(path))) : root;
    const repository = repositoryOf(top);
    this.project = repository ?? top;
    this.isProject = !isSharedFolder(this.project);
    this.isRepository = repository !== undefined;
    this.isDependency = dependencyTest(root, foreign, places.listings);
  }

  /** Gives the function that resolves the includes of one unit. */
  finderFor(unit: UnitRecords): Unit["find"] {
    const search = this.searchPathOf(unit);
    const byFlags = unit.flags.length > 0;
    let listed: Map<string, string[]> | undefined;
    const inDepfile = (name: string): string[] | undefined => {
      const files = unit.files();
      return (
        files && endingIn((listed ??= byBaseName(files)), name).flatMap((path) => this.fileAt(path) ?? [])
      );
    };
    return (include, includer, isThorough) => {
      if (include.lookup?.searchPath !== search.number)
        include.lookup = this.lookUp(include, includer, search, byFlags);
      const found = include.lookup;
      const { headers, quick } = found;
      const known = isThorough ? found.thorough : quick;
      if (known) return known;
      if (isThorough && headers.length === 1 && headers[0].isSure) return (found.thorough = headers);
      // What the flags do not find, or the system's own headers include, is the same for every unit.
      if (headers.length === 0 && (byFlags || this.isSystems(includer)))
        return (found.thorough = this.outsideProject(include, includer, search, []));
      const exact = inDepfile(include.name);
      if (exact?.length === 1) return [this.header(exact[0], search, true)];
      // A depfile lists every header of the project's that was read.
      if (headers.length > 0 && exact?.length !== 0) return quick ?? nearest(headers, unit.source);
      return isThorough ? this.outsideProject(include, includer, search, unit.folders) : [];
    };
  }

  /** The candidates for an `#include`, as far as they are the same for all units with this search path. */
  private lookUp(include: HeaderName, includer: string, search: SearchPath, byFlags: boolean): HeaderLookup {
    const { name, isQuoted, isNext } = include;
    const key = `${isNext ? includer : dirname(includer)}${isQuoted ? '"' : "<"}${name}`;
    return cached(search.byName, key, () => {
      const headers = byFlags
        ? this.byFlags(include, includer, search)
        : this.inProject(include, includer, search);
      const quick = this.withoutUnit(headers, include, includer);
      return { searchPath: search.number, headers, quick, thorough: undefined };
    });
  }

  /** Which of the candidates an `#include` means, if that can be told without knowing the unit. */
  private withoutUnit(
    headers: IncludedFile[],
    include: HeaderName,
    includer: string,
  ): IncludedFile[] | undefined {
    const { name, isQuoted } = include;
    const isLikelySystems = !isQuoted && headers.length <= MOST_NAMESAKES;
    if (headers.length < 2 || (isLikelySystems && this.inSystem(include, includer))) return headers;
    // Most builds name a folder above their sources with `-I`.
    const above = headers.filter(
      ({ path }) => isQuoted && isWithin(includer, path.slice(0, -name.length - 1)),
    );
    return above.length === 1
      ? [{ path: above[0].path, isLibrary: above[0].isLibrary, isSure: true }]
      : undefined;
  }

  /** Looks in the build's `folders`, where the compiler looks by itself, and among the files that the notes name. */
  private outsideProject(
    include: HeaderName,
    includer: string,
    search: SearchPath,
    folders: readonly string[],
  ): IncludedFile[] {
    const path = this.firstIn(folders, include, includer) ?? this.inSystem(include, includer);
    if (path) return [this.header(path, search, true)];
    const named = endingIn(
      (this.noted ??= byBaseName(this.places.sources.map((each) => each.path))),
      include.name,
    );
    if (named.length !== 1 || isSystemSource(named[0])) return [];
    // Without a repository the root may be a part of the project, so a folder beside it may be another part.
    const isApart = this.isRepository || isSharedFolder(commonAncestor([this.project, dirname(named[0])]));
    const isOthers = isApart && ![this.project, ...folders].some((folder) => isWithin(named[0], folder));
    const header = this.header(named[0], search, true);
    return [{ path: header.path, isLibrary: header.isLibrary || isOthers, isSure: true }];
  }

  private searchPathOf({ flags, source }: UnitRecords): SearchPath {
    const all = (of: (each: CompileFlags) => string[]): string[] => [...new Set(flags.flatMap(of))];
    const system = all((each) => each.systemFolders);
    const angled = [...all((each) => each.includeFolders), ...system];
    const quoted = [...all((each) => each.quoteFolders), ...angled];
    const ownsDependencies = this.isDependency(source);
    const key = [flags.length > 0, ownsDependencies, angled.length, system.length, ...quoted].join("\n");
    return cached(this.searchPaths, key, () => ({
      number: this.searchPaths.size,
      quoted,
      angled,
      system,
      ownsDependencies,
      byName: new Map(),
    }));
  }

  private byFlags(include: HeaderName, includer: string, search: SearchPath): IncludedFile[] {
    const folders = include.isQuoted ? [dirname(includer), ...search.quoted] : search.angled;
    const path = this.firstIn(folders, include, includer);
    return path ? [this.header(path, search, true)] : [];
  }

  /** Without flags: the header beside the includer, or else each of the project's files whose path ends in the name. */
  private inProject(include: HeaderName, includer: string, search: SearchPath): IncludedFile[] {
    const { name, isQuoted } = include;
    const beside =
      isQuoted || isAbsolute(name) ? this.firstIn([dirname(includer)], include, includer) : undefined;
    if (beside) return [this.header(beside, search, true)];
    // The C library's `<time.h>` means no `time.h` of the project's.
    if (this.isSystems(includer)) return [];
    const named = endingIn(this.projectFiles(), name).filter((path) => !include.isNext || path !== includer);
    const isSure = named.length === 1 && (isQuoted || !this.inSystem(include, includer));
    return named.map((path) => this.header(path, search, isSure));
  }

  private inSystem(include: HeaderName, includer: string): string | undefined {
    const { name, isNext } = include;
    const folders = (this.systemFolders ??= systemFolders(
      this.places.sources,
      this.isProject ? this.project : undefined,
    ));
    const find = (): string | undefined => this.firstIn(folders, include, includer);
    return isNext ? find() : cached(this.systemFiles, name, find);
  }

  /** The header in the first folder that has it. `#include_next` starts after the folder that holds the includer. */
  private firstIn(
    folders: readonly string[],
    { name, isNext }: HeaderName,
    includer: string,
  ): string | undefined {
    const own = isNext
      ? folders.findLastIndex((folder) => this.fileAt(resolve(folder, name)) === includer)
      : -1;
    for (const folder of folders.slice(own + 1)) {
      const path = this.fileAt(resolve(folder, name));
      if (path) return path;
    }
    return undefined;
  }

  /** The file at a path, if there is one. Its links are resolved, as they are in the paths of sources. */
  private fileAt(path: string): string | undefined {
    return cached(this.files, path, () => {
      const mayExist = isListedIn(this.places.listings, dirname(path), basename(path)) !== false;
      return mayExist ? this.realFile(path) : undefined;
    });
  }

  /**
   * Describes a header that was found. It is the project's unless something shows that it is a library's, so a
   * generated header is the project's wherever it was put.
   */
  private header(path: string, { system, ownsDependencies }: SearchPath, isSure: boolean): IncludedFile {
    const isSystems = this.isSystems(path, system);
    return { path, isLibrary: isSystems || (!ownsDependencies && this.isDependency(path)), isSure };
  }

  private isSystems(path: string, systemFolders: readonly string[] = []): boolean {
    if (this.isProject && isWithin(path, this.project)) return false;
    return isSystemSource(path) || systemFolders.some((folder) => isWithin(path, folder));
  }

  private projectFiles(): Map<string, string[]> {
    const { project } = this;
    return (this.byName ??= !this.isProject
      ? new Map<string, string[]>()
      : filesByName(project, {
          wanted: (file) => !NEVER_INCLUDED.test(file),
          skips: (folder) => /^(\..|node_modules$)/.test(basename(folder)) && folder !== project,
          listings: this.places.listings,
        }));
  }
}

/** The paths that an included name may be the end of. */
function endingIn(byName: ReadonlyMap<string, string[]>, name: string): string[] {
  const ending = `/${name.replace(/^(\.\.?\/)+/, "")}`;
  return (byName.get(basename(name)) ?? []).filter((path) => path.endsWith(ending));
}

/** Of several headers of one name, those that share the most folders with a source. */
function nearest(headers: readonly IncludedFile[], source: string): readonly IncludedFile[] {
  const near = withHighest(headers, ({ path }) => commonAncestor([dirname(path), dirname(source)]).length);
  return near.length <= MOST_NAMESAKES ? near : [];
}

/**
 * The `include` folders outside the project that the notes have code from, and then those of this system. The C++
 * library's are left out: its headers are large, and define no macro for programs to use.
 */
function systemFolders(sources: HeaderPlaces["sources"], project: string | undefined): string[] {
  const shown = sources.flatMap(({ path }) =>
    project !== undefined && isWithin(path, project) ? [] : (/^.*?\/include(?=\/)/.exec(path)?.[0] ?? []),
  );
  const byProcessor = namesIn("/usr/include").filter((name) => /^\w+-linux-\w+$/.test(name));
  const usual = [
    ...["/usr/local/include", "/opt/homebrew/include"],
    ...byProcessor.sort().map((name) => `/usr/include/${name}`),
    ...["/usr/include", "/Library/Developer/CommandLineTools/SDKs/MacOSX.sdk/usr/include"],
  ];
  return [...new Set(shown)]
    .filter((folder) => !usual.includes(folder) && !/\/lib\d*\/(gcc|clang)\b/.test(folder))
    .sort()
    .concat(usual);
}
