// Finds the file that an `#include` means, and tells whether it is the project's or a library's. No compiler is run.
// With the build's flags the search is the compiler's own. Without them it goes by the header's name.
import { append, cached, withHighest } from "../base/lists.js";
import {
  basename,
  commonAncestor,
  dirname,
  isAbsolute,
  isSharedFolder,
  isWithin,
  resolve,
} from "../io/paths.js";
import { isFile } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { type Listings, namesIn } from "../io/walk.js";
import type { Include } from "../source/c/directives.js";
import type { Header, Unit } from "../source/c/headers.js";
import { repositoryOf } from "./build-system.js";
import { dependencyTest } from "./dependencies.js";
import { filesByName } from "./file-finder.js";
import type { Glob } from "./filter.js";
import { isSystemSource } from "./recorded.js";
import type { CompileFlags } from "./records/command.js";

/** What is the same for all units of a build. Paths are absolute. */
export interface HeaderPlaces {
  root: string;
  /** All that the notes name. Those that cannot be in the report are not wanted. */
  sources: readonly { path: string; wanted: boolean }[];
  foreign?: readonly Glob[];
  listings?: Listings;
}

/** What is known of one unit. */
export interface UnitRecords {
  /** The source that is to be read. */
  source: string;
  /** Of each command that compiles it. Empty where they are not known. */
  flags: readonly CompileFlags[];
  /** What its depfile lists. */
  files: () => readonly string[] | undefined;
  /** Where it was compiled, and where its object went. Generated headers are often there. */
  folders: readonly string[];
}

/** The folders that the flags name, in the compiler's order, and the answers that they have given. */
interface SearchPath {
  quoted: string[];
  angled: string[];
  system: string[];
  /** For a source that lies in a dependency, and is reported all the same. */
  ownsDependencies: boolean;
  found: WeakMap<Include, readonly Header[]>;
}

const NEVER_INCLUDED = /\.(o|obj|a|so|d|gc(no|da)|txt|md|sh|py|png|json)$/;
/** More files of one name than this say nothing of which is meant. */
const MOST_NAMESAKES = 8;

export class HeaderSearch {
  /** The repository around the root, or else the root. It does not depend on filters: a narrow root hides no macro. */
  private readonly project: string;
  private readonly isDependency: (path: string) => boolean;
  private readonly searchPaths = new Map<string, SearchPath>();
  private readonly files = new Map<string, string | undefined>();
  private byName: Map<string, string[]> | undefined = undefined;
  private systemFolders: string[] | undefined = undefined;

