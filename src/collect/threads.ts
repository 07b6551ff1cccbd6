import { availableParallelism } from "node:os";
import type { ObjectFiles } from "./pair.js";
import { countShare, type Share, type ShareOptions } from "./share.js";

/** A thread must start, warm up and send its result back. That pays from about this many bytes of notes each. */
const BYTES_PER_THREAD = 100e6;

/** What each thread is given. */
export interface Job {
  objects: ObjectFiles[];
  options: ShareOptions;
  /** Shared between the threads: the position of the next object that none has taken. */
  cursor: Int32Array;
  /** The thread's number, which is also the position of its first object. */
  thread: number;
}

export type OnProgress = (done: number, total: number) => void;

/** Counts the objects on `jobs` threads, this one among them; by default on as many as pay off. */
export async function countOnThreads(
  objects: readonly ObjectFiles[],
  options: ShareOptions,
  jobs?: number,
  onProgress?: OnProgress,
): Promise<Share[]> {
  const bytes = objects.reduce((sum, { notes }) => sum + notes.size, 0);
  const wanted = jobs ?? Math.min(availableParallelism(), Math.floor(bytes / BYTES_PER_THREAD));
  const threads = Math.max(1, Math.min(wanted, objects.length));
  // Largest first: the threads then finish together, and the buffers are allocated once.
  const sorted = objects.toSorted((a, b) => b.notes.size - a.notes.size);
  const job: Job = {
    objects: sorted,
    options,
    cursor: new Int32Array(new SharedArrayBuffer(4)).fill(threads),
    thread: 0,
  };
  const others = threads > 1 ? await startWorkers(job, threads) : [];
  return [runJob(job, onProgress), ...(await Promise.all(others))];
}

export function runJob({ objects, options, cursor, thread }: Job, onProgress?: OnProgress): Share {
  let position = -1;
  return countShare(() => {
    position = position < 0 ? thread : Atomics.add(cursor, 0, 1);
    onProgress?.(Math.min(position, objects.length), objects.length);
    return objects[position];
  }, options);
}

async function startWorkers(job: Job, threads: number): Promise<Promise<Share>[]> {
  const { Worker } = await import("node:worker_threads");
  return Array.from({ length: threads - 1 }, (_, i) => {
    // Flags of the parent, such as --input-type, are not for the worker.
    const worker = new Worker(new URL("../collect/worker.js", import.meta.url), {
      workerData: { ...job, thread: i + 1 },
      execArgv: [],
    });
    return new Promise<Share>((resolve, reject) => worker.once("message", resolve).once("error", reject));
  });
}
