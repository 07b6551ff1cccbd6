// A build's tests: where the build is, which runner it has, and which tests there are.
import { TsgcovError } from "../base/error.js";
import { ancestorsOf } from "../io/paths.js";
import { statOf } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { namesIn } from "../io/walk.js";
import { hasRecords } from "./records/folder.js";
import type { TestRecord } from "./records/record.js";
import { ctestRunner, isCMakeBuild, testFoldersIn } from "./runners/ctest.js";
import { isMesonBuild, mesonRunner } from "./runners/meson.js";
import type { ListedTest, Runner } from "./runners/runner.js";

/** Paths are absolute. */
export interface Suite {
  /** The folder that holds the objects, and the records. */
  build: string;
  /** Undefined for a build without tests of CTest or Meson. */
  runner?: Runner;
}

/** The suite in the named folder. By default in the working folder, or else in the one build that it holds. */
export function findSuite(named: string | undefined): Suite {
  if (named !== undefined && !statOf(named)?.isDirectory()) throw new TsgcovError(`${named}: no such folder`);
  const folder = realPath(named ?? defaultFolder());
  if (isMesonBuild(folder)) return { build: folder, runner: mesonRunner(folder) };
  // The tests of one folder of a CMake build run code from all of it.
  const isPart = !hasRecords(folder) && testFoldersIn(folder).length > 0;
  const build = (isPart && ancestorsOf(folder).find(isCMakeBuild)) || folder;
  return { build, runner: ctestRunner(build, folder) };
}

function defaultFolder(): string {
  const isBuild = (folder: string): boolean =>
    hasRecords(folder) || isMesonBuild(folder) || testFoldersIn(realPath(folder)).length > 0;
  const inside = isBuild(".") ? [] : namesIn(".").filter(isBuild);
  if (inside.length > 1) throw new TsgcovError(`name the build folder: ${inside.sort().join(" or ")}`);
  return inside[0] ?? ".";
}

/** The tests that the runner lists, and those that were run by name. */
export function allTests({ runner }: Suite, records: readonly TestRecord[]): ListedTest[] {
  const listed = runner?.list();
  const names = new Set(listed?.map(({ name }) => name));
  const others = records.filter(({ run }) => !(listed && run.listed) && !names.has(run.name));
  return [
    ...(listed ?? []),
    ...others.map(({ run: { name, definition } }) => ({ name, definition, after: [], needs: [] })),
  ];
}

export function noRunner(build: string): TsgcovError {
  const hint = isCMakeBuild(build)
    ? "CTest finds tests only where a CMakeLists.txt calls enable_testing()."
    : "Name the build folder of CMake or Meson.";
  return new TsgcovError(
    `${build}: no tests of CTest or Meson. ${hint}\n  For any other runner: tsgcov run BUILD --name NAME -- COMMAND...`,
  );
}

export function noCoverage(build: string): TsgcovError {
  let how = "Add --coverage to the flags for compiling and for linking, and build again.";
  if (isMesonBuild(build)) how = `Run:\n  meson configure ${build} -Db_coverage=true`;
  else if (isCMakeBuild(build))
    how = `Run:\n  cmake ${build} -DCMAKE_C_FLAGS=--coverage -DCMAKE_CXX_FLAGS=--coverage\n  cmake --build ${build}`;
  return new TsgcovError(
    `${build}: no .gcno files and no program with a coverage map, so it has not been built for coverage. ${how}`,
  );
}
