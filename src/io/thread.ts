import { on } from "node:events";
import type { Worker } from "node:worker_threads";
import { workerScript } from "./installation.js";

/** The modules that run on a thread of their own, by their paths under `src/`. */
export type WorkerName = "import/worker" | "pipeline/threads/worker" | "report/html/worker";

/** By default this part of a worker's heap would grow to 32 MB. */
const resourceLimits = { maxYoungGenerationSizeMb: 3 };

/** Starts a thread that runs a module, which gets `workerData` and `parentPort` from `node:worker_threads`. */
export async function startWorker(name: WorkerName, workerData: unknown): Promise<Worker> {
  const { Worker } = await import("node:worker_threads");
  // The bundle has one script for all workers, which finds the name in `argv`.
  // Flags of the parent, such as --input-type, are not for the worker.
  return new Worker(workerScript(name), { workerData, resourceLimits, argv: [name], execArgv: [] });
}

/** A worker whose messages are taken one by one. It keeps the process alive only while it is waited for. */
export class Thread {
  private readonly messages: AsyncIterator<unknown[], undefined>;

  constructor(private readonly worker: Worker) {
    this.messages = on(worker, "message");
    worker.unref();
  }

  /** `memory` is handed over, and not copied. */
  send(message: unknown, memory: ArrayBuffer[] = []): void {
    this.worker.postMessage(message, memory);
  }

  /** Throws what the worker has thrown. */
  async receive<T>(): Promise<T> {
    const { value } = await this.keptAlive(this.messages.next());
    return value![0] as T;
  }

  stop(): void {
    void this.worker.terminate();
  }

  private keptAlive<T>(waiting: Promise<T>): Promise<T> {
    this.worker.ref();
    return waiting.finally(() => this.worker.unref());
  }
}
