import type { Worker } from "node:worker_threads";
import { workerScript } from "./installation.js";

/** The workers make little garbage. By default this part of a worker's heap would grow to 32 MB. */
const resourceLimits = { maxYoungGenerationSizeMb: 3 };

/** The modules that run on a thread of their own, by their paths under `src/`. */
export type WorkerName = "measure/worker" | "report/html/read-ahead-worker";

/** Starts a thread that runs a module, which gets `workerData` and `parentPort` from `node:worker_threads`. */
export async function startWorker(name: WorkerName, workerData: unknown): Promise<Worker> {
  const { Worker } = await import("node:worker_threads");
  // The bundle has one script for all workers, which finds the name in `argv`.
  // Flags of the parent, such as --input-type, are not for the worker.
  return new Worker(workerScript(name), { workerData, resourceLimits, argv: [name], execArgv: [] });
}
