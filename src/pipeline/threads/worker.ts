// A worker's side of what messages.ts describes.
import { parentPort, workerData } from "node:worker_threads";
import { memoryOf } from "../../base/packing.js";
import { packFiles } from "../../coverage/packed.js";
import { postponeCollections } from "../../io/heap.js";
import { Measurer } from "../../measure/measurement.js";
import { addPackedFunctions } from "../../measure/packed.js";
import { measureShare } from "../../measure/share.js";
import { functionPassContext } from "../../passes/context.js";
import { runFunctionPasses } from "../../passes/run-on-functions.js";
import type { Incoming, Job, Judged, Outgoing, Request, Summary } from "./messages.js";
import { objectsOf } from "./objects.js";
import { sizesBySource, takeOutgoing } from "./owners.js";

const port = parentPort!;
const job = workerData as Job;
if (!job.showsSource) postponeCollections();
const measurer = new Measurer();
const { measurement } = measurer;
const findings = measureShare(objectsOf(job), job.options, measurer);
const sizes = sizesBySource(measurement);
port.postMessage({ findings, sources: measurement.sources, sizes } satisfies Summary);

port.once("message", (request: Request) => {
  measurer.sources.replace(request.sources);
  const outgoing: Outgoing = takeOutgoing(measurement, request.owners, job.thread);
  port.postMessage(outgoing, [...outgoing.values()].flatMap(memoryOf));
  port.once("message", (incoming: Incoming) => judge(request, incoming));
});

function judge({ owners, reported, settings }: Request, incoming: Incoming): void {
  for (const { functions, sources } of incoming) addPackedFunctions(functions, sources, measurer);
  const context = functionPassContext(settings, measurement, (path) => reported.has(path));
  const files = packFiles(runFunctionPasses(context));
  const own = [...reported].filter((path) => owners.get(path) === job.thread);
  const { verdicts, exclusions } = context;
  const texts = own.map((path) => ({
    path,
    verdict: verdicts.of(path),
    markers: exclusions.markersOf(path),
  }));
  port.postMessage({ files, texts } satisfies Judged, memoryOf(files));
}
