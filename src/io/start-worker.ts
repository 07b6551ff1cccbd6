import type { ResourceLimits, Worker } from "node:worker_threads";
import { workerScript } from "./installation.js";

/**
 * Starts a thread that runs one of tsgcov's modules, which gets `workerData` and `parentPort` from
 * `node:worker_threads`. `name` is the module's path under `src/`, such as "measure/worker". Its end must be
 * "worker", which is how the build knows to put it into the bundle.
 */
export async function startWorker(
  name: `${string}worker`,
  workerData: unknown,
  resourceLimits?: ResourceLimits,
): Promise<Worker> {
  const { Worker } = await import("node:worker_threads");
  // The bundle has one script for all workers, which finds the name in `argv`.
  // Flags of the parent, such as --input-type, are not for the worker.
  return new Worker(workerScript(name), { workerData, resourceLimits, argv: [name], execArgv: [] });
}
