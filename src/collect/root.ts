import { basename, dirname, join } from "node:path";
import { ancestorsOf, commonAncestor, isSharedFolder, isWithin } from "../io/paths.js";
import { statOf } from "../io/read.js";
import { realPath } from "../io/walk.js";
import { SourceFolders } from "./build-system.js";

/** What is known of the project. All paths are absolute. */
export interface RootEvidence {
  /** The files that were compiled; at least one. */
  compiled: readonly string[];
  /** Every source that holds code, other than system headers. */
  sources: readonly string[];
  /** The folders that hold notes, and those that the compiler ran in. */
  buildFolders: readonly string[];
}

const REPOSITORY_MARKS = [".git", ".hg", ".svn", "WORKSPACE", "WORKSPACE.bazel", "MODULE.bazel"];
const PROJECT_MARKS = [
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
];
/** Names that a part of a project has, rather than the project. */
const PART_NAME = /^(src|srcs|sources?|libs?|inc|include|apps?|tests?)$/i;

/** The folder of the project that a build belongs to. */
export function chooseRoot(evidence: RootEvidence): string {
  const compiled = present(evidence.compiled);
  return byBuildSystem(compiled, evidence.buildFolders) ?? byLayout(compiled, evidence);
}

/** A file that could not be found says nothing about the tree, unless none could. */
function present(paths: readonly string[]): readonly string[] {
  const folders = [...new Set(paths.map(dirname))];
  const there = folders.filter(statOf);
  return there.length > 0 ? there : folders;
}

/** CMake, Meson and autoconf write down the source folder. Code generated in the build folder does not widen it. */
function byBuildSystem(compiled: readonly string[], buildFolders: readonly string[]): string | undefined {
  const sourceFolders = new SourceFolders();
  const holdsCode = (folder: string): boolean => compiled.some((each) => isWithin(each, folder));
  const named = buildFolders.map((folder) => sourceFolders.of(folder).map(realPath).find(holdsCode));
  const projects = [...new Set(named)].filter((folder) => folder !== undefined);
  if (projects.length === 0) return undefined;
  // A project may compile files from above its own folder, as one in `tests/` or `build/cmake/` does.
  const builds = commonAncestor(buildFolders);
  const isGenerated = (folder: string): boolean => isWithin(folder, builds) && !isWithin(projects[0], builds);
  const widened = commonAncestor([...projects, ...compiled.filter((folder) => !isGenerated(folder))]);
  return isSharedFolder(widened) ? commonAncestor(projects) : widened;
}

function byLayout(compiled: readonly string[], { sources, buildFolders }: RootEvidence): string {
  const base = commonAncestor(withoutStrays(compiled));
  const above = ancestorsOf(base).filter((folder) => !isSharedFolder(folder));
  const has = (folder: string, marks: readonly string[]): boolean =>
    marks.some((mark) => statOf(join(folder, mark)));
  const repository = above.find((folder) => has(folder, REPOSITORY_MARKS));
  if (repository) return repository;
  const isBuiltBeside = (folder: string, child: string): boolean =>
    buildFolders.some((build) => isWithin(build, folder) && !isWithin(build, child));
  const hasCodeBeside = (folder: string, child: string): boolean =>
    sources.some((source) => isWithin(source, folder) && !isWithin(source, child));
  let root = base;
  for (let i = 1; i < above.length; i++) {
    const [folder, child] = [above[i], above[i - 1]];
    const isPart = PART_NAME.test(basename(child));
    const continues = root === child || isPart;
    if (buildFolders.includes(folder) && !has(root, PROJECT_MARKS)) root = folder;
    else if (has(folder, PROJECT_MARKS) && (continues || !has(root, PROJECT_MARKS))) root = folder;
    else if (isPart && (isBuiltBeside(folder, child) || hasCodeBeside(folder, child))) root = folder;
    else if (isPart && i === 1 && !buildFolders.some((build) => isWithin(build, child))) root = folder;
    else if (sources.some((source) => isWithin(source, join(folder, "include"))) && root === child)
      root = folder;
  }
  return root;
}

/** Leaves out a library compiled from the system's folders, such as /usr/src/googletest. */
function withoutStrays(folders: readonly string[]): readonly string[] {
  const own = folders.filter((folder) => !/^\/(usr|opt)\//.test(folder));
  return own.length > 0 && commonAncestor(folders) === "/" ? own : folders;
}
