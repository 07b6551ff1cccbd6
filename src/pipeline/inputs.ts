// The first half of a report: all that the inputs hold, before anything is judged.
import type { Filter, SourceGlobs } from "../build/filter.js";
import { findInputs, mayHoldLlvmFiles } from "../build/find.js";
import { locateOptions } from "../build/locate.js";
import { type FoundInputs, nothingFound, type ObjectFiles, pairInputs } from "../build/pair.js";
import type { Problem } from "../build/problem.js";
import type { LlvmFiles } from "../build/programs.js";
import { projectOf } from "../build/project.js";
import type { FileCoverage, SuiteTest, UncompiledFile } from "../coverage/model.js";
import { basename, currentFolder } from "../io/paths.js";
import type { Listings } from "../io/walk.js";
import type { CountedFunction } from "../llvm/regions.js";
import type { Programs } from "../measure/llvm/programs.js";
import type { Measurement } from "../measure/measurement.js";
import type { MeasureOptions, Mention } from "../measure/share.js";
import type { PassOptions } from "../passes/context.js";
import { type MeasuredBuild, measureOnThreads, type ThreadOptions } from "./threads/measure.js";
import type { Workers } from "./threads/workers.js";

/** Each option is the `report` flag of the same name. */
export interface CollectOptions extends PassOptions, SourceGlobs {
  /** Keep the sources under this folder. By default, the project that the build belongs to. */
  root?: string;
  /** Recorded folders, and where they are now. */
  pathMap?: readonly { from: string; to: string }[];
  jobs?: number;
  /** Hears how many of the objects have been read. */
  onProgress?: (done: number, total: number) => void;
}

export interface InputOptions extends CollectOptions, Pick<ThreadOptions, "onStart" | "mostBlocks"> {
  /** The source that `--explain` asks about. `Inputs.mentions` then lists the objects that name it. */
  explain?: string;
  /** False when no output names branches or tests. Those parts of other reports are then passed over. */
  showsSource?: boolean;
  /** Chooses the objects to read from those that were found. */
  select?: (objects: ObjectFiles[]) => ObjectFiles[];
  /** Measures the objects from notes that have been read already, if it can. */
  measure?: (objects: ObjectFiles[], options: MeasureOptions) => MeasuredBuild | undefined;
}

/** All paths are absolute. */
export interface Inputs {
  root: string;
  /** The inputs as the user gave them, so these alone may be relative. */
  paths: readonly string[];
  objects: ObjectFiles[];
  measurement: Measurement;
  /** The coverage maps of LLVM's source-based coverage, with their counts. `measurement` has their sources too. */
  programs?: Programs;
  /** Set where other threads hold functions, or some are packed. `measurement` lacks those. */
  workers?: Workers;
  /** What the folders hold that were searched for inputs. */
  listings?: Listings;
  /** The files of the lcov files and other reports among the inputs. */
  imported: FileCoverage[];
  /** The functions of llvm-cov's JSON among them, which are judged as those of `programs` are. */
  exported?: CountedFunction[];
  /** What JSON reports among them list as never compiled, not yet joined. Undefined if none has such a list. */
  uncompiled: UncompiledFile[] | undefined;
  /** The suite's tests, where JSON reports among the inputs list them. */
  tests?: SuiteTest[];
  /** Every source that holds code, measured or imported. */
  sources: string[];
  /** The main source of each object. */
  compiled: string[];
  /** The folders that hold notes, and those that the compiler ran in. */
  buildFolders: string[];
  /** The path under which a compiled source is reported. */
  pathOf: (path: string) => string;
  /** What is left out though it lies under the root, such as dependencies. Undefined if the options keep that. */
  leftOut: Filter | undefined;
  /** The folders of the project's dependencies, whose macros are a library's. */
  dependencies?: readonly string[];
  mentions: Mention[];
  problems: Problem[];
}

export async function readInputs(paths: readonly string[], options: InputOptions): Promise<Inputs> {
  const locating = locateOptions(options);
  const { objects: found, reports, countsFiles, listings, llvm, problems } = await findAll(paths);
  const objects = options.select?.(found) ?? found;
  const explained = options.explain && basename(options.explain);
  // An explanation judges the same functions several times, so they must all be on this thread, and not packed.
  const threads = explained ? { ...options, jobs: 1, mostBlocks: Infinity } : options;
  const measuring = { ...locating, listings, explained };
  const mapped = llvm && (await import("../measure/llvm/build.js")).measurePrograms(llvm, measuring);
  const programs = mapped?.programs.units.length ? mapped.programs : undefined;
  const lists = [found, reports, problems, mapped?.findings.problems ?? []];
  if (!programs && countsFiles === 0 && lists.every(({ length }) => length === 0)) throw nothingFound(paths);
  const built =
    options.measure?.(objects, measuring) ?? (await measureOnThreads(objects, measuring, threads));
  const { measurement, workers } = built;
  const findings = built.findings.concat(mapped?.findings ?? []);
  for (const source of programs?.sources ?? []) measurement.sources.push(source);
  const measured = measurement.sources.filter(({ wanted, hasCode }) => wanted && hasCode);
  const project = projectOf(
    findings.map(({ layout }) => layout),
    measured.map(({ path }) => path),
    locating.root,
    listings,
  );
  for (const source of measured) source.path = project.pathOf(source.path);
  const imported =
    reports.length > 0
      ? await (
          await import("../import/join.js")
        ).joinReports(reports, { ...options, ...locating, root: project.root }, problems)
      : undefined;
  const root = project.root ?? imported?.root ?? currentFolder();
  if (measured.length > 0 && countsFiles === 0 && !llvm?.profiles.length) {
    const detail =
      llvm?.merged[0] && `a merged profile, such as ${llvm.merged[0].path}, is read only when named`;
    problems.push({ kind: "never-ran", file: root, ...(detail && { detail }) });
  }
  const sources = [...measured, ...(imported?.files ?? [])]
    .map(({ path }) => path)
    .concat(imported?.counted.map(({ paths: [path] }) => path) ?? []);
  return {
    root,
    paths,
    objects,
    measurement,
    programs,
    workers,
    listings,
    imported: imported?.files ?? [],
    exported: imported?.counted,
    uncompiled: imported?.uncompiled,
    tests: imported?.tests,
    sources: [...new Set(sources)].sort(),
    compiled: project.compiled,
    buildFolders: [...new Set(findings.flatMap(({ layout }) => [...layout.buildFolders]))],
    pathOf: project.pathOf,
    leftOut: options.raw || options.include?.length ? undefined : project.leftOut,
    dependencies: project.dependencies,
    mentions: findings.flatMap(({ mentions }) => mentions),
    problems: problems.concat(...findings.map((each) => each.problems)),
  };
}

/** A file that is named by itself may be a device's log, whose dumps are counts like any other. */
async function findAll(paths: readonly string[]): Promise<FoundInputs & { llvm?: LlvmFiles }> {
  const inputs = findInputs(paths);
  const llvm = mayHoldLlvmFiles(paths, inputs)
    ? (await import("../build/programs.js")).findLlvmFiles(paths, inputs)
    : undefined;
  let found = pairInputs({ ...inputs, reports: llvm?.reports ?? inputs.reports });
  if (found.reports.length > 0) found = (await import("../build/device-logs.js")).withDeviceLogs(found);
  return llvm && llvm.profiles.length + llvm.binaries.length > 0 ? { ...found, llvm } : found;
}
