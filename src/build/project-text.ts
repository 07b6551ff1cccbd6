// Decides whose text a report may show. Notes and reports can name any file, by `#line` or by `SF:`, and pages are
// often published. So a file's text is read only with evidence of two things: that it lies in a folder which the user
// vouched for, and that it is source code. Its counts are reported either way.
import { MAX_SOURCE_BYTES } from "../base/limits.js";
import { cached } from "../base/lists.js";
import { someOf } from "../base/words.js";
import { checkoutsAround } from "../git/checkout.js";
import { listFiles } from "../git/run.js";
import { FileError } from "../io/errors.js";
import { currentFolder, dirname, isSharedFolder, isWithin, join, resolve } from "../io/paths.js";
import { readRegularFile } from "../io/read.js";
import { fileResolver, realPath } from "../io/resolved.js";
import { namesIn } from "../io/walk.js";
import { isCompilerInput } from "../source/languages.js";
import {
  hasBuildFile,
  mayBeNamedForBuild,
  repositoryOf,
  SourceFolders,
  topWithBuildFile,
} from "./build-system.js";
import { linksOn } from "./links.js";
import { isSystemSource } from "./recorded.js";

/** The part of a `Coverage` that says where its sources are. */
export interface TextScope {
  root: string;
  /** The folders whose sources may be shown, with their links resolved. By default, the root. */
  textFolders?: readonly string[];
}

/** What the user has said about where the project is. */
export interface Vouched {
  /** Folders that the user named, and the root of a build that was measured. */
  folders: readonly (string | undefined)[];
  /** The builds and reports that the user named. */
  inputs?: readonly string[];
  /** The main source of each object. A link that leads to one is part of the project, wherever it ends. */
  compiled?: readonly string[];
}

/** Included pieces, the inputs of code generators, and the other compiled languages that coverage is taken of. */
const OTHER_CODE =
  /\.(ipl|inc|def|tbl|s|d|rs|go|swift|zig|nim|vala|cob|cbl|mod|pyx|pxd|rl|re|gperf|ll?|lex|lpp|yy?|ypp|(c|cc|cpp|h|hpp)\.in)$/i;
/** A header without a suffix, as those of the C++ library are. */
const BARE_HEADER = /\/include\/(.+\/)?\w+$/;
/** What holds settings, keys or a repository's own state, and is no source even where git tracks it. */
const NEVER_CODE =
  /\/\.(git|hg|svn)\/|\/\.[^/]*$|\.(env|json|ya?ml|toml|ini|cfg|conf|properties|tfvars|pem|key|p12|txt|log)$/i;

/** For `Coverage.textFolders`. A folder that only an input's content names is never among them. */
export function textFoldersOf({ folders, inputs = [], compiled = [] }: Vouched): string[] {
  const here = realPath(currentFolder());
  // Scripts often run in the build folder, which may have no record of its sources.
  const workplace = mayBeNamedForBuild(here) ? dirname(here) : here;
  const inputFolders = new Set(inputs.map((input) => dirname(realPath(resolve(input)))));
  const all = [
    ...folders,
    markedProject(here) ?? [workplace, here].find((folder) => !isSharedFolder(folder) || isBuiltIn(folder)),
    ...new SourceFolders().of(here),
    ...[...inputFolders].map(markedProject),
    ...linksOn(compiled).map(({ target }) => target),
  ];
  return [...new Set(all.flatMap((folder) => (folder === undefined ? [] : realPath(resolve(folder)))))];
}

/** A home folder or `/tmp` holds much else, so it is a project only to one who builds right there. */
function isBuiltIn(folder: string): boolean {
  return hasBuildFile(folder) || namesIn(folder).some((name) => name.endsWith(".gcno"));
}

function markedProject(folder: string): string | undefined {
  return repositoryOf(folder) ?? topWithBuildFile(folder);
}

/**
 * A source by its path in a report: its bytes, or why there are none. A caller that reads many shares a `fileResolver`.
 */
export function readProjectText(
  scope: TextScope,
  path: string,
  resolveFile = fileResolver(),
): Buffer | "missing" | "withheld" {
  // The name that counts is the one at the end of all links.
  const real = resolveFile(resolve(scope.root, path));
  if (real === undefined) return "missing";
  if (!isProjectSource(scope, real)) return "withheld";
  try {
    return readRegularFile(real, MAX_SOURCE_BYTES).bytes;
  } catch (error) {
    if (error instanceof FileError) return "missing";
    throw error;
  }
}

/** As `readProjectText`, for a caller that need not tell why a source is absent. */
export function projectBytes(scope: TextScope, path: string): Buffer | undefined {
  const text = readProjectText(scope, path);
  return typeof text === "string" ? undefined : text;
}

/** `real` is absolute, with its links resolved. */
export function isProjectSource(scope: TextScope, real: string): boolean {
  if (NEVER_CODE.test(real)) return false;
  const isInProject = (scope.textFolders ?? [realPath(scope.root)]).some((folder) => isWithin(real, folder));
  if (isNamedLikeCode(real)) return isInProject || isSystemSource(real);
  return isInProject && isTracked(scope, real);
}

export function isNamedLikeCode(path: string): boolean {
  return isCompilerInput(path) || OTHER_CODE.test(path) || BARE_HEADER.test(path);
}

/** For each report, the files that git tracks in each checkout that it has been asked about. */
const TRACKED = new WeakMap<TextScope, Map<string, Set<string>>>();

function isTracked(scope: TextScope, real: string): boolean {
  const checkout = checkoutsAround(dirname(real)).at(0);
  if (checkout === undefined) return false;
  if (!TRACKED.has(scope)) TRACKED.set(scope, new Map());
  const list = (): Set<string> => new Set(listFiles(checkout).map((path) => join(checkout, path)));
  return cached(TRACKED.get(scope)!, checkout, list).has(real);
}

/** What to tell the user about the files whose text a format did not get. */
export function withheldWarning(paths: readonly string[]): string {
  return `some files are shown without their text, as nothing shows that they are sources of the project: ${someOf(paths)}. Run in the project or name its root, and add a source with an unusual suffix to git.`;
}
