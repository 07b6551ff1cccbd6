import { constants } from "node:os";
import { counted, withCommas, printable, someOf } from "../../base/words.js";
import { isUnusable, type Problem } from "../../build/problem.js";
import { CountedUnits } from "../../suite/counting/units.js";
import { explainedIfFull, FULL_SCRATCH } from "../../suite/recording/scratch.js";
import { RecordStore } from "../../suite/records/store.js";
import { runTests, type TestJob, type TestsRun } from "../../suite/run.js";
import { commandRunner } from "../../suite/runners/command.js";
import type { Runner } from "../../suite/runners/runner.js";
import { findSuite, noCoverage, noRunner, type Suite } from "../../suite/suite.js";
import { newCommand, wholeNumber } from "../command.js";
import { EXIT_FAILED, EXIT_OK, EXIT_PARTIAL, printProblems } from "../conclude.js";
import { note, printExactly, warn } from "../print.js";
import { chooseForDiff, ignoreOption, readRecords } from "../suite/selection.js";
import { SuiteTotals } from "../suite/totals.js";

interface RunFlags {
  jobs?: number;
  diff?: string;
  ignore?: string[];
  name?: string;
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export async function run(args: string[]): Promise<number> {
  const { suite, flags, words } = parse(args);
  const { build } = suite;
  const runner = flags.name === undefined ? suite.runner : commandRunner(flags.name, words);
  if (!runner) throw noRunner(build);
  const controller = new AbortController();
  const stop = controller.signal;
  const onSignal = (signal: NodeJS.Signals): void => controller.abort(signal);
  // Each handler is used once, so a second signal ends tsgcov without waiting.
  for (const signal of SIGNALS) process.once(signal, onSignal);
  const problems: Problem[] = [];
  let totals: SuiteTotals;
  let result: TestsRun;
  try {
    const job = await prepare(build, runner, flags, stop, problems);
    totals = new SuiteTotals(build, job.units.plans);
    result = await runTests({ ...job, onIdle: () => totals.prepare() });
  } catch (error) {
    throw explainedIfFull(error, build);
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
  printSummary(result);
  printProblems([
    ...new Map(problems.map((problem) => [`${problem.kind} ${problem.file}`, problem])).values(),
  ]);
  const isPartial = result.crowdedOut.length + result.refused.length > 0 || problems.some(isUnusable);
  if (stop.aborted) {
    note("interrupted; the tests that had ended are kept");
    return 128 + constants.signals[stop.reason as NodeJS.Signals];
  }
  await totals.print();
  if (!result.passed) return EXIT_FAILED;
  return isPartial ? EXIT_PARTIAL : EXIT_OK;
}

async function prepare(
  build: string,
  runner: Runner,
  { jobs, diff, ignore, name }: RunFlags,
  stop: AbortSignal,
  problems: Problem[],
): Promise<TestJob> {
  const onOutput = gatheredOutput();
  await runner.prepare?.({ stop, onOutput });
  const tests = runner.list();
  const store = new RecordStore(build);
  const units = await CountedUnits.of(store, problems);
  if (units.isEmpty) throw noCoverage(build);
  if (tests.length === 0) throw noRunner(build);
  const job: TestJob = {
    store,
    units,
    runner,
    tests,
    listed: name === undefined,
    jobs,
    stop,
    onOutput,
  };
  if (diff === undefined) return job;
  const question = { ref: diff, tests, records: readRecords(store), units };
  return { ...job, chosen: (await chooseForDiff(question, ignore)).names };
}

/**
 * Prints all the lines that arrive together at once. With thousands of quick tests, a write for each would slow the
 * run.
 */
function gatheredOutput(): (text: string) => void {
  let waiting = "";
  const write = (): void => {
    printExactly(waiting);
    waiting = "";
  };
  return (text) => {
    if (waiting === "") queueMicrotask(write);
    waiting += text;
  };
}

function parse(args: string[]): { suite: Suite; flags: RunFlags; words: string[] } {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const command = newCommand("run", "Run the tests of CTest or Meson, and record what each one ran.", [
    "tsgcov run build/ -j 8",
    "tsgcov run build/ --diff origin/main",
    "tsgcov run build/ --name parser -- ./test_parser --quick",
  ])
    .usage("[options] [build] [-- command...]")
    .argument("[build]", "the build folder (default: this folder, or the one build in it)")
    .option("-j, --jobs <n>", "tests to run at once (default: as for ctest or meson test)", wholeNumber(1))
    .option("--diff <ref>", "run only the tests that the changes since this git ref need")
    .addOption(ignoreOption())
    .option("--name <name>", "run the command after -- as one test of this name")
    .parse(args.slice(0, end), { from: "user" });
  const flags = command.opts<RunFlags>();
  const words = args.slice(end + 1);
  if (flags.name === undefined ? words.length > 0 : !flags.name || !words[0])
    command.error("error: a test of your own needs both a name and a command: --name NAME -- COMMAND...");
  if (/\p{Cc}/u.test(flags.name ?? "")) command.error("error: a test's name must be one line of text");
  return { suite: findSuite(command.args[0]), flags, words };
}

function printSummary(result: TestsRun): void {
  const { runs, suite } = result;
  const failed = runs.filter(({ outcome }) => outcome === "failed").map(({ name }) => name);
  note(
    printable(
      `recorded ${counted(runs.length, "test")}${failed.length > 0 ? `; failed: ${someOf(failed, 10)}` : ""}`,
    ),
  );
  const carried = suite.filter(({ counts }) => counts === "carried").length;
  if (carried > 0)
    note(
      `not rerun, and counted from their records: ${withCommas(carried)} of ${counted(suite.length, "test")}`,
    );
  const warnOf = (names: readonly string[], what: string, advice: string): void => {
    if (names.length > 0) warn(`${what}: ${printable(someOf(names))}\n  ${advice}`);
  };
  warnOf(
    result.overtaken,
    "tests whose records do not fit this build",
    "Their counts are left out until they run again.",
  );
  warnOf(
    result.uncompiledEdits,
    "newer than the build",
    "Build again. Until they are run again, --diff chooses every test that uses them.",
  );
  warnOf(
    result.strayCounts,
    "counts that belong to no test",
    "A program ran without its GCOV_PREFIX or LLVM_PROFILE_FILE, so --diff chooses every test of this run.",
  );
  warnOf(result.crowdedOut, "tests that may have lost counts", FULL_SCRATCH);
  warnOf(
    result.refused,
    "tests that could not write their counts",
    "The temporary folder may have been full, or closed to their user. Name another in TMPDIR.",
  );
  warnOf(
    result.stillServing,
    "tests that left a program running",
    "The totals lack its counts, which reach the build when it ends. --diff chooses these tests.",
  );
}
