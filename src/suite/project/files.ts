// Finds the files that a test's result may depend on. All paths are absolute.
import { SourceFolders } from "../../build/build-system.js";
import { isCountsName, isProbe } from "../../build/find.js";
import { BuildReader } from "../../build/objects.js";
import { projectOf } from "../../build/project.js";
import { ignoredUnder } from "../../git/checkout.js";
import { askGit, listFiles } from "../../git/run.js";
import { ancestorsOf, basename, dirname, isSharedFolder, isWithin, join } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import { walkFiles, withinAny } from "../../io/walk.js";
import { isCFamily } from "../../source/languages.js";
import { RECORDS_FOLDER } from "../records/folder.js";

export interface BuildFiles {
  folder: string;
  all: string[];
  /** `notes`, `counts` and `objects` lack the files with which the build system tried out the compiler. */
  notes: string[];
  /** Counts files and raw profiles. */
  counts: string[];
  objects: string[];
}

export interface ProjectFiles {
  /** The repository, or else the project's folder. */
  top: string;
  /** The project's own files, and the sources that are generated or ignored. */
  watched: string[];
  /** The symbolic links that git tracks. */
  links: string[];
  tracked: Set<string>;
}

/** The names of what compilers, build systems and coverage tools write. */
const PRODUCT =
  /\.(o|obj|lo|la|a|lib|so(\.\d+)*|dylib|dll|exe|d|Po|Plo|gch|pch|mod|ali|pyc|gcno|gcda|gcov|profraw|profdata|info|lcov|log|trs|swp)$|~$|\/(\.ninja_\w+|compile_commands\.json)$|\/(CMakeFiles|Testing|coverage|\.cache)\//;
/** A folder that holds one of these is a build or a report. */
const OUTPUT_MARKS = new Set(["CMakeCache.txt", "build.ninja", "lcov.info", "tsgcov.css", "coverage.json"]);

export function isProfileName(path: string): boolean {
  return path.endsWith(".profraw");
}

export function findBuildFiles(folder: string): BuildFiles {
  const all = filesUnder(folder);
  const own = all.filter((path) => !isProbe(path));
  return {
    folder,
    all,
    notes: own.filter((path) => path.endsWith(".gcno")).sort(),
    counts: own.filter((path) => isCountsName(path) || isProfileName(path)),
    objects: own.filter((path) => /\.o(bj)?$/.test(path)).sort(),
  };
}

export function findProjectFiles(build: BuildFiles): ProjectFiles {
  const folder = projectFolder(build);
  const repository = askGit(folder, "rev-parse", "--show-toplevel");
  const top = repository && !isSharedFolder(realPath(repository)) ? realPath(repository) : folder;
  const tracked = new Set(listFiles(top, "--recurse-submodules").map((path) => join(top, path)));
  const isApart = top !== build.folder && !isSharedFolder(top);
  const all = new Set([...(isApart ? filesUnder(top, build.folder) : []), ...build.all]);

  const outputs = new Set([...all].filter((path) => OUTPUT_MARKS.has(basename(path))).map(dirname));
  // A build in the sources' own folder is no folder of outputs.
  for (const own of [...ancestorsOf(build.folder), ...ancestorsOf(folder)]) outputs.delete(own);
  const isOutput = withinAny(outputs);
  const isIgnored = ignoredUnder(top);
  const hasOwnFolder = !isWithin(folder, build.folder);
  const isWatched = (path: string): boolean => {
    if (tracked.has(path)) return true;
    if (hasOwnFolder && isWithin(path, build.folder)) return isCFamily(path) && !isProbe(path);
    if (isOutput(path)) return false;
    return isCFamily(path) || !(isIgnored(path) || PRODUCT.test(path.slice(top.length)));
  };
  const links = [...tracked].filter((path) => !all.has(path) && realPath(path) !== path);
  return { top, watched: [...all].filter(isWatched), links, tracked };
}

/** The files under a folder, apart from those in `except`. A link gives the file that it leads to. */
function filesUnder(folder: string, except?: string): string[] {
  const skips = (each: string): boolean => each === except || basename(each) === RECORDS_FOLDER;
  const options = { wanted: (name: string) => name !== ".git", followLinks: true, skips, onError: () => {} };
  return [...new Set(walkFiles(folder, options).map(({ target }) => target))];
}

/** The folder of the project's sources, as the build system names it, or else as a few objects show it. */
function projectFolder({ folder, notes }: BuildFiles): string {
  const named = new SourceFolders().of(folder).find(statOf);
  if (named) return realPath(named);
  const reader = new BuildReader({ pathMap: [] }, []);
  const few = notes.filter((_, i) => i === 0 || i === notes.length >> 1 || i === notes.length - 1);
  const placed = reader.placed(few.map((path) => ({ notes: { path, absolute: path }, counts: [] })));
  const mainSources = Array.from(placed, ({ sources }) => sources.main);
  return projectOf([reader.layout], mainSources).root ?? folder;
}
