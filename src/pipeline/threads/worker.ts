// A worker's side of what messages.ts describes.
import { parentPort, workerData } from "node:worker_threads";
import { functionPassContext } from "../../passes/context.js";
import {
  type Incoming,
  type ThreadJob,
  type JudgedShare,
  objectsOf,
  type Outgoing,
  type JudgeRequest,
  type Summary,
  sealBatch,
  textsOf,
} from "./messages.js";
import { Share } from "./share.js";

const port = parentPort!;
const job = workerData as ThreadJob;
const share = new Share(job.mostBlocks);
const findings = share.measure(objectsOf(job), job.options);
port.postMessage({ findings, sources: share.sources.all, sizes: share.sizes() } satisfies Summary);

port.once("message", (request: JudgeRequest) => {
  share.sources.replace(request.sources);
  port.postMessage(share.takeOutgoing((path) => request.owners.get(path)!, job.thread) satisfies Outgoing);
  port.once("message", (incoming: Incoming) => judge(request, incoming));
});

function judge({ owners, reported, settings }: JudgeRequest, incoming: Incoming): void {
  const batches: JudgedShare = [];
  const own = [...reported].filter((path) => owners.get(path) === job.thread);
  share.judge(
    incoming,
    functionPassContext(settings, share.measurement, (path) => reported.has(path)),
    (files, context, paths = own) => batches.push(sealBatch(files, textsOf(paths, context))),
  );
  port.postMessage(
    batches,
    batches.map(({ buffer }) => buffer as ArrayBuffer),
  );
}
