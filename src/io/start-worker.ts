import type { Worker } from "node:worker_threads";
import { workerScript } from "./installation.js";

/** The workers make little garbage. By default this part of a worker's heap would grow to 32 MB. */
const resourceLimits = { maxYoungGenerationSizeMb: 3 };

/**
 * Starts a thread that runs one of tsgcov's modules, which gets `workerData` and `parentPort` from
 * `node:worker_threads`. `name` is the module's path under `src/`, such as "measure/worker". Its end must be
 * "worker", which is how the build knows to put it into the bundle.
 */
export async function startWorker(name: `${string}worker`, workerData: unknown): Promise<Worker> {
  const { Worker } = await import("node:worker_threads");
  // The bundle has one script for all workers, which finds the name in `argv`.
  // Flags of the parent, such as --input-type, are not for the worker.
  return new Worker(workerScript(name), { workerData, resourceLimits, argv: [name], execArgv: [] });
}
