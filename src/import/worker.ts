// A thread that sums its share of the sources in many reports; threads.ts starts it.
import { parentPort, workerData } from "node:worker_threads";
import { packFiles } from "../coverage/packed.js";
import { type ShareAnswer, type ShareRequest, sumShare } from "./threads.js";

const summed = sumShare(workerData as ShareRequest)?.summed;
const answer: ShareAnswer | undefined = summed && {
  own: packFiles(summed.own),
  foreign: packFiles(summed.foreign),
  counted: summed.counted,
};
parentPort!.postMessage(answer);
