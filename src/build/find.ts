import { basename, dirname, fromNative, resolve } from "../io/paths.js";
import { compareText } from "../base/lists.js";
import type { FileError } from "../io/errors.js";
import { isFile, statOf } from "../io/read.js";
import { realPath, type WalkedFile, walkFiles } from "../io/walk.js";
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
  // Each file, by the path that it has with every link resolved.
  const byTarget = new Map<string, InputFile>();
  for (const path of paths.map(fromNative)) {
    for (const { target, ...file } of filesAt(path, problems)) {
      const known = byTarget.get(target);
      if (!known || file.path < known.path) byTarget.set(target, file);
    }
  }
  const files = [...byTarget.values()].sort((a, b) => compareText(a.path, b.path));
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

function filesAt(path: string, problems: Problem[]): WalkedFile[] {
  const stats = statOf(path);
  if (!stats) throw new TsgcovError(`${path}: no such file or folder`);
  if (stats.isDirectory()) {
    const onError = (error: FileError): void => void problems.push(problemOf(error));
    return walkFiles(path, { wanted: isBinary, followLinks: true, onError }).filter(
      (file) => !isProbe(`/${file.path}`),
    );
  }
  const named = isBinary(path)
    ? [withSuffix(path, ".gcno"), withSuffix(path, ".gcda")].filter(isFile)
    : [path];
  return named.map((file) => ({
    path: file,
    absolute: resolve(realPath(dirname(file)), basename(file)),
    target: realPath(file),
  }));
}