  constructor(private readonly places: HeaderPlaces) {
    const { root, sources, foreign = [] } = places;
    // A root such as `/` is no project.
    const own = isSharedFolder(root)
      ? sources.filter(({ path, wanted }) => wanted && !isSystemSource(path))
      : [];
    const top = own.length > 0 ? commonAncestor(own.map(({ path }) => dirname(path))) : root;
    this.project = repositoryOf(top) ?? top;
    this.isDependency = dependencyTest(root, foreign, places.listings);
  }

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
      let found = search.found.get(include);
      if (!found) {
        found = byFlags ? this.byFlags(include, includer, search) : this.inProject(include, includer, search);
        search.found.set(include, found);
      }
      if (found.length === 1 && found[0].isSure) return found;
      if (!isThorough && found.length < 2) return found;
      const exact = inDepfile(include.name);
      if (exact?.length === 1) return [this.header(exact[0], search, true)];
      // A depfile lists every header of the project's that was read.
      if (found.length > 0 && exact?.length !== 0) return nearest(found, unit.source);
      const elsewhere = isThorough
        ? this.elsewhere(include, includer, byFlags ? [] : unit.folders)
        : undefined;
      return elsewhere ? [this.header(elsewhere, search, true)] : [];
    };
  }

  private searchPathOf({ flags, source }: UnitRecords): SearchPath {
    const all = (of: (each: CompileFlags) => string[]): string[] => [...new Set(flags.flatMap(of))];
    const system = all((each) => each.systemFolders);
    const angled = [...all((each) => each.includeFolders), ...system];
    const quoted = [...all((each) => each.quoteFolders), ...angled];
    const ownsDependencies = this.isDependency(source);
    const key = [flags.length > 0, ownsDependencies, angled.length, system.length, ...quoted].join("\n");
    return cached(this.searchPaths, key, () => ({
      quoted,
      angled,
      system,
      ownsDependencies,
      found: new WeakMap(),
    }));
  }

  private byFlags(include: Include, includer: string, search: SearchPath): Header[] {
    const folders = include.isQuoted ? [dirname(includer), ...search.quoted] : search.angled;
    const path = this.firstIn(folders, include, includer);
    return path ? [this.header(path, search, true)] : [];
  }

  private inProject(include: Include, includer: string, search: SearchPath): Header[] {
    const { name, isQuoted } = include;
    const beside =
      isQuoted || isAbsolute(name) ? this.firstIn([dirname(includer)], include, includer) : undefined;
    if (beside) return [this.header(beside, search, true)];
    // The C library's `<time.h>` means no `time.h` of the project's.
    if (isSystemSource(includer) && !isWithin(includer, this.project)) return [];
    const named = endingIn(this.projectFiles(), name).filter((path) => path !== includer);
    const isSure = named.length === 1 && (isQuoted || !this.elsewhere(include, includer, []));
    return named.map((path) => this.header(path, search, isSure));
  }

  /** Looks in `folders`, where the compiler looks by itself, and among the files that the notes name. */
  private elsewhere(include: Include, includer: string, folders: readonly string[]): string | undefined {
    this.systemFolders ??= systemFolders(this.places.sources, this.project);
    return this.firstIn([...folders, ...this.systemFolders], include, includer);
  }

  private firstIn(
    folders: readonly string[],
    { name, isNext }: Include,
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

  /** With its links resolved, as the paths of sources are. */
  private fileAt(path: string): string | undefined {
    return cached(this.files, path, () => (isFile(path) ? realPath(path) : undefined));
  }

  /** A header is the project's unless something shows otherwise, so a generated one is, wherever it was put. */
  private header(path: string, { system, ownsDependencies }: SearchPath, isSure: boolean): Header {
    const isInProject = !isSharedFolder(this.project) && isWithin(path, this.project);
    const isSystems =
      !isInProject && (isSystemSource(path) || system.some((folder) => isWithin(path, folder)));
    return { path, isLibrary: isSystems || (!ownsDependencies && this.isDependency(path)), isSure };
  }

  private projectFiles(): Map<string, string[]> {
    const { project } = this;
    return (this.byName ??= isSharedFolder(project)
      ? new Map<string, string[]>()
      : filesByName(project, {
          wanted: (file) => !NEVER_INCLUDED.test(file),
          skips: (folder) => /^(\..|node_modules$)/.test(basename(folder)) && folder !== project,
          listings: this.places.listings,
        }));
  }
}

function byBaseName(paths: readonly string[]): Map<string, string[]> {
  const byName = new Map<string, string[]>();
  for (const path of new Set(paths)) append(byName, basename(path), path);
  return byName;
}

/** The paths that an included name may be the end of. */
function endingIn(byName: ReadonlyMap<string, string[]>, name: string): string[] {
  const ending = `/${name.replace(/^(\.\.?\/)+/, "")}`;
  return (byName.get(basename(name)) ?? []).filter((path) => path.endsWith(ending));
}

/** Of several headers of one name, those that share the most folders with a source. */
function nearest(headers: readonly Header[], source: string): readonly Header[] {
  const near = withHighest(headers, ({ path }) => commonAncestor([dirname(path), dirname(source)]).length);
  return near.length <= MOST_NAMESAKES ? near : [];
}

/**
 * The `include` folders outside the project that the notes have code from, and then those of this system. The C++
 * library's are left out: its headers are large, and define no macro for programs to use.
 */
function systemFolders(sources: HeaderPlaces["sources"], project: string): string[] {
  const shown = sources.flatMap(({ path }) =>
    isWithin(path, project) && !isSharedFolder(project) ? [] : (/^.*?\/include(?=\/)/.exec(path)?.[0] ?? []),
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
