// The functions that one thread holds, between measuring and judging.
//
// Nothing can be judged before every object has been read, since any of them may hold a function of any header. So in a
// large build, what has been measured is packed from time to time, source by source, and the sources are later unpacked
// and judged a few at a time. Memory then follows the packed size, which is a tenth of the other.
import { append } from "../../base/lists.js";
import type { Packed } from "../../base/packing.js";
import type { ObjectFiles } from "../../build/pair.js";
import { compacted } from "../../coverage/compact.js";
import type { FileCoverage } from "../../coverage/model.js";
import type { SourceMap } from "../../measure/function-plans.js";
import { type MeasuredFunction, Measurer } from "../../measure/measurement.js";
import { addPackedFunctions, packFunctions } from "../../measure/packed.js";
import { type Findings, type MeasureOptions, measureShare } from "../../measure/share.js";
import { SourceTable } from "../../measure/source-table.js";
import { contextForBatch, type FunctionPassContext, functionPassContext } from "../../passes/context.js";
import { runFunctionPasses } from "../../passes/run-on-functions.js";

/** The packed functions that start in one source. */
export interface Parcel {
  /** The number of that source, to the thread that packed them. */
  source: number;
  /** Their blocks, which stand for their memory and for the work of judging them. */
  size: number;
  functions: Packed;
}

/** Parcels from one thread, and what its source numbers are here. */
export interface Delivery {
  parcels: Parcel[];
  sources: SourceMap;
}

/** A thread holds up to about this many blocks unpacked. All of git has 200,000. */
export const MOST_BLOCKS = 250_000;

/**
 * Past that, functions are packed, and later judged, in batches of this fraction of it. A small batch is done with
 * before the garbage collector has had to look at it.
 */
const BATCH_SHARE = 1 / 40;

/**
 * The texts, headers and macros that were read for one part of a large project are of little use in the next. So a
 * thread forgets them up to this many times.
 */
const MOST_FRESH_STARTS = 8;

/**
 * Hears of judged files, and of the context that they were judged in. `paths` are the sources of a batch, or undefined
 * for all at once.
 */
type OnJudged = (files: FileCoverage[], context: FunctionPassContext, paths?: string[]) => void;

export class Share {
  readonly sources = new SourceTable();
  private readonly measurer = new Measurer(this.sources);
  private parcels: Parcel[] = [];

  constructor(private readonly mostBlocks = MOST_BLOCKS) {}

  /** It has all the sources, and the functions that are not packed. */
  get measurement(): Measurer["measurement"] {
    return this.measurer.measurement;
  }

  get hasParcels(): boolean {
    return this.parcels.length > 0;
  }

  measure(objects: Iterable<ObjectFiles>, options: MeasureOptions): Findings {
    return measureShare(this.packingBetween(objects), options, this.measurer);
  }

  /** By source, the size of the functions that start in it. */
  sizes(): Float64Array {
    const sizes = new Float64Array(this.sources.all.length);
    for (const { plan } of this.measurement.functions) sizes[plan.source] += plan.blockCount;
    for (const { source, size } of this.parcels) sizes[source] += size;
    return sizes;
  }

  /** Takes out the functions that other threads own, and gives them by owner. */
  takeOutgoing(ownerOf: (path: string) => number, thread: number): Map<number, Parcel[]> {
    const owners = this.sources.all.map(({ path }) => ownerOf(path));
    const { functions } = this.measurement;
    this.measurement.functions = functions.filter(({ plan }) => owners[plan.source] === thread);
    const byOwner = new Map<number, Parcel[]>();
    for (const parcel of this.parcels.concat(
      parcelsOf(functions.filter(({ plan }) => owners[plan.source] !== thread)),
    ))
      append(byOwner, owners[parcel.source], parcel);
    this.parcels = byOwner.get(thread) ?? [];
    byOwner.delete(thread);
    return byOwner;
  }

  /** Runs the passes on all that the thread owns: its own functions, and the `deliveries` from other threads. */
  judge(deliveries: readonly Delivery[], context: FunctionPassContext, onJudged: OnJudged): void {
    if (this.hasParcels || sizeOf(deliveries) >= this.mostBlocks)
      return this.judgeInBatches([this.takeAll(), ...deliveries], context, onJudged);
    for (const delivery of deliveries) unpack(delivery, this.measurer);
    onJudged(runFunctionPasses(context), context);
  }

  /** Takes out all that the thread holds, in the form in which other threads deliver theirs. */
  private takeAll(): Delivery {
    this.pack();
    const { all } = this.sources;
    const numbers = Int32Array.from(all.keys());
    const wanted = numbers.map((number) => (all[number].wanted ? number : -1));
    return { parcels: this.parcels.splice(0), sources: { numbers, wanted } };
  }

  /** It empties `deliveries`, so that each parcel can be freed once it has been judged. */
  private judgeInBatches(
    deliveries: readonly Delivery[],
    context: FunctionPassContext,
    onJudged: OnJudged,
  ): void {
    const blocksPerStart = Math.max(this.mostBlocks / 2, sizeOf(deliveries) / MOST_FRESH_STARTS);
    const byPath = new Map<string, Delivery[]>();
    for (const { parcels, sources } of deliveries)
      for (const parcel of parcels.splice(0))
        append(byPath, this.sources.all[sources.numbers[parcel.source]].path, { parcels: [parcel], sources });
    // They are taken from the end in the order of the paths, so that neighbours follow each other and share their
    // headers.
    const waiting = [...byPath.keys()].sort().reverse();
    while (waiting.length > 0) {
      const fresh = functionPassContext(context, this.measurement, context.isReported);
      for (let blocks = 0; waiting.length > 0 && blocks < blocksPerStart;) {
        const measurer = new Measurer(this.sources);
        const paths: string[] = [];
        while (waiting.length > 0 && measurer.blocks < this.mostBlocks * BATCH_SHARE) {
          const path = waiting.pop()!;
          for (const delivery of byPath.get(path)!) unpack(delivery, measurer);
          byPath.delete(path);
          paths.push(path);
        }
        const batch = contextForBatch(fresh, measurer.measurement);
        onJudged(runFunctionPasses(batch).map(compacted), batch, paths);
        blocks += measurer.blocks;
      }
    }
  }

  private *packingBetween(objects: Iterable<ObjectFiles>): Generator<ObjectFiles> {
    for (const object of objects) {
      // A build that has needed packing once is large, so the rest is packed batch by batch.
      if (this.measurer.blocks > (this.hasParcels ? this.mostBlocks * BATCH_SHARE : this.mostBlocks))
        this.pack();
      yield object;
    }
  }

  private pack(): void {
    for (const parcel of parcelsOf(this.measurement.functions)) this.parcels.push(parcel);
    this.measurer.clear();
  }
}

function parcelsOf(functions: readonly MeasuredFunction[]): Parcel[] {
  const bySource = new Map<number, MeasuredFunction[]>();
  for (const fn of functions) append(bySource, fn.plan.source, fn);
  return Array.from(bySource, ([source, own]) => ({
    source,
    size: own.reduce((sum, { plan }) => sum + plan.blockCount, 0),
    functions: packFunctions(own),
  }));
}

function unpack({ parcels, sources }: Delivery, measurer: Measurer): void {
  for (const { functions } of parcels) addPackedFunctions(functions, sources, measurer);
}

function sizeOf(deliveries: readonly Delivery[]): number {
  return deliveries.flatMap(({ parcels }) => parcels).reduce((sum, { size }) => sum + size, 0);
}
