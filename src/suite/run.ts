// Runs tests, each with counts of its own, and leaves their records and the build's counts files.
import type { Problem } from "../build/problem.js";
import type { Log } from "../counts/log.js";
import { makeFolder, makeScratch, removeScratch } from "../io/folders.js";
import { writeWhole } from "../io/write.js";
import type { ProjectFiles } from "./project/files.js";
import { BuildCounts } from "./record/build-counts.js";
import { ObjectPlans } from "./record/objects.js";
import { Recorder } from "./record/recorder.js";
import { SnapshotTaker } from "./record/snapshot.js";
import type { TestRun } from "./records/record.js";
import type { RecordStore } from "./records/store.js";
import type { ListedTest, Runner, RunSettings, TestResult } from "./runners/runner.js";

/** The build's counts files are written for many tests at once, at most this long after one ends. */
const FLUSH_MS = 2000;
/** Another run, still under way, may have stored what no record refers to yet. */
const UNUSED_KEPT_MS = 3_600_000;

export interface TestJob extends Pick<RunSettings, "jobs" | "stop" | "onOutput"> {
  store: RecordStore;
  project: ProjectFiles;
  runner: Runner;
  tests: readonly ListedTest[];
  /** Whether they are all the tests of the build's own runner. */
  listed: boolean;
  /** The names of those to run, if not all. */
  chosen?: ReadonlySet<string>;
}

export interface TestsRun {
  /** Whether the runner was content. */
  passed: boolean;
  runs: TestRun[];
  /** The sources that were edited after they were compiled. */
  uncompiledEdits: string[];
  /** The build's counts files that some program wrote directly, so that no test has those counts. */
  strayCounts: string[];
  plans: ObjectPlans;
}

export async function runTests(job: TestJob, problems: Problem[], log: Log): Promise<TestsRun> {
  const { store, project, stop } = job;
  writeWhole(`${store.folder}/.gitignore`, "*\n");
  const snapshot = new SnapshotTaker(project, store);
  const counts = new BuildCounts(store.build, project.notes, log);
  const plans = new ObjectPlans(store, problems);
  // Within the build, a report would count whatever a killed run had left behind.
  const folder = makeScratch();
  let planning: NodeJS.Immediate | undefined;
  let timer: NodeJS.Timeout | undefined;
  try {
    const [scratch, own, taken] = ["runner", "counts", "taken"].map(
      (name) => makeFolder(`${folder}/${name}`)[0],
    );
    const recorder = new Recorder(store, job.tests, job.listed, plans, snapshot, counts, taken, problems);
    let failure: Error | undefined;
    const flush = (): void => {
      timer = undefined;
      try {
        counts.flush();
      } catch (error) {
        failure ??= error as Error;
      }
    };
    const onResult = (result: TestResult): void => {
      // A test that the interruption ended has not failed, and its earlier record stands.
      if (stop.aborted && result.outcome === "failed") return;
      recorder.add(result);
      timer ??= setTimeout(flush, FLUSH_MS);
    };
    // The totals need every object, so they are read while the first tests run.
    const planFrom = (i: number): void => {
      plans.objectAt(project.notes[i]);
      if (i + 1 < project.notes.length) planning = setImmediate(planFrom, i + 1);
    };
    planning = setImmediate(planFrom, 0);
    const passed = await job.runner.run(job.chosen, { ...job, scratch, counts: own, onResult });
    recorder.addLateCounts();
    flush();
    if (failure) throw failure;
    const strayCounts = tidyUp(job, recorder) ? [] : counts.writtenByOthers();
    if (strayCounts.length > 0) recorder.markIncomplete();
    return {
      passed,
      runs: [...recorder.runs.values()],
      uncompiledEdits: [...snapshot.uncompiledEdits],
      strayCounts,
      plans,
    };
  } finally {
    clearTimeout(timer);
    clearImmediate(planning);
    removeScratch(folder);
  }
}

/** Deletes what is of no more use. Says whether another run has recorded tests meanwhile, and so written counts too. */
function tidyUp({ store, tests, listed }: TestJob, { runs, started }: Recorder): boolean {
  const names = new Set(tests.map(({ name }) => name));
  const records = store.records(() => {});
  const gone = new Set(records.filter(({ run }) => listed && run.listed && !names.has(run.name)));
  for (const { run } of gone) store.forget(run.name);
  store.prune(
    records.filter((record) => !gone.has(record)),
    started - UNUSED_KEPT_MS,
  );
  return records.some(({ run }) => !runs.has(run.name) && run.recorded >= started);
}
