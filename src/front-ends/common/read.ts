/**
 * The inputs of the front ends. Builds and reports both go through the passes of `report`. Between reading and
 * judging, each tool names the sources as the real one would, and drops those that its own filters leave out.
 */
import { TsgcovError } from "../../base/error.js";
import { findInputs } from "../../build/find.js";
import { type Problem, reportProblemOf } from "../../build/problem.js";
import { isPseudoFile } from "../../build/recorded.js";
import { foldFunctions } from "../../coverage/foreign-names.js";
import { mergeFiles } from "../../coverage/merge.js";
import type { FileCoverage } from "../../coverage/model.js";
import { joinUncompiled, withCounted } from "../../coverage/uncompiled.js";
import { NEEDS_JUDGING } from "../../import/reports.js";
import { sumReports } from "../../import/sum-reports.js";
import { isWithin, resolve } from "../../io/paths.js";
import { type InputOptions, type Inputs, readInputs } from "../../pipeline/inputs.js";
import { judge, type JudgeOptions } from "../../pipeline/judge.js";
import { addRecordedTests } from "../../suite/add-tests.js";

/** Takes a source's path. Gives its name in the output and its absolute path on disk, or undefined to leave it out. */
export type SourceNamer = (path: string) => { name: string; sourcePath: string } | undefined;

export interface NamedFiles {
  /** By the names that the `SourceNamer` gave. */
  files: FileCoverage[];
  /** The paths that it left out, sorted. */
  leftOut: string[];
  problems: Problem[];
}

interface BuildOptions extends InputOptions, JudgeOptions {
  /** Absolute, with its links resolved. */
  root: string;
  /** Further folders in which to look for a source that is not where the notes say. */
  sourceFolders: readonly string[];
  /** Whether a source is named by the links that the compiler went through. */
  keepsLinks: boolean;
}

/** Counts the objects under the paths. Finding none is no error here, as each tool has its own answer to that. */
export async function readBuild(
  paths: readonly string[],
  nameSource: SourceNamer,
  options: BuildOptions,
): Promise<NamedFiles> {
  let inputs: Inputs;
  try {
    inputs = await readInputs(paths, options);
  } catch (error) {
    if (error instanceof TsgcovError && holdsNoObjects(paths))
      return { files: [], leftOut: [], problems: [] };
    throw error;
  }
  const names = new SourceNames(nameSource);
  const withCode = new Set(inputs.sources);
  for (const source of inputs.measurement.sources) {
    const isSource =
      withCode.has(source.path) && isWithin(source.path, options.root) && !isPseudoFile(source.path);
    const sourcePath = source.wanted && isSource ? names.sourcePathOf(source.path) : undefined;
    if (sourcePath === undefined) source.wanted = false;
    else source.path = sourcePath;
  }
  return judgeAndName({ ...inputs, imported: [] }, names, options);
}

function holdsNoObjects(paths: readonly string[]): boolean {
  const { notes, counts } = findInputs(paths);
  return notes.length + counts.length === 0;
}

/** Sums reports. Unlike `report`, this takes their paths as they are written, and does not search for the sources. */
export async function readReports(
  paths: readonly string[],
  nameSource: SourceNamer,
  options: JudgeOptions,
): Promise<NamedFiles> {
  const problems: Problem[] = [];
  const folds = !options.raw;
  const sums = await sumReports(
    paths,
    { matchBranches: folds, foldInstances: folds },
    () => "all",
    (error) => problems.push(reportProblemOf(error)),
  );
  const { own = [], foreign = [], counted = [], uncompiled = [] } = sums.get("all") ?? {};
  if (counted.length > 0) throw new TsgcovError(NEEDS_JUDGING);
  const names = new SourceNames(nameSource);
  const rename = (path: string): string | undefined => names.sourcePathOf(path);
  const missed = withCounted(
    [],
    joinUncompiled(uncompiled, uncompiled.length > 0 ? mergeFiles(own.concat(foreign)) : []),
  );
  // The real tools add whatever has one path. Only tsgcov's JSON says which text it is of, so the passes compare those.
  const imported = [
    ...own.flatMap((file) => renamed([file], rename)),
    ...renamed([...missed, ...(folds ? foreign.map((file) => foldFunctions(file, true)) : foreign)], rename),
  ];
  const inputs: Inputs = {
    root: "/",
    objects: [],
    measurement: { sources: [], functions: [] },
    imported,
    uncompiled: undefined,
    sources: imported.map(({ path }) => path),
    compiled: [],
    paths,
    buildFolders: [],
    pathOf: (path) => path,
    leftOut: undefined,
    mentions: [],
    problems,
  };
  return judgeAndName(inputs, names, options);
}

/** The passes know a source by its path on disk. This remembers what it is to be called afterwards. */
class SourceNames {
  readonly bySourcePath = new Map<string, string>();
  readonly leftOut = new Set<string>();

  constructor(private readonly nameSource: SourceNamer) {}

  /** Undefined for a source that is left out. */
  sourcePathOf(path: string): string | undefined {
    const named = this.nameSource(path);
    if (named) this.bySourcePath.set(named.sourcePath, named.name);
    else this.leftOut.add(path);
    return named?.sourcePath;
  }
}

async function judgeAndName(inputs: Inputs, names: SourceNames, options: JudgeOptions): Promise<NamedFiles> {
  const { coverage, problems } = await judge(inputs, () => undefined, {
    showsSource: false,
    addTests: addRecordedTests,
    ...options,
  });
  const files = renamed(coverage.files, (path) => names.bySourcePath.get(resolve(coverage.root, path)));
  return { files, leftOut: [...names.leftOut].sort(), problems };
}

/** The files under new paths, without those that get none. Files that get the same path are summed. */
export function renamed(
  files: readonly FileCoverage[],
  rename: (path: string) => string | undefined,
): FileCoverage[] {
  return mergeFiles(
    files.flatMap((file) => {
      const path = rename(file.path);
      return path === undefined ? [] : { ...file, path };
    }),
  );
}
