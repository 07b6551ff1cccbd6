// What the main thread and a worker tell each other, in the order that they do. The main thread's number is 0.
//
// Each thread measures some of the objects. All functions that start in one source must be judged together, and several
// threads may have measured some of them, as of a header. So each source gets an owner, the threads send each other the
// functions that they do not own, and each judges its own. Only files of the model come back.
import { deserialize, serialize } from "node:v8";
import type { Packed } from "../../base/packing.js";
import type { ObjectFiles } from "../../build/pair.js";
import type { FileCoverage } from "../../coverage/model.js";
import { packFiles } from "../../coverage/packed.js";
import { limitGarbage } from "../../io/heap.js";
import type { Findings, MeasureOptions } from "../../measure/share.js";
import type { MeasuredSource } from "../../measure/source-table.js";
import type { FunctionPassContext, FunctionPassSettings } from "../../passes/context.js";
import type { Verdict } from "../../source/compiled-text.js";
import type { Markers } from "../../source/markers.js";
import type { Owners } from "./owners.js";
import type { Delivery, Parcel } from "./share.js";

/** What each thread starts with. */
export interface ThreadJob {
  objects: readonly ObjectFiles[];
  options: MeasureOptions;
  /** How many blocks a thread may hold unpacked. */
  mostBlocks: number;
  /** Shared between the threads: the position of the next object that none has taken. */
  cursor: Int32Array;
  /** The thread's number, which is also the position of its first object. */
  thread: number;
}

/** From the worker, once it has measured its objects. */
export interface Summary {
  findings: Findings;
  sources: MeasuredSource[];
  /** By source, the size of the functions that start in it. */
  sizes: Float64Array;
}

/** To the worker. */
export interface JudgeRequest {
  /** Its own sources by their numbers, as the main thread now knows them, and then the build's others. */
  sources: MeasuredSource[];
  owners: Owners;
  /** The paths of the sources that are in the report. */
  reported: Set<string>;
  settings: FunctionPassSettings;
}

/** From the worker: by the number of each other thread, the functions that that one owns. */
export type Outgoing = Map<number, Parcel[]>;

/** To the worker: the functions that it owns from each other thread, and what their source numbers are to it. */
export type Incoming = Delivery[];

/** From the worker, which then ends: what `sealBatch` has made of each batch that it judged. */
export type JudgedShare = Uint8Array[];

export interface JudgedBatch {
  files: Packed;
  /** Of each of its sources that is reported. */
  texts: TextFacts[];
}

/** What a thread has found in a source's text, which spares the main thread reading it again. */
export interface TextFacts {
  path: string;
  verdict: Verdict | undefined;
  markers: Markers | undefined;
  /** Only where the report shows the source. */
  digest: string | undefined;
}

/** For those of `paths` that are reported. Their functions must be in the context's measurement. */
export function textsOf(
  paths: readonly string[],
  { isReported, showsSource, verdicts, exclusions }: FunctionPassContext,
): TextFacts[] {
  return paths.filter(isReported).map((path) => ({
    path,
    verdict: verdicts.of(path),
    markers: exclusions.markersOf(path),
    digest: showsSource ? verdicts.digestOf(path) : undefined,
  }));
}

/**
 * A judged batch as one piece of memory. As many small objects, it would lie among the garbage of the next batches, and
 * keep their memory from being freed.
 */
export function sealBatch(files: readonly FileCoverage[], texts: TextFacts[]): Uint8Array {
  // The memory that `serialize` gives cannot be handed to another thread on every runtime.
  return new Uint8Array(serialize({ files: packFiles(files), texts } satisfies JudgedBatch));
}

export function openBatch(sealed: Uint8Array): JudgedBatch {
  return deserialize(sealed) as JudgedBatch;
}

/** The objects that fall to one thread: each time, the next that no thread has taken. */
export function* objectsOf(
  { objects, cursor, thread }: ThreadJob,
  onProgress?: (done: number, total: number) => void,
): Generator<ObjectFiles> {
  for (let position = thread; position < objects.length; position = Atomics.add(cursor, 0, 1)) {
    onProgress?.(position, objects.length);
    limitGarbage();
    yield objects[position];
  }
  onProgress?.(objects.length, objects.length);
}
