// Reads what build systems and repositories leave on the disk about where a project and its builds lie.
import { cached } from "../base/lists.js";
import { unlessFailed } from "../io/errors.js";
import { withSlashes } from "../io/foreign-paths.js";
import { ancestorsOf, basename, isAbsolute, join, resolve, unsharedAncestorsOf } from "../io/paths.js";
import { readRegularFile, statOf } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { decodeWithPaths } from "../io/text.js";
import { isListedIn, type Listings, namesIn } from "../io/walk.js";
import { type Move, moveBetween, moved } from "./recorded.js";

/** Where each build system writes down the source folder, and the build folder as it was then. */
const RECORDS = [
  {
    file: "CMakeCache.txt",
    source: /^CMAKE_HOME_DIRECTORY:INTERNAL=(.+)$/m,
    build: /^CMAKE_CACHEFILE_DIR:INTERNAL=(.+)$/m,
  },
  {
    file: "meson-info/meson-info.json",
    source: /"source": "([^"]+)"/,
    build: /"build": "([^"]+)"/,
    decode: withoutJsonEscapes,
  },
  { file: "config.status", source: /^srcdir='(.+)'$/m, build: /^ac_pwd='(.+)'$/m },
];

const REPOSITORY_MARKS = [".git", ".hg", ".svn", "WORKSPACE", "WORKSPACE.bazel", "MODULE.bazel"];
const BUILD_FILES = [
  "CMakeLists.txt",
  "meson.build",
  "configure",
  "configure.ac",
  "Makefile",
  "GNUmakefile",
  "makefile",
  "Makefile.am",
  "SConstruct",
  "fpm.toml",
  "Cargo.toml",
];

/** The text of a file that a build system wrote; undefined where it cannot be read. */
export function readRecord(path: string): string | undefined {
  return unlessFailed(() => decodeWithPaths(readRegularFile(path).bytes).replaceAll("\r\n", "\n"));
}

/** Whether the folder holds a file or folder with one of these names. `listings` may spare the disk the question. */
export function holdsAny(folder: string, names: readonly string[], listings?: Listings): boolean {
  return names.some((name) => isListedIn(listings, folder, name) ?? statOf(join(folder, name)));
}

/** Whether the folder holds a Makefile, a CMakeLists.txt or the like. */
export function hasBuildFile(folder: string): boolean {
  return holdsAny(folder, BUILD_FILES);
}

/** Whether a file of this name is one that people write to build a project, such as a Makefile. */
export function isBuildFileName(name: string): boolean {
  return BUILD_FILES.includes(name);
}

/**
 * Whether a folder has a usual name for a build, such as `build` or `cmake-build-debug`. The name is the only sign of a
 * build that copies the files that it compiles, or that puts its notes elsewhere.
 */
export function isNamedLikeBuild(folder: string): boolean {
  return /^(_?build|cmake-build)([-_.].*)?$/i.test(basename(folder));
}

/** As `isNamedLikeBuild`, but also for names that only suggest a build, such as `out`. */
export function mayBeNamedForBuild(folder: string): boolean {
  return isNamedLikeBuild(folder) || /^(_?builddir|out|obj)$/i.test(basename(folder));
}

/** The nearest repository or Bazel workspace that is or holds the folder. */
export function repositoryOf(folder: string): string | undefined {
  return unsharedAncestorsOf(folder).find((ancestor) => holdsAny(ancestor, REPOSITORY_MARKS));
}

/** Without a repository, a project reaches as far up from a folder as there are build files. */
export function topWithBuildFile(folder: string): string | undefined {
  return unsharedAncestorsOf(folder).findLast(hasBuildFile);
}

/** What a build system wrote down when it configured a folder. */
interface Configured {
  /** The source folder: where it is if the tree has moved, then where it was. */
  sourceFolders: string[];
  /** How the build folder has moved since. A build that was configured through a link seems to have moved too. */
  move?: Move;
  /** The folders into which the build has its package managers download other projects. */
  packageFolders: string[];
}

