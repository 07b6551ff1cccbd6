/** A thread that writes sources' pages, as threads.ts describes. */
import { parentPort, workerData } from "node:worker_threads";
import { unpackFiles } from "../../coverage/packed.js";
import { FileError } from "../../io/errors.js";
import { addressesIn, PageWriter } from "./page-folder.js";
import { pageContext } from "./site.js";
import { sourcePage } from "./source-page.js";
import type { PageBatch, PagesResult, PageSetup } from "./threads.js";

/** One to work on, and the next at hand. */
const BATCHES_HELD = 2;

const port = parentPort!;
const room = workerData as Int32Array;

port.once("message", ({ facts, layout }: PageSetup) => {
  let names = new Map<string, string>();
  const context = pageContext(facts, addressesIn(layout), (name) => names.get(name) ?? name);
  const writer = new PageWriter(layout, context);
  let failure: string | undefined;
  port.on("message", (batch: PageBatch | undefined) => {
    if (!batch) return port.postMessage({ findings: context.findings, failure } satisfies PagesResult);
    names = batch.names;
    try {
      unpackFiles(batch.files).forEach((file, i) =>
        writer.putPage(sourcePage(context, { ...batch.entries[i], file })),
      );
      Atomics.add(room, 0, 1);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      failure ??= error.message;
    }
  });
});
Atomics.store(room, 0, BATCHES_HELD);
