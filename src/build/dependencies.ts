// Finds the folders inside a project that hold other projects' code. That git ignores a folder is never enough, as it
// also ignores the code that the project generates, which is the project's own.
import { cached } from "../base/lists.js";
import { ancestorsOf, basename, commonAncestor, dirname, isWithin } from "../io/paths.js";
import { realPath } from "../io/resolved.js";
import { listedNames, type Listings } from "../io/walk.js";
import { holdsAny, type SourceFolders } from "./build-system.js";
import { firstMatch, type Glob } from "./filter.js";
import { recordsFor } from "./records/records.js";
import { ignoredAmong } from "./tracked.js";

/** What vcpkg, Conan, conda, Python, Spack, PlatformIO and ESP-IDF leave in a folder that they have filled. */
const STORE_MARKS = new Set([
  ".vcpkg-root",
  "conanmanifest.txt",
  "conda-meta",
  "pyvenv.cfg",
  ".spack",
  ".piopm",
  ".component_hash",
]);

/** Files that lie at the top of a project, and that no code generator writes. */
const PROJECT_MARK =
  /^(\.git|(LICEN[CS]E|COPYING)\b.*|(package|library)\.json|library\.properties|(fpm|alire)\.toml)$/i;

/** Finds the folders that a package manager has filled, by what it leaves in them or beside them. */
export class PackageStores {
  private readonly names = new Map<string, string[]>();
  private readonly stores = new Map<string, string | undefined>();

  constructor(
    private readonly root: string,
    private readonly listings?: Listings,
  ) {}

  /** The outermost store that is or holds a folder. A folder that holds the project's root never counts as a store. */
  around(folder: string): string | undefined {
    return cached(this.stores, folder, () => {
      const parent = dirname(folder);
      if (isWithin(this.root, folder) || parent === folder) return undefined;
      // FetchContent's own names show its folder too, where only the notes of a build were kept.
      const isFetched =
        basename(parent) === "_deps" && /-(src|build)$/.test(folder) && !isWithin(this.root, parent);
      return this.around(parent) ?? (isFetched ? parent : this.isStore(folder) ? folder : undefined);
    });
  }

  namesIn(folder: string): string[] {
    return cached(this.names, folder, () => listedNames(folder, this.listings));
  }

  private isStore(folder: string): boolean {
    const name = basename(folder);
    const isBeside = (other: string): boolean => this.namesIn(dirname(folder)).includes(other);
    if (name === "vcpkg_installed" || name === "node_modules") return true;
    if (name === "_deps") return isBeside("CMakeCache.txt");
    if (name === "subprojects") return isBeside("meson.build") || isBeside("meson-info");
    // ExternalProject downloads into NAME and builds in NAME-build. For a project's own sources it makes no NAME.
    const downloaded = name.replace(/-build$/, "");
    if (isBeside(`${downloaded}-stamp`) && isBeside(downloaded)) return true;
    return this.namesIn(folder).some((each) => STORE_MARKS.has(each));
  }
}

/** All paths are absolute. */
export interface DependencyEvidence {
  root: string;
  /** Every source that holds code. */
  sources: readonly string[];
  /** The main source of each object. */
  compiled: readonly string[];
  /** The top folders of the configured builds. */
  builds: readonly string[];
  /** The folders that the compiler was given with `-isystem`. */
  systemFolders: readonly string[];
  sourceFolders: SourceFolders;
  listings?: Listings;
}

export interface Dependencies {
  /** The folders that a package manager has filled. */
  stores: string[];
  /**
   * The folders that look like another project, and that git ignores or a build holds. One may be an installed copy of
   * this project.
   */
  packages: string[];
}

/** The folders of dependencies under the root. */
export function findDependencies(evidence: DependencyEvidence): Dependencies {
  const { root, sources, builds, sourceFolders } = evidence;
  const isInside = (folder: string): boolean => folder !== root && isWithin(folder, root);
  const systemFolders = evidence.systemFolders.map(realPath).filter(isInside);
  const folders = [...new Set([...sources.map(dirname), ...systemFolders])].filter(isInside);
  const finder = new PackageStores(root, evidence.listings);
  const recorded = builds.flatMap((build) => sourceFolders.packageFoldersOf(build)).filter(isInside);
  const storeOf = (folder: string): string | undefined =>
    finder.around(folder) ?? recorded.find((store) => isWithin(folder, store));
  const stores = new Set(folders.flatMap((folder) => storeOf(folder) ?? []));

  const rest = new Set(
    folders
      .filter((folder) => !storeOf(folder))
      .flatMap(ancestorsOf)
      .filter(isInside),
  );
  // A build inside its own source folder is no output folder: the project's sources lie there too.
  const isOutput = (folder: string): boolean =>
    builds.some(
      (build) => isWithin(folder, build) && !sourceFolders.of(build).some((own) => isWithin(own, build)),
    );
  const own = builds.flatMap((build) => [build, ...sourceFolders.of(build)]);
  const isPackage = (folder: string): boolean => looksLikePackage(folder, finder.namesIn(folder));
  const suspects = [...rest].filter(
    (folder) =>
      !own.some((each) => isWithin(each, folder)) && (isPackage(folder) || systemFolders.includes(folder)),
  );
  const ignored = ignoredAmong(
    suspects.filter((folder) => !isOutput(folder)),
    folders.length > 0 && !sources.some((path) => dirname(path) === root) ? commonAncestor(folders) : root,
  );
  const packages = suspects.filter(
    (folder) =>
      (isOutput(folder) || ignored.has(folder)) && (isPackage(folder) || !isGenerated(folder, evidence)),
  );
  return { stores: [...stores].sort(), packages: packages.sort() };
}

/** Whether a folder is the top of a project, or a prefix that one was installed into. `names` are its entries. */
function looksLikePackage(folder: string, names: readonly string[]): boolean {
  const isPrefix = (): boolean =>
    holdsAny(folder, ["share", "lib/pkgconfig", "lib/cmake", "lib64/pkgconfig", "lib64/cmake"]);
  return names.some((name) => PROJECT_MARK.test(name)) || (names.includes("include") && isPrefix());
}

/**
 * Whether a folder of `-isystem` holds code that the project generated. Projects pass that flag for such code too, to
 * be spared its warnings.
 */
function isGenerated(folder: string, { sources, compiled, builds, listings }: DependencyEvidence): boolean {
  if (compiled.some((path) => isWithin(path, folder))) return true;
  const isOwnBuildFolder = (each: string): boolean => builds.includes(each) || holdsAny(each, ["CMakeFiles"]);
  if ([folder, dirname(folder)].some(isOwnBuildFolder)) return true;
  const names = sources.filter((path) => isWithin(path, folder)).map((path) => basename(path));
  return builds.some((build) => recordsFor(listings).rulesName(build, names));
}

/**
 * Gives a test of whether a file is another project's: a package manager put it there, or one of `foreign` matches it.
 */
export function dependencyTest(
  root: string,
  foreign: readonly Glob[],
  listings?: Listings,
): (path: string) => boolean {
  const stores = new PackageStores(root, listings);
  return (path) => firstMatch(foreign, path) !== undefined || stores.around(dirname(path)) !== undefined;
}
