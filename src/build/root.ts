import {
  ancestorsOf,
  basename,
  commonAncestor,
  dirname,
  isSharedFolder,
  isWithin,
  join,
} from "../io/paths.js";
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
  const holds = (paths: readonly string[], folder: string, outside?: string): boolean =>
    paths.some((path) => isWithin(path, folder) && (outside === undefined || !isWithin(path, outside)));
  let root = base;
  for (let i = 1; i < above.length; i++) {
    const [folder, child] = [above[i], above[i - 1]];
    const isPart = PART_NAME.test(basename(child));
    const isSettled = has(root, PROJECT_MARKS);
    const signs = [
      // The compiler ran there, or it has a build file, and nothing nearer has one; or the build files go on upwards.
      !isSettled && buildFolders.includes(folder),
      (!isSettled || root === child || isPart) && has(folder, PROJECT_MARKS),
      // It holds src/ or the like, and the build or more code is elsewhere.
      isPart && (holds(buildFolders, folder, child) || holds(sources, folder, child)),
      isPart && i === 1 && !holds(buildFolders, child),
      root === child && holds(sources, join(folder, "include")),
    ];
    if (signs.includes(true)) root = folder;
  }
  return root;
}

/** Leaves out a library compiled from the system's folders, such as /usr/src/googletest. */
function withoutStrays(folders: readonly string[]): readonly string[] {
  const own = folders.filter((folder) => !/^\/(usr|opt)\//.test(folder));
  return own.length > 0 && commonAncestor(folders) === "/" ? own : folders;
}
