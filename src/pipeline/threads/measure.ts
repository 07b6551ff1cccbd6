import { availableParallelism } from "node:os";
import type { ObjectFiles } from "../../build/pair.js";
import { statOf } from "../../io/read.js";
import { startWorker, Thread } from "../../io/thread.js";
import type { Measurement } from "../../measure/measurement.js";
import type { Findings, MeasureOptions } from "../../measure/share.js";
import { type ThreadJob, objectsOf, type Summary } from "./messages.js";
import { MOST_BLOCKS, Share } from "./share.js";
import { Workers } from "./workers.js";

/**
 * A thread must start, warm up and send its result back. That pays from about this many bytes of notes each, and
 * far sooner in the executable, whose code needs no warming up.
 */
const BYTES_PER_THREAD = process.versions.bun ? 2e6 : 100e6;
/** Each thread has a heap of its own, and naming branches fills it. With more, a report would take over 300 MB. */
const MOST_THREADS = { forCounts: 4, forNames: 2 };
/** How many notes are asked for their size. */
const SAMPLE = 100;
/** From this many objects on, each is so small a part of the work that their order does not matter. */
const MANY_OBJECTS = 200;

export interface ThreadOptions {
  /** By default, as many as pay off. */
  jobs?: number;
  /** False when no output names branches. */
  showsSource?: boolean;
  /** How many blocks a thread may hold before it packs its functions. */
  mostBlocks?: number;
  /** Hears about how many bytes of notes there are, once the threads have been started. */
  onStart?: (bytes: number) => void;
  onProgress?: (done: number, total: number) => void;
}

export interface MeasuredBuild {
  /** It has all the sources, but not the functions that `workers` hold. */
  measurement: Measurement;
  findings: Findings[];
  workers?: Workers;
}

/** Measures the objects on several threads, this one among them. */
export async function measureOnThreads(
  objects: readonly ObjectFiles[],
  options: MeasureOptions,
  { jobs, showsSource = true, mostBlocks = MOST_BLOCKS, onStart, onProgress }: ThreadOptions,
): Promise<MeasuredBuild> {
  const bytes = estimateSize(objects);
  const most = showsSource ? MOST_THREADS.forNames : MOST_THREADS.forCounts;
  const threadsThatPay = Math.min(availableParallelism(), most, Math.floor(bytes / BYTES_PER_THREAD));
  const count = Math.max(1, Math.min(jobs ?? threadsThatPay, objects.length));
  const job: ThreadJob = {
    objects: count > 1 && objects.length < MANY_OBJECTS ? largestFirst(objects) : objects,
    options,
    mostBlocks,
    cursor: new Int32Array(new SharedArrayBuffer(4)).fill(count),
    thread: 0,
  };
  const threads = await Promise.all(Array.from({ length: count - 1 }, (_, i) => startThread(job, i + 1)));
  onStart?.(bytes);
  const share = new Share(mostBlocks);
  const own = share.measure(objectsOf(job, onProgress), options);
  const summaries = await Promise.all(threads.map((thread) => thread.receive<Summary>()));
  return {
    measurement: share.measurement,
    findings: [own, ...summaries.map(({ findings }) => findings)],
    workers: count > 1 || share.hasParcels ? new Workers(threads, summaries, share) : undefined,
  };
}

function sizeOf({ notes }: ObjectFiles): number {
  return statOf(notes.path)?.size ?? 0;
}

/** The bytes of all notes, from a sample, as asking for each file's costs more than the answer is worth. */
function estimateSize(objects: readonly ObjectFiles[]): number {
  const step = Math.ceil(objects.length / SAMPLE);
  return step * objects.reduce((sum, object, i) => sum + (i % step === 0 ? sizeOf(object) : 0), 0);
}

/** With the small objects last, the threads finish at about the same time. */
function largestFirst(objects: readonly ObjectFiles[]): ObjectFiles[] {
  return objects
    .map((object) => ({ object, size: sizeOf(object) }))
    .sort((a, b) => b.size - a.size)
    .map(({ object }) => object);
}

async function startThread(job: ThreadJob, number: number): Promise<Thread> {
  const worker = await startWorker("pipeline/threads/worker", { ...job, thread: number } satisfies ThreadJob);
  return new Thread(worker);
}
