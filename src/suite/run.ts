// Runs tests, each with counts of its own, and leaves their records and the build's counts files.
import type { SuiteTest } from "../coverage/model.js";
import { writeWhole } from "../io/write.js";
import { BuildCounts } from "./counting/build-counts.js";
import type { CountedUnits } from "./counting/units.js";
import { Recorder } from "./recording/recorder.js";
import { Scratch } from "./recording/scratch.js";
import { SnapshotTaker } from "./recording/snapshot.js";
import { Standings } from "./recording/standings.js";
import { profilesFolderOf } from "./records/folder.js";
import type { TestRun } from "./records/record.js";
import type { RecordStore } from "./records/store.js";
import type { ListedTest, Runner, RunSettings, TestResult } from "./runners/runner.js";
import { overtakenAmong } from "./select/diff.js";

/**
 * The build's counts files are written as tests end. After each write, the next waits this many times as long as it
 * took.
 */
const TIME_PER_FLUSH = 40;
const FIRST_FLUSH_MS = 50;
/** Once no test has ended for so long, there is time to spare, and the totals are prepared. */
const IDLE_MS = 50;
/** Shared content that no record needs is kept so long, since another run that is under way may have stored it. */
const UNUSED_KEPT_MS = 3_600_000;

export interface TestJob extends Pick<RunSettings, "jobs" | "stop" | "onOutput"> {
  store: RecordStore;
  units: CountedUnits;
  runner: Runner;
  tests: readonly ListedTest[];
  /** Whether they are tests of CTest or Meson, and not one that was given with `--name`. */
  listed: boolean;
  /** The names of those to run, if not all. */
  chosen?: ReadonlySet<string>;
  /** Called after the objects have been read, if the tests leave time to spare. */
  onIdle?: () => void;
}

export interface TestsRun {
  /** Whether the runner exited with 0. */
  passed: boolean;
  runs: TestRun[];
  /** How each test of the suite now stands in the build's counts. */
  suite: SuiteTest[];
  /** The tests that did not run, and whose earlier counts are left out as their code has changed. */
  overtaken: string[];
  /** The sources that were edited after they were compiled. */
  uncompiledEdits: string[];
  /** The build's counts files that some program wrote directly, so that no test has those counts. */
  strayCounts: string[];
  /** The tests that ended while the temporary folder was full, and the others that could not write their counts. */
  crowdedOut: string[];
  refused: string[];
  /** The tests whose programs were still running at the end. */
  stillServing: string[];
}

export async function runTests(job: TestJob): Promise<TestsRun> {
  const { store, units, runner, stop } = job;
  const started = Date.now();
  writeWhole(`${store.folder}/.gitignore`, "*\n");
  const counts = new BuildCounts(units.files);
  const standings = new Standings({
    ...job,
    counts,
    isWhole: runner.isWhole,
    overtaken: (records) => overtakenAmong(records, units.buildState()),
  });
  let taker: SnapshotTaker | undefined;
  const snapshot = (): SnapshotTaker => (taker ??= new SnapshotTaker(units.buildState(), started));
  const scratch = new Scratch();
  try {
    const recorder = new Recorder({ ...job, started, counts, scratch, snapshot });
    standings.start();
    let passed: boolean | undefined;
    let serving: string[] = [];
    try {
      if (job.chosen?.size === 0) passed = true;
      else {
        passed = await runAndRecord(job, scratch, recorder, standings, snapshot);
        serving = await scratch.awaitServers(store.build, stop);
        standings.flush(recorder, () => recorder.addLateCounts());
        for (const folder of serving) scratch.forward(folder, store.build);
      }
    } finally {
      standings.settle(recorder, stop.aborted || passed === undefined);
    }
    const refused = recorder.writersOf(recorder.runs.size > 0 ? scratch.refusedIn(runner.log) : []);
    const stillServing = recorder.writersOf(serving);
    const written = counts.writtenByOthers(units.programs !== undefined);
    const strayCounts = standings.hasCompany ? [] : written;
    tidyUp(store, recorder, started);
    recorder.markIncomplete(strayCounts.length > 0 ? recorder.runs.keys() : [...refused, ...stillServing]);
    return {
      passed,
      runs: [...recorder.runs.values()],
      suite: standings.all,
      overtaken: [...standings.overtaken].filter((name) => !recorder.runs.has(name)),
      uncompiledEdits: [...(taker?.uncompiledEdits ?? [])],
      strayCounts,
      crowdedOut: [...recorder.crowdedOut],
      refused: refused.filter((name) => !recorder.crowdedOut.has(name)),
      stillServing,
    };
  } finally {
    scratch.remove();
  }
}

/** Says whether the runner exited with 0. */
async function runAndRecord(
  job: TestJob,
  scratch: Scratch,
  recorder: Recorder,
  standings: Standings,
  snapshot: () => SnapshotTaker,
): Promise<boolean> {
  const { units, listed, stop } = job;
  let failure: Error | undefined;
  const inBackground = (work: () => void) => (): void => {
    try {
      if (!failure) work();
    } catch (error) {
      failure = error as Error;
    }
  };
  let timer: NodeJS.Timeout | undefined;
  let idle: NodeJS.Timeout | undefined;
  let pause = FIRST_FLUSH_MS;
  const flush = inBackground(() => {
    const start = performance.now();
    standings.flush(recorder);
    pause = Math.max(FIRST_FLUSH_MS, TIME_PER_FLUSH * (performance.now() - start));
    timer = undefined;
  });
  const onResult = (result: TestResult): void => {
    // A test that the interruption ended has not failed, and its earlier record stands.
    if (stop.aborted && result.outcome === "failed") return;
    // `--name` tests may be run side by side, so the record and the counts are written under one lock.
    if (!listed) return standings.flush(recorder, () => recorder.add(result));
    recorder.add(result);
    idle?.refresh();
    timer ??= setTimeout(flush, pause);
  };
  // The snapshot is taken, and the objects are read for the totals, while the first tests run.
  const chores = [snapshot, ...units.files.notes.map((path) => () => units.plans.objectAt(path))].reverse();
  const doChore = inBackground(() => {
    chores.pop()!();
    if (chores.length > 0) next = setImmediate(doChore);
    else if (!units.programs) idle = setTimeout(() => job.onIdle?.(), IDLE_MS);
  });
  let next = setImmediate(doChore);
  try {
    const folders = { scratch: scratch.runner, counts: scratch.counts };
    const passed = await job.runner.run(job.chosen, {
      ...job,
      ...folders,
      profiles: units.programs && profilesFolderOf(job.store.build),
      onResult,
    });
    if (failure) throw failure;
    return passed;
  } finally {
    clearTimeout(timer);
    clearTimeout(idle);
    clearImmediate(next);
  }
}

/** Deletes the shared content that no record needs any more. */
function tidyUp(store: RecordStore, { runs }: Recorder, started: number): void {
  const others = store.records(() => {}, runs.keys()).map(({ run }) => run);
  store.prune([...runs.values(), ...others], started - UNUSED_KEPT_MS);
}
