/** The thread that `readAhead` starts. */
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { ByteWriter } from "../byte-writer.js";
import { readStyledSource, readyLines } from "./code.js";
import type { ReadAheadJob, ReadAheadResult } from "./read-ahead.js";

/** Results wait in memory, at about four times their source's size. So the thread ends after this much source. */
const MAX_SOURCE_BYTES = 16e6;

parentPort!.once("message", (port: MessagePort) => run(workerData as ReadAheadJob, port));

function run({ scope, paths, encoding, firstWanted }: ReadAheadJob, port: MessagePort): void {
  const out = new ByteWriter();
  let sourceBytes = 0;
  for (let position = 0; position < paths.length && sourceBytes < MAX_SOURCE_BYTES; position++) {
    if (position < Atomics.load(firstWanted, 0)) continue;
    const source = readStyledSource(scope, paths[position], encoding);
    if (!source) continue;
    sourceBytes += source.text.bytes.length;
    const ready = readyLines(out, source);
    // A small Buffer shares its memory with others, so only a copy can be handed over.
    const bytes = Buffer.from(new Uint8Array(source.text.bytes).buffer);
    const result: ReadAheadResult = {
      position,
      source: { ...source, text: { ...source.text, bytes }, ready },
    };
    port.postMessage(
      result,
      [bytes, source.styles, ready.html].map(({ buffer }) => buffer as ArrayBuffer),
    );
  }
}
