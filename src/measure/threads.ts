import { availableParallelism } from "node:os";
import { statOf } from "../io/read.js";
import { startWorker } from "../io/start-worker.js";
import type { ObjectFiles } from "../build/pair.js";
import { type Measurement, Measurer } from "./measurement.js";
import { type Findings, type MeasureOptions, measureShare } from "./share.js";

/**
 * A thread must start, warm up and send its result back. That pays from about this many bytes of notes each, and
 * sooner in the executable, whose code needs no warming up.
 */
const BYTES_PER_THREAD = process.versions.bun ? 25e6 : 100e6;
const SAMPLE = 100;

/** What each thread is given. */
export interface Job {
  objects: readonly ObjectFiles[];
  options: MeasureOptions;
  /** Shared between the threads: the position of the next object that none has taken. */
  cursor: Int32Array;
  /** The thread's number, which is also the position of its first object. */
  thread: number;
}

/** What a worker sends back. */
export interface Share {
  measurement: Measurement;
  findings: Findings;
}

export interface ThreadOptions {
  /** By default, as many as pay off. */
  jobs?: number;
  /** Hears about how many bytes of notes there are, once the threads are up. */
  onStart?: (bytes: number) => void;
  onProgress?: (done: number, total: number) => void;
}

/** Measures the objects on several threads, this one among them. */
export async function measureOnThreads(
  objects: readonly ObjectFiles[],
  options: MeasureOptions,
  { jobs, onStart, onProgress }: ThreadOptions,
): Promise<{ measurement: Measurement; findings: Findings[] }> {
  const bytes = estimateSize(objects);
  const threadsThatPay = Math.min(availableParallelism(), Math.floor(bytes / BYTES_PER_THREAD));
  const threads = Math.max(1, Math.min(jobs ?? threadsThatPay, objects.length));
  // Largest first, so that the threads finish together.
  const ordered =
    threads > 1
      ? objects
          .map((object) => ({ object, size: sizeOf(object) }))
          .sort((a, b) => b.size - a.size)
          .map(({ object }) => object)
      : objects;
  const job: Job = {
    objects: ordered,
    options,
    cursor: new Int32Array(new SharedArrayBuffer(4)).fill(threads),
    thread: 0,
  };
  const others = threads > 1 ? await startWorkers(job, threads) : [];
  onStart?.(bytes);
  const measurer = new Measurer();
  const findings = [measureShare(objectsOf(job, onProgress), options, measurer)];
  for (const share of await Promise.all(others)) {
    measurer.add(share.measurement);
    findings.push(share.findings);
  }
  return { measurement: measurer.measurement, findings };
}

function sizeOf({ notes }: ObjectFiles): number {
  return statOf(notes.path)?.size ?? 0;
}

/** The bytes of all notes, from a sample, as asking for each file's costs more than the answer is worth. */
function estimateSize(objects: readonly ObjectFiles[]): number {
  const step = Math.ceil(objects.length / SAMPLE);
  return step * objects.reduce((sum, object, i) => sum + (i % step === 0 ? sizeOf(object) : 0), 0);
}

/** The objects that fall to one thread: each time, the next that no thread has taken. */
export function* objectsOf(
  { objects, cursor, thread }: Job,
  onProgress?: ThreadOptions["onProgress"],
): Generator<ObjectFiles> {
  for (let position = thread; position < objects.length; position = Atomics.add(cursor, 0, 1)) {
    onProgress?.(position, objects.length);
    yield objects[position];
  }
  onProgress?.(objects.length, objects.length);
}

async function startWorkers(job: Job, threads: number): Promise<Promise<Share>[]> {
  const starts = Array.from({ length: threads - 1 }, async (_, i) => {
    const worker = await startWorker("measure/worker", { ...job, thread: i + 1 });
    const share = new Promise<Share>((resolve, reject) =>
      worker.once("message", resolve).once("error", reject),
    );
    return { share, isUp: Promise.race([share, new Promise((resolve) => worker.once("online", resolve))]) };
  });
  const workers = await Promise.all(starts);
  await Promise.all(workers.map(({ isUp }) => isUp));
  return workers.map(({ share }) => share);
}
