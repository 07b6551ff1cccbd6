// The functions that one thread holds, between measuring and judging.
//
// Nothing can be judged before every object has been read, since any of them may hold a function of any header. So in a
// large build, what has been measured is packed from time to time, source by source, and the sources are later unpacked and
// judged a few at a time. Memory then follows the packed size, which is a tenth of the other.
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

/** The most blocks that a thread holds unpacked, roughly. git has 200,000. */
export const MOST_BLOCKS = 250_000;

/** A larger build is packed and judged in batches of this part of that. What a small batch makes is garbage before the collector has had to look at it. */
const BATCHES_IN_MOST = 40;

/**
 * The texts, headers and macros that were read for one part of a large project are of little use in the next, so they are
 * dropped this many times.
 */
const STORES = 8;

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

  /**
   * Runs the passes on all that the thread owns. `onJudged` hears of each batch, with the context that it was judged in and
   * the paths of its sources; with no paths, the batch is everything.
   */
  judge(
    deliveries: readonly Delivery[],
    context: FunctionPassContext,
    onJudged: (files: FileCoverage[], context: FunctionPassContext, paths?: string[]) => void,
  ): void {
    const { all } = this.sources;
    const numbers = Int32Array.from(all.keys());
    const own: SourceMap = { numbers, wanted: numbers.map((number) => (all[number].wanted ? number : -1)) };
    if (!this.hasParcels && sizeOf(deliveries.flatMap(({ parcels }) => parcels)) < this.mostBlocks) {
      for (const { parcels, sources } of deliveries)
        for (const { functions } of parcels) addPackedFunctions(functions, sources, this.measurer);
      return onJudged(runFunctionPasses(context), context);
    }
    this.pack();
    const byPath = new Map<string, Delivery[]>();
    for (const { parcels, sources } of [{ parcels: this.parcels, sources: own }, ...deliveries])
      for (const parcel of parcels)
        append(byPath, all[sources.numbers[parcel.source]].path, { parcels: [parcel], sources });
    this.parcels = [];
    // In the order of the paths, so that neighbours follow each other and their headers are read once.
    const waiting = [...byPath.keys()].sort().reverse();
    const storeLife = Math.max(
      this.mostBlocks / 2,
      sizeOf([...byPath.values()].flat().flatMap(({ parcels }) => parcels)) / STORES,
    );
    const freshContext = (): FunctionPassContext =>
      functionPassContext(context, this.measurement, context.isReported);
    for (let shared = freshContext(), judged = 0; waiting.length > 0;) {
      const measurer = new Measurer(this.sources);
      const paths: string[] = [];
      while (waiting.length > 0 && measurer.blocks < this.mostBlocks / BATCHES_IN_MOST) {
        const path = waiting.pop()!;
        for (const { parcels, sources } of byPath.get(path)!)
          addPackedFunctions(parcels[0].functions, sources, measurer);
        byPath.delete(path);
        paths.push(path);
      }
      const batch = contextForBatch(shared, measurer.measurement);
      onJudged(runFunctionPasses(batch).map(compacted), batch, paths);
      if ((judged += measurer.blocks) >= storeLife) [shared, judged] = [freshContext(), 0];
    }
  }

  private *packingBetween(objects: Iterable<ObjectFiles>): Generator<ObjectFiles> {
    for (const object of objects) {
      // Once a build has proved large, there is no gain in waiting as long again.
      if (this.measurer.blocks > (this.hasParcels ? this.mostBlocks / BATCHES_IN_MOST : this.mostBlocks))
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

function sizeOf(parcels: readonly Parcel[]): number {
  return parcels.reduce((sum, { size }) => sum + size, 0);
}
