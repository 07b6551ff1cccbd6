// The second half of a report: the passes turn the inputs into the model.
import { TsgcovError } from "../base/error.js";
import { append, compareText } from "../base/lists.js";
import { repositoryOf } from "../build/build-system.js";
import { compileGlobs, type Filter, filterFor, folderGlob, relativeTo } from "../build/filter.js";
import { isBuiltInPlace } from "../build/in-place.js";
import type { Problem } from "../build/problem.js";
import { textFoldersOf } from "../build/project-text.js";
import { changed, Compactor } from "../coverage/compact.js";
import type { Coverage, FileCoverage, SuiteTest } from "../coverage/model.js";
import { mergeSuiteTests } from "../coverage/tests.js";
import { dirname, isAbsolute, isSharedFolder, isWithin, resolve } from "../io/paths.js";
import { isFile } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { listedFileTest } from "../io/walk.js";
import type { MappedUnit } from "../measure/llvm/programs.js";
import { functionPassContext, type PassContext } from "../passes/context.js";
import { joinInputs } from "../passes/join-inputs.js";
import { runFilePasses } from "../passes/run-on-files.js";
import { type KeptVerdicts, runFunctionPasses } from "../passes/run-on-functions.js";
import type { CollectOptions, Inputs } from "./inputs.js";

export interface JudgeOptions
  extends
    CollectOptions,
    Partial<Pick<PassContext, "showsSource" | "namesUnreached" | "sources" | "onLeftOut">> {
  /** Looks for uncompiled code even where `showsSource` is false. */
  listsUncompiled?: boolean;
  /** Adds which tests ran each line. It is called only where an output shows the source. */
  addTests?: (files: FileCoverage[], inputs: Inputs, problems: Problem[]) => Promise<FileCoverage[]>;
  /**
   * How many sets of branches the report may have before the others are kept packed; by default, all. A caller that
   * sets it must not rely on a file giving the same sets twice.
   */
  plainSets?: number;
  /** The verdicts of an earlier report on the same plans and sources. */
  kept?: KeptVerdicts;
  /** Gives the tests that were recorded in the builds, and how each stands. */
  listTests?: (inputs: Inputs) => Promise<SuiteTest[] | undefined>;
}

export interface Collected {
  coverage: Coverage;
  /** Sorted. The coverage holds all that could be used. */
  problems: Problem[];
}

/** Tells why a source is not in the report. */
export function filterOf({ root, leftOut }: Inputs, options: CollectOptions): Promise<Filter> {
  return filterFor(root, options, leftOut);
}

/** Inputs can be judged again only if they have no `workers`. Throws a `TsgcovError` when the filter leaves nothing. */
export async function judge(inputs: Inputs, filter: Filter, options: JudgeOptions): Promise<Collected> {
  const { root, measurement, listings, programs, exported = [] } = inputs;
  const { sources, showsSource = true, namesUnreached = true, onLeftOut } = options;
  const problems = [...inputs.problems];
  const isReported = (path: string): boolean => !filter(path);
  const foreign = [
    ...(await compileGlobs(options.foreign, root)),
    ...(inputs.dependencies ?? []).map(folderGlob),
  ];
  // Builds are joined by the names of their branches, whether or not an output shows those.
  const isJoin =
    inputs.imported.length + exported.length > 0 || (programs !== undefined && inputs.objects.length > 0);
  const names = { showsSource: showsSource || isJoin, namesUnreached: namesUnreached || isJoin };
  const settings = { options, root, ...names, listings, foreign };
  const context: PassContext = {
    ...functionPassContext(settings, measurement, isReported, sources),
    hasReports: inputs.imported.length > 0,
    problems,
    onLeftOut,
  };
  const { keep } = new Compactor(options.plainSets);
  let measured = inputs.workers
    ? await inputs.workers.judge(context, keep)
    : runFunctionPasses(context, options.kept);
  if (programs || exported.length > 0)
    measured = measured.concat((await import("./llvm.js")).judgeLlvm(programs, exported, context, keep));
  const imported = inputs.imported.filter(({ path }) => isReported(path));
  const merged = await joinInputs(measured, imported, context);
  if (merged.length === 0) checkNotAllFiltered(inputs, filter);
  const tested = showsSource && options.addTests ? await options.addTests(merged, inputs, problems) : merged;
  const files = tested.map((file) => changed(file, { path: relativeTo(root, file.path) }));
  const pathsFrom = options.root === undefined ? repositoryOf(root) : undefined;
  let coverage = await runFilePasses({ root, files }, context);
  const searches = showsSource || options.listsUncompiled === true || options.countUncompiled === true;
  if (!options.raw && (searches || inputs.uncompiled)) {
    const { addUncompiled } = await import("../passes/uncompiled/index.js");
    coverage = await addUncompiled(coverage, merged, { ...inputs, searches }, context);
  }
  for (const { path, lines } of coverage.files) {
    if (lines.counts.some((count) => count > Number.MAX_SAFE_INTEGER))
      problems.push({ kind: "inexact", file: path });
  }
  const tests = mergeSuiteTests([await options.listTests?.(inputs), inputs.tests]);
  if (tests) coverage = { ...coverage, tests };
  if (pathsFrom !== undefined) coverage = { ...coverage, pathsFrom };
  if (showsSource) coverage = { ...coverage, textFolders: foldersWithText(inputs, options) };
  return { coverage, problems: distinct(problems) };
}

