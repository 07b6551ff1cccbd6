import { availableParallelism, constants } from "node:os";
import { TsgcovError } from "../../base/error.js";
import { counted, someOf } from "../../base/words.js";
import { isUnusable, type Problem } from "../../build/problem.js";
import { newLog } from "../../counts/log.js";
import { findProjectFiles } from "../../suite/project/files.js";
import { RecordStore } from "../../suite/records/store.js";
import { runTests, type TestJob, type TestsRun } from "../../suite/run.js";
import { commandRunner } from "../../suite/runners/command.js";
import { findBuild, noCoverage, noRunner, runnerOf } from "../../suite/suite.js";
import { newCommand, wholeNumber } from "../command.js";
import { conclude, EXIT_FAILED, EXIT_OK, EXIT_PARTIAL, printProblems } from "../conclude.js";
import { note, print, warn } from "../print.js";
import { printReasons, readRecords } from "../suite-output.js";
import { tuneForReading } from "../tuning.js";

interface Flags {
  jobs?: number;
  diff?: string;
  name?: string;
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export async function run(args: string[]): Promise<number> {
  const { build, flags, words } = parse(args);
  const runner = flags.name === undefined ? runnerOf(build) : commandRunner(flags.name, words);
  if (!runner) throw noRunner(build);
  const controller = new AbortController();
  const stop = controller.signal;
  const onSignal = (signal: NodeJS.Signals): void => controller.abort(signal);
  // A second signal ends tsgcov at once.
  for (const signal of SIGNALS) process.once(signal, onSignal);
  const problems: Problem[] = [];
  const log = newLog();
  const jobs = flags.jobs ?? (Number(process.env.CTEST_PARALLEL_LEVEL) || availableParallelism());
  let result: TestsRun | undefined;
  try {
    const onOutput = (text: string): void => void print(text);
    await runner.prepare?.({ stop, onOutput });
    const tests = runner.list();
    const project = findProjectFiles(build);
    if (project.notes.length === 0) throw noCoverage(build);
    if (tests.length === 0) throw noRunner(build);
    const job: TestJob = {
      store: new RecordStore(build),
      project,
      runner,
      tests,
      listed: flags.name === undefined,
      jobs,
      stop,
      onOutput,
    };
    if (flags.diff !== undefined) job.chosen = await choose(flags.diff, job);
    if (job.chosen?.size === 0) return EXIT_OK;
    tuneForReading(Infinity);
    result = await runTests(job, problems, log);
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
  printSummary(result);
  printProblems([
    ...new Map(problems.map((problem) => [`${problem.kind} ${problem.file}`, problem])).values(),
  ]);
  const isPartial = conclude(log, 1) !== EXIT_OK || problems.some(isUnusable);
  if (stop.aborted) {
    note("interrupted; the tests that had ended are kept");
    return 128 + constants.signals[stop.reason as NodeJS.Signals];
  }
  await showTotals(build, result);
  if (!result.passed) return EXIT_FAILED;
  return isPartial ? EXIT_PARTIAL : EXIT_OK;
}

function parse(args: string[]): { build: string; flags: Flags; words: string[] } {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const command = newCommand("run", "Run the tests of CTest or Meson, and record what each one ran.", [
    "tsgcov run build/ -j 8",
    "tsgcov run build/ --diff origin/main",
    "tsgcov run build/ --name parser -- ./test_parser --quick",
  ])
    .usage("[options] [build] [-- command...]")
    .argument("[build]", "the build folder (default: this folder, or the one build in it)")
    .option(
      "-j, --jobs <n>",
      "tests to run at once (default: CTEST_PARALLEL_LEVEL, or one for each processor)",
      wholeNumber(1),
    )
    .option("--diff <ref>", "run only the tests that the changes since this git ref need")
    .option("--name <name>", "run the command after -- as one test of this name")
    .parse(args.slice(0, end), { from: "user" });
  const flags = command.opts<Flags>();
  const words = args.slice(end + 1);
  if (flags.name === undefined ? words.length > 0 : !flags.name || !words[0])
    command.error("error: a test of your own needs both a name and a command: --name NAME -- COMMAND...");
  if (/\p{Cc}/u.test(flags.name ?? "")) command.error("error: a test's name must be one line of text");
  return { build: findBuild(command.args[0]), flags, words };
}

async function choose(ref: string, { tests, project, store }: TestJob): Promise<Set<string>> {
  const { selectForDiff } = await import("../../suite/select/diff.js");
  const selection = selectForDiff(ref, tests, readRecords(store), project, store);
  printReasons(selection, tests.length);
  return selection.names;
}

function printSummary({ runs, uncompiledEdits, strayCounts }: TestsRun): void {
  const failed = runs.filter(({ outcome }) => outcome === "failed").map(({ name }) => name);
  note(
    `recorded ${counted(runs.length, "test")}${failed.length > 0 ? `; failed: ${someOf(failed, 10)}` : ""}`,
  );
  if (uncompiledEdits.length > 0)
    warn(
      `newer than the build: ${someOf(uncompiledEdits)}\n  Build again. Until they are run again, --diff chooses every test that uses them.`,
    );
  if (strayCounts.length > 0)
    warn(
      `counts that belong to no test: ${someOf(strayCounts)}\n  A program ran without its GCOV_PREFIX, so --diff chooses every test of this run.`,
    );
}

/** The tests' verdict stands even where no report can be made. */
async function showTotals(build: string, { plans }: TestsRun): Promise<void> {
  try {
    await (await import("../suite-output.js")).printTotals(build, plans);
  } catch (error) {
    if (!(error instanceof TsgcovError)) throw error;
    warn(`no totals: ${error.message}`);
  }
}
