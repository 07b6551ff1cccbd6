// Finds the files that a test's result may depend on.
import { SourceFolders } from "../../build/build-system.js";
import { isProbe } from "../../build/find.js";
import { BuildReader } from "../../build/objects.js";
import { projectOf } from "../../build/project.js";
import { ignoredUnder } from "../../git/checkout.js";
import { askGit, listFiles } from "../../git/run.js";
import { ancestorsOf, basename, dirname, isSharedFolder, isWithin, join } from "../../io/paths.js";
import { statOf } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import { walkFiles, withinAny } from "../../io/walk.js";
import { RECORDS_FOLDER } from "../records/folder.js";
import { isPreprocessed } from "./file-names.js";

/** All paths are absolute. */
export interface ProjectFiles {
  /** The repository, or else the project's folder. */
  top: string;
  /** All that the build folder holds. */
  inBuild: string[];
  notes: string[];
  /** The project's own files, and the sources that are generated or ignored. */
  watched: string[];
  /** Every other file of the project and its build. One of them is a source if a source includes it. */
  others: string[];
  tracked: Set<string>;
}

/** The names of what compilers, build systems and coverage tools write. */
const PRODUCT =
  /\.(o|obj|lo|la|a|lib|so(\.\d+)*|dylib|dll|exe|d|Po|Plo|gch|pch|mod|ali|pyc|gcno|gcda|gcov|info|lcov|log|trs|swp)$|~$|\/(\.ninja_\w+|compile_commands\.json)$|\/(CMakeFiles|Testing|coverage|\.cache)\//;
/** A folder that holds one of these is a build or a report. */
const OUTPUT_MARKS = new Set(["CMakeCache.txt", "build.ninja", "lcov.info", "tsgcov.css", "coverage.json"]);

export function findProjectFiles(build: string): ProjectFiles {
  const inBuild = filesUnder(build);
  const notes = inBuild.filter((path) => path.endsWith(".gcno")).sort();
  const folder = projectFolder(build, notes);
  const repository = askGit(folder, "rev-parse", "--show-toplevel");
  const top = repository && !isSharedFolder(realPath(repository)) ? realPath(repository) : folder;
  const tracked = new Set(listFiles(top, "--recurse-submodules").map((path) => join(top, path)));
  const all = top === build || isSharedFolder(top) ? inBuild : [...new Set([...filesUnder(top), ...inBuild])];

  const outputs = new Set(all.filter((path) => OUTPUT_MARKS.has(basename(path))).map(dirname));
  // A build in the sources' own folder is no folder of outputs.
  for (const own of [...ancestorsOf(build), ...ancestorsOf(folder)]) outputs.delete(own);
  const isOutput = withinAny(outputs);
  const isIgnored = ignoredUnder(top);
  const isBuilt = (path: string): boolean => isWithin(path, build) && !isWithin(folder, build);
  const files: ProjectFiles = { top, inBuild, notes, watched: [], others: [], tracked };
  for (const path of all) {
    if (tracked.has(path)) files.watched.push(path);
    else if (isOutput(path) && !isBuilt(path)) continue;
    else if (isPreprocessed(path)) files.watched.push(path);
    else if (isBuilt(path) || isIgnored(path) || PRODUCT.test(path.slice(top.length)))
      files.others.push(path);
    else files.watched.push(path);
  }
  return files;
}

function filesUnder(folder: string): string[] {
  return walkFiles(folder, { wanted: (name) => name !== ".git", followLinks: true, onError: () => {} })
    .map(({ target }) => target)
    .filter((path) => !path.includes(`/${RECORDS_FOLDER}/`) && !isProbe(path));
}

/** What the build system says, or else what a few objects show. */
function projectFolder(build: string, notes: readonly string[]): string {
  const named = new SourceFolders().of(build).find(statOf);
  if (named) return realPath(named);
  const reader = new BuildReader({ pathMap: [] }, []);
  const few = notes.filter((_, i) => i === 0 || i === notes.length >> 1 || i === notes.length - 1);
  const placed = reader.placed(few.map((path) => ({ notes: { path, absolute: path }, counts: [] })));
  const mainSources = Array.from(placed, ({ sources }) => sources.main);
  return projectOf([reader.layout], mainSources).root ?? build;
}
