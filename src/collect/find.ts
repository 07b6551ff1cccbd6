import { lstatSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { FileError } from "../io/errors.js";
import { diskPath, isFile, statOf } from "../io/read.js";
import { realPath, walk } from "../io/walk.js";
import { TsgcovError } from "../wire/error.js";
import { type Problem, problemOf } from "./problem.js";

/** The files behind the paths that a user gave. Each is listed once, however often it was reached. */
export interface Inputs {
  notes: InputFile[];
  counts: InputFile[];
  /** Files named one by one that are neither: lcov files, or tsgcov's JSON. */
  reports: InputFile[];
  problems: Problem[];
}

export interface InputFile {
  /** As the user would write it. */
  path: string;
  /** Absolute, with the links in its folder resolved. */
  absolute: string;
  size: number;
}

/** What build systems compile to try out the compiler. */
const PROBE =
  /\/CMakeFiles\/(\d+\.\d[^/]*|CMakeTmp|CMakeScratch|_CMakeLTOTest[^/]*|FortranCInterface)\/|\/meson-private\/|(^|[/#-])(conftest|CMake\w+Compiler(Id|ABI))\.[\w.+]+$/;

export function isProbe(path: string): boolean {
  return PROBE.test(path);
}

export function withSuffix(path: string, suffix: ".gcno" | ".gcda"): string {
  return path.slice(0, -suffix.length) + suffix;
}

/** Searches folders for notes and counts. A notes or counts file brings its partner of the same name. */
export function findInputs(paths: readonly string[]): Inputs {
  const problems: Problem[] = [];
  const onError = (error: FileError): void => void problems.push(problemOf(error));
  const found = paths.flatMap((path) => filesAt(path, onError));
  const describe = describer();
  const byTarget = new Map<string, InputFile>();
  for (const path of found.sort()) {
    try {
      const [target, file] = describe(path);
      if (!byTarget.has(target)) byTarget.set(target, file);
    } catch (error) {
      onError(new FileError(path, "read", error));
    }
  }
  const files = [...byTarget.values()];
  return {
    notes: files.filter(({ path }) => path.endsWith(".gcno")),
    counts: files.filter(({ path }) => path.endsWith(".gcda")),
    reports: files.filter(({ path }) => !isBinary(path)),
    problems,
  };
}

function isBinary(name: string): boolean {
  return name.endsWith(".gcno") || name.endsWith(".gcda");
}

function filesAt(path: string, onError: (error: FileError) => void): string[] {
  const stats = statOf(path);
  if (!stats) throw new TsgcovError(`${path}: no such file or folder`);
  if (stats.isDirectory()) {
    return walk(path, { wanted: isBinary, followLinks: true, onError }).filter(
      (file) => !isProbe(`/${file}`),
    );
  }
  return isBinary(path) ? [withSuffix(path, ".gcno"), withSuffix(path, ".gcda")].filter(isFile) : [path];
}

/** Gives a file's description, and the path that it has with every link resolved. */
function describer(): (path: string) => [string, InputFile] {
  const realFolders = new Map<string, string>();
  return (path) => {
    const folder = dirname(path);
    if (!realFolders.has(folder)) realFolders.set(folder, resolve(realPath(folder)));
    const absolute = join(realFolders.get(folder)!, basename(path));
    const stats = lstatSync(diskPath(path));
    if (!stats.isSymbolicLink()) return [absolute, { path, absolute, size: stats.size }];
    return [realPath(path), { path, absolute, size: statOf(path)?.size ?? 0 }];
  };
}
