// One report, from its inputs to its exit code. `--watch` makes many.
import { TsgcovError } from "../../base/error.js";
import type { Filter } from "../../build/filter.js";
import { describeLeftOut } from "../../build/left-out.js";
import { locateOptions } from "../../build/locate.js";
import { isUnusable, type Problem } from "../../build/problem.js";
import { PLAIN_SETS } from "../../coverage/compact.js";
import type { Coverage, FileCoverage } from "../../coverage/model.js";
import { resolve } from "../../io/paths.js";
import { isFile, statOf } from "../../io/read.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import { type InputOptions, type Inputs, readInputs } from "../../pipeline/inputs.js";
import { filterOf, judge, type JudgeOptions } from "../../pipeline/judge.js";
import type { Plugins } from "../../plugin/host.js";
import { type Report, reportTime } from "../../report/format.js";
import { hasGates } from "../../review/gates.js";
import type { Review } from "../../review/review.js";
import { addRecordedTests, listRecordedTests } from "../../suite/add-tests.js";
import { EXIT_FAILED, EXIT_OK, EXIT_PARTIAL, printProblems } from "../conclude.js";
import { note, print, printError, warn } from "../print.js";
import { withProgress } from "../terminal.js";
import { keepHeapSmall, letHeapGrow, tuneForBuild } from "../tuning.js";
import type { ReportFlags } from "./flags.js";
import { writeOutputs } from "./outputs.js";
import { checkRewritten, type Work } from "./overwrites.js";

export interface Job extends Work {
  /** The sources that the user named among the paths. With any, the report has only them. */
  sources: readonly string[];
  flags: ReportFlags;
  plugins: Plugins | undefined;
}

/** Names and source text are looked for only where something needs them. A baseline is followed by both. */
function optionsOf({ flags, plugins, outputs }: Job): InputOptions & JudgeOptions {
  const judgesNames =
    flags.baseline !== undefined || Object.keys(flags.failUnderPatch ?? {}).some((kind) => kind !== "line");
  const showsSource =
    plugins !== undefined || judgesNames || outputs.some(({ format }) => !format.countsOnly);
  const namesUnreached = plugins !== undefined || outputs.some(({ format }) => format.namesUnreached);
  // A baseline, a plugin and a watch hold on to single sets of branches, which a packed file makes anew each time.
  const plainSets = plugins || flags.baseline || flags.watch ? undefined : PLAIN_SETS;
  return {
    ...flags,
    showsSource,
    namesUnreached,
    plainSets,
    addTests: addRecordedTests,
    listTests: listRecordedTests,
  };
}

export function readJob(job: Job, measure?: InputOptions["measure"]): Promise<Inputs> {
  const options = optionsOf(job);
  if (measure) return readInputs(job.paths, { ...options, measure });
  keepHeapSmall();
  return withProgress("Reading", (onProgress) =>
    readInputs(job.paths, { ...options, onProgress, onStart: tuneForBuild }),
  );
}

/** Judges the inputs, writes the outputs, applies the gates, and gives the exit code. */
export async function writeJob(job: Job, inputs: Inputs, kept?: JudgeOptions): Promise<number> {
  const { flags, outputs } = job;
  const options = { ...optionsOf(job), ...kept };
  const filter = await filterOf(inputs, flags);
  if (flags.root === undefined && inputs.sources.length > 0) {
    note(`the root is ${inputs.root}`);
    describeLeftOut(inputs.sources, inputs.root, inputs.leftOut, "--root, --include or --raw").forEach(note);
  }
  if (flags.explain) {
    const { explain } = await import("../../pipeline/explain.js");
    (outputs.some(({ path }) => path === STANDARD_OUTPUT) ? printError : print)(
      await explain(flags.explain, inputs, filter, flags),
    );
    if (outputs.length === 0) return EXIT_OK;
  }
  if (options.showsSource) letHeapGrow();
  const { coverage, problems } = await judge(inputs, filter, options);
  const isPartial = problems.some(isUnusable);
  try {
    if (coverage.files.length === 0 && (isPartial || problems.some(({ kind }) => kind === "outside-project")))
      throw new TsgcovError("no input could be used, so no report was written");
    const whole = { coverage: (await job.plugins?.run(coverage)) ?? coverage, filter };
    const shown =
      job.sources.length > 0 ? (await import("../../review/focus.js")).focusOn(job.sources, whole) : whole;
    if (await publish(job, { ...shown, inputs, problems }))
      return isPartial && !flags.allowPartial ? EXIT_PARTIAL : EXIT_OK;
    return EXIT_FAILED;
  } finally {
    // After the table, where they are not scrolled away.
    printProblems(problems);
  }
}

