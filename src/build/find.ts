// Turns the paths that a user gave into lists of notes, counts and other files.
import { TsgcovError } from "../base/error.js";
import { compareText } from "../base/lists.js";
import { awaitWriters, walkAfterWriters } from "../gcda/journal/writers.js";
import { STANDARD_INPUT } from "../io/bounded.js";
import type { FileError } from "../io/errors.js";
import { basename, dirname, fromNative, resolve, withSlash } from "../io/paths.js";
import { statOf } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import type { Listings, WalkedFile } from "../io/walk.js";
import { FileFinder } from "./file-finder.js";
import { type Problem, problemOf } from "./problem.js";

/** The files behind the paths that a user gave. Each is listed once, however often it was reached. */
export interface InputFiles {
  notes: InputFile[];
  counts: InputFile[];
  /** Files named one by one that are neither: other reports, devices' logs, and LLVM's files. */
  reports: InputFile[];
  /** The entries of each folder that was searched, so that later steps need not read it again. */
  listings: Listings;
  problems: Problem[];
}

export interface InputFile {
  /** As the user would write it. */
  path: string;
  /** Absolute, with the links in its folder resolved. */
  absolute: string;
}

/** The folders in which CMake and Meson compile. One is named for CMake's version; a target's folder ends in `.dir`. */
const PROBE_FOLDER =
  /\/CMakeFiles\/(\d+\.\d[^/]*(?<!\.dir)|CMakeTmp|CMakeScratch|_CMakeLTOTest[^/]*|FortranCInterface)\/|\/meson-private\//;
/** autoconf's and CMake's files. Where GCC also links, it puts the program's name first, as in `a-conftest.gcno`. */
const PROBE_FILE =
  /(^|[/#])((a|(lib)?conftest[\w.]*)-)?conftest\.[\w.+]+$|(^|[/#-])CMake\w+Compiler(Id|ABI)\.[\w.+]+$/;

/** Whether a file belongs to a "probe": a program that a build system compiles to try out the compiler. */
export function isProbe(path: string): boolean {
  return PROBE_FOLDER.test(path) || PROBE_FILE.test(path);
}

/** The path of a notes or counts file, with another suffix or with none. */
export function withSuffix(path: string, suffix: ".gcno" | ".gcda" | ".o" | ".obj" | ""): string {
  return path.slice(0, -".gcno".length) + suffix;
}

/** Where the object file may be that the compiler wrote together with these notes. */
export function objectPathsOf(notesPath: string): string[] {
  return [withSuffix(notesPath, ".o"), withSuffix(notesPath, ".obj")];
}

/** Searches folders for notes and counts. A notes or counts file brings its partner of the same name. */
export function findInputs(paths: readonly string[]): InputFiles {
  awaitWriters(paths);
  const problems: Problem[] = [];
  const finder = new FileFinder();
  const listings: Listings = new Map();
  // Each file, by the path that it has with every link resolved.
  const byTarget = new Map<string, InputFile>();
  for (const path of paths.map(fromNative)) {
    for (const { target, ...file } of filesAt(path, finder, listings, problems)) {
      const known = byTarget.get(target);
      if (!known || file.path < known.path) byTarget.set(target, file);
    }
  }
  const files = [...byTarget.values()].sort((a, b) => compareText(a.path, b.path));
  return {
    notes: files.filter(({ path }) => isNotesName(path)),
    counts: files.filter(({ path }) => isCountsName(path)),
    reports: files.filter(({ path }) => !isNotesOrCountsName(path)),
    listings,
    problems,
  };
}

/** In any letter case: a device that writes to a FAT card leaves `MAIN.GCDA`. */
export function isCountsName(name: string): boolean {
  return name.slice(-5).toLowerCase() === ".gcda";
}

/** The commonest files of a source tree or a build that are neither programs nor profiles. */
const OTHER_FILE =
  /\.(gc(no|da)|[chsdam]|[ch](c|h|pp|xx)|inc|in|am|ac|m4|mk|make|cmake|ninja|f\d*|rs|rlib|rmeta|go|py|pyc|p[lm]|[jt]s|sh|bat|txt|md|rst|adoc|log|info|lcov|json|xml|ya?ml|toml|html|css|svg|png|jpg|pdf|po|patch|diff|gz|zip|lib|pdb|pch|gch)$/i;

/**
 * Whether a file may be a program or a profile, by its name. A program can have any name, so this only rules out the
 * commonest other files, which then need not be opened.
 */
export function mayBeLlvmFile(name: string): boolean {
  return !OTHER_FILE.test(name);
}

/** False for a build by GCC alone, for which the readers of LLVM's files are then not loaded. */
export function mayHoldLlvmFiles(
  paths: readonly string[],
  { notes, reports, listings }: InputFiles,
): boolean {
  const lacksNotes = (folder: string): boolean =>
    !isAnyUnder(notes, folder) && statOf(folder)?.isDirectory() === true;
  return (
    reports.some(({ path }) => mayBeLlvmFile(path)) ||
    paths.map(fromNative).some(lacksNotes) ||
    [...listings.values()].some(({ files }) => files.includes(".profraw"))
  );
}

/** Whether any of the files was found in a folder, which is spelled as the user gave it. */
export function isAnyUnder(files: readonly InputFile[], folder: string): boolean {
  return files.some(({ path }) => path.startsWith(withSlash(folder)));
}

function isNotesName(name: string): boolean {
  return name.slice(-5).toLowerCase() === ".gcno";
}

function isNotesOrCountsName(name: string): boolean {
  return isNotesName(name) || isCountsName(name);
}

function filesAt(path: string, finder: FileFinder, listings: Listings, problems: Problem[]): WalkedFile[] {
  if (path === STANDARD_INPUT) return [{ path, absolute: path, target: path }];
  const stats = statOf(path);
  if (!stats) throw new TsgcovError(`${path}: no such file or folder`);
  if (stats.isDirectory()) {
    const onError = (error: FileError): void => void problems.push(problemOf(error));
    return walkAfterWriters(path, {
      wanted: isNotesOrCountsName,
      followLinks: true,
      onError,
      listings,
    }).filter((file) => !isProbe(`/${file.path}`));
  }
  const partner =
    isNotesOrCountsName(path) && finder.find(withSuffix(path, isNotesName(path) ? ".gcda" : ".gcno"));
  return (partner ? [path, partner] : [path]).map((file) => ({
    path: file,
    absolute: resolve(realPath(dirname(file)), basename(file)),
    target: realPath(file),
  }));
}
