// A worker's side of what messages.ts describes.
import { parentPort, workerData } from "node:worker_threads";
import { memoryOf, type Packed } from "../../base/packing.js";
import { packFiles } from "../../coverage/packed.js";
import { functionPassContext } from "../../passes/context.js";
import {
  type Incoming,
  type ThreadJob,
  type JudgedShare,
  objectsOf,
  type Outgoing,
  type JudgeRequest,
  type Summary,
  type TextFacts,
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
  const files: Packed[] = [];
  let texts: TextFacts[] = [];
  const own = [...reported].filter((path) => owners.get(path) === job.thread);
  share.judge(
    incoming,
    functionPassContext(settings, share.measurement, (path) => reported.has(path)),
    (judged, context, paths = own) => {
      files.push(packFiles(judged));
      texts = texts.concat(textsOf(paths, context));
    },
  );
  port.postMessage({ files, texts } satisfies JudgedShare, files.flatMap(memoryOf));
}
