// `--watch`: reports again whenever the inputs change, until it is interrupted.
import { TsgcovError } from "../../base/error.js";
import { isUnusable } from "../../build/problem.js";
import { InputWatcher } from "../../build/watcher.js";
import { KeptBuild } from "../../pipeline/kept-build.js";
import { complain, note } from "../print.js";
import { type Job, readJob, writeJob } from "./job.js";

/** How long inputs that cannot be used get to change once more, as half-written ones will, before they are reported. */
const GRACE_MILLISECONDS = 1500;

/** `startJob` gives the job anew, with plugins that remember nothing of the round before. */
export async function watch(first: Job, startJob: () => Promise<Job>): Promise<never> {
  const watcher = new InputWatcher(first.paths);
  const build = new KeptBuild();
  for (let job: Job | undefined = first; ; job = undefined) {
    const started = performance.now();
    try {
      job ??= await startJob();
      const inputs = await readJob(job, build.measure);
      if (inputs.problems.some(isUnusable) && (await watcher.changesWithin(GRACE_MILLISECONDS))) continue;
      await writeJob(job, inputs, build.judging(inputs));
    } catch (error) {
      // A rebuild takes the inputs away for a while.
      if (!(error instanceof TsgcovError)) throw error;
      complain(error.message);
    }
    note(`took ${Math.round(performance.now() - started)} ms; watching for new counts`);
    await watcher.changesWithin(Infinity);
  }
}
