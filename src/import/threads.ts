// Other threads read a share of many lcov files. The shards of one build repeat the first one's records, so all that
// comes back is a row of sums for each source. A thread that meets anything else gives up, and its files are read here.
import { availableParallelism } from "node:os";
import { statOf } from "../io/read.js";
import { startWorker, Thread } from "../io/thread.js";
import type { ReportOrigin } from "./bases.js";
import type { SumOptions, Repeats } from "./sums.js";

export interface ShareRequest {
  /** The report that all others are expected to repeat. The main thread counts it. */
  first: string;
  paths: string[];
  options: SumOptions;
}

/** `origins` are in the order of the paths. */
export type ShareAnswer = { origins: ReportOrigin[]; repeats: Repeats } | undefined;

export interface ReportShare {
  paths: string[];
  answer: () => Promise<ShareAnswer>;
}

/** A thread must start, and read the first report too, which takes as long as reading this much. */
const BYTES_PER_THREAD = 2 ** 25;
const MOST_THREADS = 4;
const LCOV_SUFFIX = /\.(info|lcov)(\.gz)?$/i;

/** Splits the files, in order, and starts a thread for each share but the first. `jobs` is the number of threads. */
export async function shareOut(
  paths: readonly string[],
  options: SumOptions,
  jobs?: number,
): Promise<ReportShare[]> {
  const [first] = paths;
  const bytes =
    paths.length * (first !== undefined && LCOV_SUFFIX.test(first) ? (statOf(first)?.size ?? 0) : 0);
  const paying = Math.min(availableParallelism(), MOST_THREADS, Math.floor(bytes / BYTES_PER_THREAD));
  const threads = bytes === 0 ? 1 : Math.max(1, Math.min(jobs ?? paying, paths.length >> 1));
  // The main thread has a head start.
  const size = Math.max(1, Math.floor((0.9 * paths.length) / threads));
  const ownSize = paths.length - (threads - 1) * size;
  const shares: ReportShare[] = [
    { paths: paths.slice(0, ownSize), answer: () => Promise.resolve(undefined) },
  ];
  for (let start = ownSize; start < paths.length; start += size) {
    const request: ShareRequest = { first, paths: paths.slice(start, start + size), options };
    const thread = new Thread(await startWorker("import/worker", request));
    shares.push({ paths: request.paths, answer: () => thread.receive<ShareAnswer>() });
  }
  return shares;
}