/** Asks the build systems which source folder a build folder belongs to. */
export class SourceFolders {
  private readonly known = new Map<string, Configured | undefined>();
  private readonly builds = new Map<string, string | undefined>();

  /** `listings` are the folders that have been read already, which need not be asked of the disk again. */
  constructor(private readonly listings?: Listings) {}

  /**
   * The source folder of the outermost build that holds `folder`, or nothing. If the tree has moved, there are two:
   * where the source folder is now, and then where it was.
   */
  of(folder: string): string[] {
    const build = this.buildOf(folder);
    return build === undefined ? [] : this.configured(build)!.sourceFolders;
  }

  /** The top folder of the outermost build that holds `folder`. */
  buildOf(folder: string): string | undefined {
    return cached(this.builds, folder, () =>
      ancestorsOf(folder).findLast((ancestor) => this.configured(ancestor)),
    );
  }

  /** The outermost builds that hold any of the folders, each once. */
  buildsOf(folders: readonly string[]): string[] {
    return [...new Set(folders.flatMap((folder) => this.buildOf(folder) ?? []))];
  }

  /** The top folder of the nearest build that holds `folder`, which may be one that an outer build runs. */
  innermostBuildOf(folder: string): string | undefined {
    return ancestorsOf(folder).find((ancestor) => this.configured(ancestor));
  }

  /** The folders into which a build has package managers put what they fetch. */
  packageFoldersOf(build: string): string[] {
    return this.configured(build)?.packageFolders ?? [];
  }

  /** Whether a folder holds a file or folder of this name. */
  holds(folder: string, name: string): boolean {
    return holdsAny(folder, [name], this.listings);
  }

  /** How the top folder of a build has moved since it was configured. */
  moveOf(build: string): Move | undefined {
    return this.configured(build)?.move;
  }

  private configured(folder: string): Configured | undefined {
    return cached(this.known, folder, () => configuredIn(folder, this));
  }
}

function configuredIn(folder: string, disk: SourceFolders): Configured | undefined {
  for (const { file, decode = String, ...patterns } of RECORDS) {
    if (!disk.holds(folder, file.split("/")[0])) continue;
    const text = readRecord(join(folder, file)) ?? "";
    const [source, build = folder] = [patterns.source, patterns.build].map((pattern) => {
      const written = pattern.exec(text)?.[1];
      return written && withSlashes(decode(written));
    });
    if (!source) continue;
    const recorded = resolve(build, source);
    const move = build === folder ? undefined : moveBetween(build, folder);
    const now = move && moved(recorded, move);
    const packageFolders = packageFoldersIn(text, (path) => (move && moved(path, move)) ?? path);
    return { sourceFolders: now && now !== recorded ? [now, recorded] : [recorded], move, packageFolders };
  }
  return undefined;
}

const PACKAGE_SETTING = /^(CPM_SOURCE_CACHE|_?VCPKG_INSTALLED_DIR|FETCHCONTENT_BASE_DIR):\w+=(.+)$/gm;

/**
 * The download folders that a CMake cache names. `placeNow` follows a move of the tree. FetchContent's folder may hold
 * other things too, so only its NAME-src and NAME-build are taken.
 */
function packageFoldersIn(cache: string, placeNow: (path: string) => string): string[] {
  return [...cache.matchAll(PACKAGE_SETTING)].flatMap(([, setting, value]) => {
    if (!isAbsolute(withSlashes(value))) return [];
    const folder = realPath(placeNow(resolve(withSlashes(value))));
    if (setting !== "FETCHCONTENT_BASE_DIR") return folder;
    const fetched = namesIn(folder).filter((name) => name.endsWith("-src"));
    return fetched.flatMap((name) => [name, name.replace(/src$/, "build")]).map((name) => join(folder, name));
  });
}

/** Meson doubles the backslashes of a Windows path, and writes `\u00e9` for `é`. */
function withoutJsonEscapes(text: string): string {
  return unlessFailed(() => JSON.parse(`"${text}"`) as string) ?? text;
}