/**
 * The folders whose files the report may show. A root that tsgcov took from the paths in a report, or in a build made
 * elsewhere, could be anything that their maker chose, so it is not among them.
 */
function foldersWithText(inputs: Inputs, options: CollectOptions): readonly string[] {
  const { root, paths, compiled, listings } = inputs;
  // Only a source that is reached through a link can add a folder.
  const isPlain = listedFileTest(listings);
  const folders = textFoldersOf({
    folders: [options.root === undefined ? undefined : root, ...(options.pathMap ?? []).map(({ to }) => to)],
    inputs: paths,
    compiled: compiled.filter((path) => !isPlain(path)),
  });
  const real = realPath(root);
  return folders.some((folder) => isWithin(real, folder)) || !isOwnBuild(inputs)
    ? folders
    : [...folders, real];
}

/** Whether a build among the inputs lies in its root, or else was made where it lies. */
function isOwnBuild({ root, paths, objects, programs }: Inputs): boolean {
  const isInRoot = (file: string): boolean =>
    isSharedFolder(root) ? dirname(file) === root : isWithin(file, root);
  if (objects.some(({ notes }) => isInRoot(notes.absolute))) return true;
  // The first of a unit's names is the folder that the compiler ran in.
  const isInPlace = ({ holder, names: [cwd] }: MappedUnit): boolean =>
    isAbsolute(cwd) && !isSharedFolder(cwd) && isWithin(holder.absolute, cwd);
  if (programs?.units.some((unit) => isInRoot(unit.holder.absolute) || isInPlace(unit))) return true;
  return (
    objects.length > 0 &&
    paths.some((path) => {
      const input = realPath(resolve(path));
      return isBuiltInPlace(path, isFile(input) ? dirname(input) : input);
    })
  );
}

function checkNotAllFiltered({ sources, compiled }: Inputs, filter: Filter): void {
  const byReason = new Map<string, string[]>();
  for (const path of new Set([...sources, ...compiled])) {
    const reason = filter(path);
    if (reason) append(byReason, reason, path);
  }
  if (byReason.size === 0) return;
  const reasons = [...byReason].map(
    ([reason, paths]) => `\n  ${paths.length} ${reason}, such as ${paths[0]}`,
  );
  throw new TsgcovError(
    `every source was filtered out:${reasons.join("")}\n  Check --root, --include, --exclude and --path-map.`,
  );
}

/** Each problem once, in an order that does not depend on the threads. */
function distinct(problems: readonly Problem[]): Problem[] {
  const byText = new Map(
    problems.map((problem) => [`${problem.kind} ${problem.file} ${problem.detail}`, problem]),
  );
  return [...byText].sort(([a], [b]) => compareText(a, b)).map(([, problem]) => problem);
}
