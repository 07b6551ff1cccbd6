// The reports among the inputs of `report`: summed, with their sources found on this machine, and kept to the project.
import { append } from "../base/lists.js";
import type { InputFile } from "../build/find.js";
import { type Problem, reportProblemOf } from "../build/problem.js";
import type { Move } from "../build/recorded.js";
import { chooseReportsRoot } from "../build/root.js";
import { foldFunctions } from "../coverage/foreign-names.js";
import type { FileCoverage, SuiteTest, UncompiledFile } from "../coverage/model.js";
import { mergeSuiteTests } from "../coverage/tests.js";
import { withSlashes } from "../io/foreign-paths.js";
import { ancestorsOf, basename, commonAncestor, currentFolder, isAbsolute, isWithin } from "../io/paths.js";
import type { CountedFunction } from "../llvm/regions.js";
import { Bases, type ReportOrigin } from "./bases.js";
import { filesOutsideProject } from "./confine.js";
import { placeFiles } from "./reports.js";
import { sumReports } from "./sum-reports.js";

export interface JoinOptions {
  /** The root that the user named, or else that of the builds among the inputs. */
  root: string | undefined;
  pathMap: readonly Move[];
  /** Keeps each function and branch as its report lists it. */
  raw?: boolean;
  jobs?: number;
  separateInstances?: boolean;
  /** False when no output names branches or tests. */
  showsSource?: boolean;
}

/** All paths are absolute. */
export interface Joined {
  /** The one in the options, or else the one that the reports suggest. */
  root: string | undefined;
  /** A path comes once for each text or build that the reports seem to have of it. */
  files: FileCoverage[];
  /** The functions of llvm-cov's JSON, which are yet to be judged. */
  counted: CountedFunction[];
  /** The suite's tests, where JSON reports list them. */
  tests: SuiteTest[] | undefined;
  /** What JSON reports list as never compiled; a path may repeat. Undefined if none has such a list. */
  uncompiled: UncompiledFile[] | undefined;
}

/** A folder that no disk has. A macro of a file outside the project is put there, so that its text is never read. */
const OUTSIDE = "/dev/null/";

/** Sums reports, and finds their sources. Those that cannot be read become problems. */
export async function joinReports(
  inputs: readonly InputFile[],
  options: JoinOptions,
  problems: Problem[],
): Promise<Joined> {
  const { root, pathMap, raw } = options;
  const foldInstances = !raw && !options.separateInstances;
  const bases = new Bases(root === "/" ? undefined : root);
  const origins: ReportOrigin[] = [];
  const groups = await sumReports(
    inputs.map(({ path }) => path),
    { matchBranches: !raw, foldInstances, countsOnly: options.showsSource === false, jobs: options.jobs },
    (origin) => {
      origins.push(origin);
      return bases.of(origin);
    },
    (error) => problems.push(reportProblemOf(error)),
  );
  const folders = [...new Set(origins.map(({ folder }) => folder))];
  const near = [root ?? [], currentFolder(), folders.slice(0, 1).flatMap(ancestorsOf)].flat();
  const placed = [...groups].flatMap(([base, { own, foreign, counted, uncompiled = [] }]) => {
    const folded = raw ? foreign : foreign.map((file) => foldFunctions(file, foldInstances));
    // The paths of llvm-cov's functions are placed along with the files, and put back into the functions below.
    const names = [...new Set(counted.flatMap(({ paths }) => paths))].map((path) => ({
      path,
      written: path,
      base,
    }));
    return byMachine([...own, ...folded, ...names, ...uncompiled]).flatMap((files) =>
      placeFiles({ files }, base, pathMap, { near, root }),
    );
  });

  const outside = filesOutsideProject([...new Set(placed.map(({ path }) => path))], {
    root,
    reportFolders: folders,
    pathMap,
  });
  for (const file of outside) problems.push({ kind: "outside-project", file });
  // The root's filter drops files in silence, which suits system headers but not a whole report.
  for (const base of root === undefined ? [] : bases.chosen)
    if (!isWithin(base, root!) && !isWithin(root!, base))
      problems.push({ kind: "outside-project", file: base });
  const kept = placed.filter(({ path }) => !outside.has(path));
  const files = kept.filter((file) => "lines" in file);
  // A report that was made with `--root /` keeps every source, and so does the join.
  const keepsAll = origins.some((origin) => origin.root === "/");
  const counted = [...groups].flatMap(([base, { counted }]) => {
    const names = placed.filter((file) => "written" in file).filter((name) => name.base === base);
    const pathOf = new Map(names.map(({ written, path }) => [written, path]));
    const placedPath = (written: string): string =>
      outside.has(pathOf.get(written)!) ? `${OUTSIDE}${basename(written)}` : pathOf.get(written)!;
    return counted
      .filter(({ paths }) => !outside.has(pathOf.get(paths[0])!))
      .map((fn) => ({ ...fn, paths: fn.paths.map(placedPath) }));
  });
  const paths = [...new Set([...files.map(({ path }) => path), ...counted.map(({ paths }) => paths[0])])];
  const listsUncompiled = [...groups.values()].some(({ uncompiled }) => uncompiled);
  return {
    root:
      root ??
      (keepsAll
        ? "/"
        : chooseReportsRoot(paths, bases.chosen.size > 0 ? commonAncestor([...bases.chosen]) : undefined)),
    files,
    counted,
    tests: mergeSuiteTests([...groups.values()].map(({ tests }) => tests)),
    uncompiled: listsUncompiled ? kept.filter((file) => "whole" in file) : undefined,
  };
}

/** Shards from several systems have their checkouts under different top folders, and each is looked for by itself. */
function byMachine<File extends { path: string }>(files: readonly File[]): File[][] {
  const groups = new Map<string, File[]>();
  for (const file of files) {
    const path = withSlashes(file.path);
    append(groups, isAbsolute(path) ? path.slice(0, path.indexOf("/", 1)) : "", file);
  }
  return [...groups.values()];
}
