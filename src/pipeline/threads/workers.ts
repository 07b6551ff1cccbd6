// The main thread's side of what messages.ts describes.
import { memoryOf } from "../../base/packing.js";
import type { FileCoverage } from "../../coverage/model.js";
import { unpackFiles } from "../../coverage/packed.js";
import type { Thread } from "../../io/thread.js";
import type { SourceMap } from "../../measure/function-plans.js";
import type { Measurer } from "../../measure/measurement.js";
import { addPackedFunctions } from "../../measure/packed.js";
import { type PassContext, settingsOf } from "../../passes/context.js";
import { runFunctionPasses } from "../../passes/run-on-functions.js";
import type { Incoming, Judged, Outgoing, Request, Summary } from "./messages.js";
import { chooseOwners, sizesBySource, takeOutgoing } from "./owners.js";

/** What one thread has measured. */
interface Share {
  /** What its source numbers are on the main thread. */
  sources: SourceMap;
  sizes: Float64Array;
}

/** The threads that have measured a part of a build, and that still hold its functions. */
export class Workers {
  /** By the number of a thread, so the main thread's comes first. */
  private readonly shares: Share[];
  private hasJudged = false;

  /** Adds the workers' sources to `measurer`, which is the main thread's. */
  constructor(
    private readonly threads: readonly Thread[],
    summaries: readonly Summary[],
    private readonly measurer: Measurer,
  ) {
    const own = { sources: measurer.measurement.sources, sizes: sizesBySource(measurer.measurement) };
    this.shares = [own, ...summaries].map(({ sources, sizes }) => ({
      sources: measurer.sources.join(sources),
      sizes,
    }));
  }

  /** Gives what `runFunctionPasses` would for the whole build. Then the workers end, so it can be called once. */
  async judge(context: PassContext): Promise<FileCoverage[]> {
    if (this.hasJudged) throw new Error("a build that several threads hold can be judged only once");
    this.hasJudged = true;
    await this.exchangeFunctions(context);
    let files = runFunctionPasses(context);
    for (const thread of this.threads) {
      const judged = await thread.receive<Judged>();
      files = files.concat(unpackFiles(judged.files));
      for (const { path, verdict, markers } of judged.texts) {
        context.verdicts.set(path, verdict);
        context.exclusions.setMarkers(path, markers);
      }
    }
    return files;
  }

  /** For workers that may never be asked to judge. */
  stop(): void {
    for (const thread of this.threads) thread.stop();
  }

  private async exchangeFunctions(context: PassContext): Promise<void> {
    const { threads, shares, measurer } = this;
    const { measurement } = measurer;
    const all = measurement.sources;
    const owners = chooseOwners(shares.map((share) => this.sizesByPath(share)));
    const reported = new Set(all.map(({ path }) => path).filter(context.isReported));
    // A thread numbers the sources that it has measured first, and then the others.
    const orders = shares.map(({ sources }) => [...new Set([...sources.numbers, ...all.keys()])]);
    threads.forEach((thread, i) => {
      const sources = orders[i + 1].map((number) => all[number]);
      thread.send({ sources, owners, reported, settings: settingsOf(context) } satisfies Request);
    });
    const outgoing: Outgoing[] = [takeOutgoing(measurement, owners, 0)];
    for (const thread of threads) outgoing.push(await thread.receive<Outgoing>());
    const [own, ...others] = orders.map((order, receiver): Incoming =>
      outgoing.flatMap((byOwner, sender) => {
        const functions = byOwner.get(receiver);
        return functions ? { functions, sources: renumbered(shares[sender].sources, order) } : [];
      }),
    );
    others.forEach((incoming, i) =>
      threads[i].send(
        incoming,
        incoming.flatMap(({ functions }) => memoryOf(functions)),
      ),
    );
    for (const { functions, sources } of own) addPackedFunctions(functions, sources, measurer);
  }

  /** By the paths that the sources have now. Several may have the same. */
  private sizesByPath({ sources, sizes }: Share): Map<string, number> {
    const byPath = new Map<string, number>();
    sizes.forEach((size, source) => {
      const { path } = this.measurer.measurement.sources[sources.numbers[source]];
      if (size > 0) byPath.set(path, (byPath.get(path) ?? 0) + size);
    });
    return byPath;
  }
}

/** A map to the main thread's source numbers, turned into one to their positions in `order`. */
function renumbered({ numbers, wanted }: SourceMap, order: readonly number[]): SourceMap {
  const positions = new Int32Array(order.length);
  order.forEach((number, position) => (positions[number] = position));
  const positionOf = (number: number): number => (number < 0 ? number : positions[number]);
  return { numbers: numbers.map(positionOf), wanted: wanted.map(positionOf) };
}
