/**
 * Reads and colours the sources on a second thread, which is about a third of the work on the pages. Nothing waits
 * for that thread or depends on it: a source that it has not finished, for any reason, is done by the caller.
 */
import { availableParallelism } from "node:os";
import { compareText } from "../../base/lists.js";
import type { TextScope } from "../../build/project-text.js";
import { startWorker } from "../../io/thread.js";
import type { StyledSource } from "./code.js";
import type { SourceReader } from "./site.js";

/** With fewer sources, the pages are written before a thread has started and warmed up. */
const MIN_SOURCES = 150;

/** What the thread is given. Its one message is a port, to which it sends a result for each source in order. */
export interface ReadAheadJob {
  scope: TextScope;
  /** In the order of their pages. */
  paths: string[];
  encoding: string | undefined;
  /** Shared between the threads: the position in `paths` of the first source that is still of use. */
  firstWanted: Int32Array;
}

export interface ReadAheadResult {
  position: number;
  source: StyledSource;
}

export interface ReadAhead {
  /** Gives each source once, if they are asked for in the order of their paths. */
  take: SourceReader;
  stop: () => void;
}

/** Undefined where a thread would not pay. */
export async function readAhead(
  scope: TextScope,
  sources: readonly string[],
  jobs = availableParallelism(),
  encoding?: string,
): Promise<ReadAhead | undefined> {
  if (sources.length < MIN_SOURCES || jobs < 2) return undefined;
  const { MessageChannel, receiveMessageOnPort } = await import("node:worker_threads");
  const { port1: results, port2: port } = new MessageChannel();
  const paths = sources.toSorted(compareText);
  const firstWanted = new Int32Array(new SharedArrayBuffer(4));
  const job: ReadAheadJob = { scope, paths, encoding, firstWanted };
  const worker = await startWorker("report/html/read-ahead-worker", job);
  worker.postMessage(port, [port]);
  worker.on("error", () => undefined).unref();

  const positions = new Map(paths.map((path, position) => [path, position]));
  let next: ReadAheadResult | undefined;
  const take: SourceReader = (path) => {
    const position = positions.get(path) ?? -1;
    if (position < Atomics.load(firstWanted, 0)) return undefined;
    Atomics.store(firstWanted, 0, position + 1);
    while (!next || next.position < position) {
      next = receiveMessageOnPort(results)?.message as ReadAheadResult | undefined;
      if (!next) return undefined;
    }
    if (next.position > position) return undefined;
    // A Buffer arrives as a plain array of bytes.
    const { text } = next.source;
    text.bytes = Buffer.from(text.bytes.buffer, text.bytes.byteOffset, text.bytes.length);
    return next.source;
  };
  const stop = (): void => {
    Atomics.store(firstWanted, 0, paths.length);
    results.close();
  };
  return { take, stop };
}