interface Judged {
  coverage: Coverage;
  filter: Filter;
  inputs: Inputs;
  problems: Problem[];
}

/** Gives whether all gates pass. */
async function publish({ flags, outputs, rewritten, plugins }: Job, judged: Judged): Promise<boolean> {
  const { raw, title, colorLimits, skipCovered, byFolder, sourceEncoding, jobs } = flags;
  const presentation = { raw, title, colorLimits, skipCovered, byFolder, sourceEncoding, jobs };
  const review =
    flags.diff || flags.baseline ? await reviewFor(flags, judged) : { coverage: judged.coverage };
  const report: Report = { ...presentation, ...review, time: reportTime(), onWarning: warn };
  for (const output of rewritten) await checkRewritten(output, report);
  const files = (await writeOutputs(outputs, report)).filter(isFile);
  if (files.length > 0) note(`wrote ${files.join(", ")}`);
  const failures = [
    ...(hasGates(flags) ? await gateFailures(report, flags, judged) : []),
    ...(plugins?.failures ?? []),
  ];
  for (const doubt of report.doubts ?? [])
    if (!failures.some((failure) => failure.endsWith(doubt))) warn(doubt);
  for (const failure of failures) note(`failed: ${failure}`);
  return failures.length === 0;
}

async function reviewFor(
  flags: ReportFlags,
  { coverage, filter, inputs, problems }: Judged,
): Promise<Review> {
  const { reviewOf } = await import("../../review/read.js");
  const { readBaseline } = await import("../../review/baseline.js");
  const { diff, baseline: name } = flags;
  const baseline = name
    ? { name, coverage: readBaseline(name, coverage.root, filter, locateOptions(flags).pathMap) }
    : undefined;
  const { laterEdits } = await import("../../review/later-edits.js");
  const edits = await laterEdits(coverage, reportTimes(inputs), flags);
  const built = { times: buildTimes(inputs), problems: [...problems, ...edits] };
  return reviewOf(coverage, { diff: diff || undefined, baseline, filter, passes: flags, built, warn });
}

async function gateFailures(
  review: Review,
  flags: ReportFlags,
  { inputs, problems }: Judged,
): Promise<string[]> {
  const { failedGates } = await import("../../review/failed-gates.js");
  const times = buildTimes(inputs);
  const isBuilt = ({ path, digest }: FileCoverage): boolean =>
    digest !== undefined || times.has(resolve(inputs.root, path));
  const { laterEdits } = await import("../../review/later-edits.js");
  const edits = await laterEdits(review.coverage, times, flags);
  return failedGates(review, flags, isBuilt, [...problems, ...edits]);
}

/** When each measured source was compiled, in the oldest object that has it. */
function buildTimes({ measurement }: Inputs): Map<string, number> {
  const times = new Map<string, number>();
  for (const { path, builtAt, hasCode } of measurement.sources)
    if (hasCode) times.set(path, Math.min(builtAt, times.get(path) ?? Infinity));
  return times;
}

/** Files that are copied or unpacked together get their times in any order. */
const COPYING_MS = 1000;

/** For each source that another tool's report has, and so without a digest: when the newest report was written. */
function reportTimes({ paths, imported, exported = [] }: Inputs): Map<string, number> {
  const reports = paths.flatMap((path) => statOf(path) ?? []).filter((stats) => stats.isFile());
  if (reports.length === 0) return new Map();
  const time = reports.reduce((newest, { mtimeMs }) => Math.max(newest, mtimeMs), 0) + COPYING_MS;
  const sources = [
    ...imported.flatMap(({ path, digest }) => (digest === undefined ? path : [])),
    ...exported.map(({ paths: [path] }) => path),
  ];
  return new Map(sources.map((path) => [path, time]));
}
