// One report, from its inputs to its exit code. `--watch` makes many.
import { TsgcovError } from "../../base/error.js";
import type { Filter } from "../../build/filter.js";
import { describeLeftOut } from "../../build/left-out.js";
import { isUnusable } from "../../build/problem.js";
import { PLAIN_SETS } from "../../coverage/compact.js";
import { STANDARD_INPUT } from "../../io/bounded.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import { type InputOptions, type Inputs, readInputs } from "../../pipeline/inputs.js";
import { type Collected, filterOf, judge, type JudgeOptions } from "../../pipeline/judge.js";
import type { Plugins } from "../../plugin/host.js";
import type { Focus } from "../../review/focus.js";
import { addRecordedTests, listRecordedTests } from "../../suite/add-tests.js";
import { EXIT_OK, printProblems } from "../conclude.js";
import { note, print, printError } from "../print.js";
import { withProgress } from "../terminal.js";
import { tuneForBuild } from "../tuning.js";
import type { ReportFlags } from "./flags.js";
import type { Work } from "./overwrites.js";
import { publish } from "./publish.js";

export interface Job extends Work {
  /** The sources that the user named among the paths. With any, the report has only them. */
  sources: readonly string[];
  flags: ReportFlags;
  plugins: Plugins | undefined;
}

/**
 * Sources are read, and branches and tests named, only for what needs that: a format, a plugin, a baseline or a gate.
 */
function optionsOf({ flags, plugins, outputs }: Job): InputOptions & JudgeOptions {
  const judgesNames =
    flags.baseline !== undefined || Object.keys(flags.failUnderPatch ?? {}).some((kind) => kind !== "line");
  const shown = outputs.map(({ format }) => format).filter(({ countsOnly }) => !countsOnly);
  const showsSource =
    plugins !== undefined ||
    judgesNames ||
    shown.some(({ namesOnlyChanges }) => !namesOnlyChanges || flags.diff);
  const namesUnreached = plugins !== undefined || outputs.some(({ format }) => format.namesUnreached);
  // A baseline, a plugin and a watch hold on to single sets of branches, which a packed file makes anew each time.
  const plainSets = plugins || flags.baseline || flags.watch ? undefined : PLAIN_SETS;
  return {
    ...flags,
    showsSource,
    listsUncompiled: shown.length > 0,
    namesUnreached,
    plainSets,
    addTests: plugins || outputs.some(({ format }) => format.namesTests) ? addRecordedTests : undefined,
    listTests: listRecordedTests,
  };
}

export function readJob(job: Job, measure?: InputOptions["measure"]): Promise<Inputs> {
  const options = optionsOf(job);
  if (measure) return readInputs(job.paths, { ...options, measure });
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
  const { coverage, problems, focus } =
    job.sources.length > 0
      ? await judgeNamed(job, inputs, filter, options)
      : { ...(await judge(inputs, filter, options)), focus: undefined };
  const isPartial = problems.some(isUnusable);
  try {
    if (coverage.files.length === 0 && (isPartial || problems.some(({ kind }) => kind === "outside-project")))
      throw new TsgcovError("no input could be used, so no report was written");
    const whole = (await job.plugins?.run(coverage)) ?? coverage;
    const shown = { coverage: focus?.partOf(whole) ?? whole, filter: focus?.filter ?? filter };
    return await publish(job, { ...shown, inputs, problems });
  } finally {
    // After the table, where they are not scrolled away.
    printProblems(problems);
  }
}

/**
 * Judges only the sources that the user named, where that gives them the figures that they have in the whole report.
 */
async function judgeNamed(
  job: Job,
  inputs: Inputs,
  filter: Filter,
  options: JudgeOptions,
): Promise<Collected & { focus: Focus }> {
  const { Focus, countsEveryFunction } = await import("../../review/focus.js");
  const focus = new Focus(job.sources, filter);
  // A plugin sees the whole report, a watch keeps its verdicts on all of it, and standard input cannot be read again.
  const mayNarrow = !job.plugins && !job.flags.watch && !job.paths.includes(STANDARD_INPUT);
  if (mayNarrow && focus.areUnitsAmong(inputs.sources)) {
    const narrow = await judge(inputs, focus.filter, options);
    if (countsEveryFunction(narrow.coverage)) return { ...narrow, focus };
    // Threads give up their functions as they judge them.
    if (inputs.workers) inputs = await readJob(job);
  }
  return { ...(await judge(inputs, filter, options)), focus };
}
