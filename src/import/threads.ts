// Sums many reports on several threads. Each thread goes through all the reports, reads its own share of the sources,
// and passes over the others. So a source's counts meet in the same order as on one thread, and give the same sums.
import { availableParallelism } from "node:os";
import { TsgcovError } from "../base/error.js";
import type { Packed } from "../base/packing.js";
import { unpackFiles } from "../coverage/packed.js";
import { statOf } from "../io/read.js";
import { startWorker, Thread } from "../io/thread.js";
import type { ReportOrigin } from "./bases.js";
import { addReport } from "./read.js";
import { inPathOrder, ReportSums, type SourceShare, type Summed, type SumOptions } from "./sums.js";

export interface ShareRequest {
  paths: readonly string[];
  options: SumOptions;
  share: SourceShare;
}

/** A worker's sums. What the reports say beside their sources is the same on every thread, and is not sent. */
export interface ShareAnswer extends Pick<Summed, "counted"> {
  own: Packed;
  foreign: Packed;
}

export interface SummedFiles {
  /** By path, for each report that could be read. */
  origins: Map<string, ReportOrigin>;
  summed: Summed;
}

/**
 * A thread pays from this much input. The executable has machine code, while on Node each thread must optimize its own.
 */
const BYTES_PER_THREAD = process.versions.bun ? 2 ** 25 : 2 ** 29;
const MOST_THREADS = 4;
/** XML must be parsed to be passed over, so a second thread would save nothing. */
const XML_SUFFIX = /\.xml(\.gz)?$/i;

/** How many threads to sum these files on. Each goes through all of them, so even `jobs` can ask for only a few. */
export function threadsFor(paths: readonly string[], jobs: number | undefined): number {
  const bytes = paths.reduce((sum, path) => sum + (XML_SUFFIX.test(path) ? 0 : (statOf(path)?.size ?? 0)), 0);
  return Math.min(
    MOST_THREADS,
    jobs ?? Math.min(availableParallelism(), Math.floor(bytes / BYTES_PER_THREAD)),
  );
}

/**
 * Undefined if any thread meets a fault. The caller then reads the files on one thread, which can say what is wrong.
 */
export async function sumOnThreads(
  paths: readonly string[],
  options: SumOptions,
  threads: number,
): Promise<SummedFiles | undefined> {
  const workers: Thread[] = [];
  for (let thread = 1; thread < threads; thread++) {
    const request: ShareRequest = { paths, options, share: { thread, threads } };
    workers.push(new Thread(await startWorker("import/worker", request)));
  }
  try {
    const main = sumShare({ paths, options, share: { thread: 0, threads } });
    if (!main) return undefined;
    let { own, foreign, counted } = main.summed;
    for (const worker of workers) {
      const answer = await worker.receive<ShareAnswer | undefined>();
      if (!answer) return undefined;
      own = own.concat(unpackFiles(answer.own));
      foreign = foreign.concat(unpackFiles(answer.foreign));
      counted = counted.concat(answer.counted);
    }
    return { ...main, summed: inPathOrder({ ...main.summed, own, foreign, counted }) };
  } finally {
    for (const worker of workers) worker.stop();
  }
}

/** The work of one thread. Undefined if it meets a fault. */
export function sumShare({ paths, options, share }: ShareRequest): SummedFiles | undefined {
  const sums = new ReportSums(options, share);
  try {
    const origins = new Map(paths.map((path) => [path, addReport(path, sums, true)]));
    return { origins, summed: sums.finish() };
  } catch (error) {
    if (error instanceof TsgcovError) return undefined;
    throw error;
  }
}
