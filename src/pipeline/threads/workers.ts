// The main thread's side of what messages.ts describes.
import type { FileCoverage } from "../../coverage/model.js";
import { unpackFiles } from "../../coverage/packed.js";
import type { Thread } from "../../io/thread.js";
import type { SourceMap } from "../../measure/function-plans.js";
import { type PassContext, settingsOf } from "../../passes/context.js";
import {
  type Incoming,
  type JudgedShare,
  type Outgoing,
  type JudgeRequest,
  type Summary,
  openBatch,
  sealBatch,
  textsOf,
} from "./messages.js";
import { chooseOwners } from "./owners.js";
import type { Share } from "./share.js";

/** What one thread has measured. */
interface Measured {
  /** What its source numbers are on the main thread. */
  sources: SourceMap;
  sizes: Float64Array;
}

/**
 * The threads that have measured a build and still hold its functions. The main one is among them, and may be the only
 * one.
 */
export class Workers {
  /** By the number of a thread, so the main thread's comes first. */
  private readonly measured: Measured[];
  private hasJudged = false;

  /** Adds the workers' sources to `share`, which is the main thread's. */
  constructor(
    private readonly threads: readonly Thread[],
    summaries: readonly Summary[],
    private readonly share: Share,
  ) {
    const own = { sources: share.sources.all, sizes: share.sizes() };
    this.measured = [own, ...summaries].map(({ sources, sizes }) => ({
      sources: share.sources.join(sources),
      sizes,
    }));
  }

  /**
   * Gives what `runFunctionPasses` would for the whole build, each file as `keep` gives it. Then the workers end, so it
   * can be called once.
   */
  async judge(context: PassContext, keep: (file: FileCoverage) => FileCoverage): Promise<FileCoverage[]> {
    if (this.hasJudged) throw new Error("a build that several threads hold can be judged only once");
    this.hasJudged = true;
    const batches: JudgedShare = [];
    const files: FileCoverage[] = [];
    this.share.judge(await this.exchangeFunctions(context), context, (judged, judgedIn, paths) => {
      if (paths) return void batches.push(sealBatch(judged, textsOf(paths, judgedIn)));
      for (const file of judged) files.push(keep(file));
      // The context keeps these facts. They are found now, as this thread may have to wait for the others anyway.
      textsOf(
        judged.map(({ path }) => path),
        context,
      );
    });
    for (const thread of this.threads) batches.push(...(await thread.receive<JudgedShare>()));
    for (let sealed = batches.pop(); sealed; sealed = batches.pop()) {
      const batch = openBatch(sealed);
      for (const file of unpackFiles(batch.files)) files.push(keep(file));
      for (const { path, verdict, markers, digest } of batch.texts) {
        context.verdicts.set(path, verdict, digest);
        context.exclusions.setMarkers(path, markers);
      }
    }
    return files;
  }

  /** Ends the workers, for a caller that fails before it has asked them to judge. */
  stop(): void {
    for (const thread of this.threads) thread.stop();
  }

  /** Sends each function to the thread that owns its source, and gives those that come to the main thread. */
  private async exchangeFunctions(context: PassContext): Promise<Incoming> {
    const { threads, measured, share } = this;
    const { all } = share.sources;
    const owners = chooseOwners(measured.map((each) => this.sizesByPath(each)));
    const reported = new Set(all.map(({ path }) => path).filter(context.isReported));
    // A thread numbers the sources that it has measured first, and then the others.
    const orders = measured.map(({ sources }) => [...new Set([...sources.numbers, ...all.keys()])]);
    threads.forEach((thread, i) => {
      const sources = orders[i + 1].map((number) => all[number]);
      thread.send({ sources, owners, reported, settings: settingsOf(context) } satisfies JudgeRequest);
    });
    const outgoing: Outgoing[] = [share.takeOutgoing((path) => owners.get(path)!, 0)];
    for (const thread of threads) outgoing.push(await thread.receive<Outgoing>());
    const [own, ...others] = orders.map((order, receiver): Incoming =>
      outgoing.flatMap((byOwner, sender) => {
        const parcels = byOwner.get(receiver);
        return parcels ? { parcels, sources: renumbered(measured[sender].sources, order) } : [];
      }),
    );
    others.forEach((incoming, i) => threads[i].send(incoming));
    return own;
  }

  /**
   * The size of one thread's functions, by the final paths of their sources. Several sources may have the same path.
   */
  private sizesByPath({ sources, sizes }: Measured): Map<string, number> {
    const byPath = new Map<string, number>();
    sizes.forEach((size, source) => {
      const { path } = this.share.sources.all[sources.numbers[source]];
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
