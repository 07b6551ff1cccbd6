// A build's tests: where the build is, which runner it has, and which tests there are.
import { TsgcovError } from "../base/error.js";
import { join } from "../io/paths.js";
import { isFile, statOf } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { namesIn } from "../io/walk.js";
import { hasRecords } from "./records/folder.js";
import type { TestRecord } from "./records/record.js";
import { ctestRunner, isCTestBuild } from "./runners/ctest.js";
import { isMesonBuild, mesonRunner } from "./runners/meson.js";
import type { ListedTest, Runner } from "./runners/runner.js";

/** The absolute path of the named folder. By default the working folder, or else the one build that it holds. */
export function findBuild(named: string | undefined): string {
  if (named !== undefined) {
    if (statOf(named)?.isDirectory()) return realPath(named);
    throw new TsgcovError(`${named}: no such folder`);
  }
  const isBuild = (folder: string): boolean =>
    hasRecords(folder) || isCTestBuild(folder) || isMesonBuild(folder);
  const inside = isBuild(".") ? [] : namesIn(".").filter(isBuild);
  if (inside.length > 1) throw new TsgcovError(`name the build folder: ${inside.sort().join(" or ")}`);
  return realPath(inside[0] ?? ".");
}

export function runnerOf(build: string): Runner | undefined {
  if (isMesonBuild(build)) return mesonRunner(build);
  return isCTestBuild(build) ? ctestRunner(build) : undefined;
}

/** The tests that the runner lists, and those that were run by name. */
export function allTests(build: string, records: readonly TestRecord[]): ListedTest[] {
  const listed = runnerOf(build)?.list();
  const names = new Set(listed?.map(({ name }) => name));
  const others = records.filter(({ run }) => !(listed && run.listed) && !names.has(run.name));
  return [
    ...(listed ?? []),
    ...others.map(({ run: { name, definition } }) => ({ name, definition, after: [], needs: [] })),
  ];
}

export function noRunner(build: string): TsgcovError {
  const hint = isFile(join(build, "CMakeCache.txt"))
    ? "CTest finds tests only if the top CMakeLists.txt calls enable_testing()."
    : "Name the build folder of CMake or Meson.";
  return new TsgcovError(
    `${build}: no tests of CTest or Meson. ${hint}\n  For any other runner: tsgcov run BUILD --name NAME -- COMMAND...`,
  );
}

export function noCoverage(build: string): TsgcovError {
  let how = "Add --coverage to the flags for compiling and for linking, and build again.";
  if (isMesonBuild(build)) how = `Run:\n  meson configure ${build} -Db_coverage=true`;
  else if (isFile(join(build, "CMakeCache.txt")))
    how = `Run:\n  cmake ${build} -DCMAKE_C_FLAGS=--coverage -DCMAKE_CXX_FLAGS=--coverage\n  cmake --build ${build}`;
  return new TsgcovError(`${build}: no .gcno files, so it has not been built with --coverage. ${how}`);
}
