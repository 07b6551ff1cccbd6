// The other side of threads.ts.
import { parentPort, workerData } from "node:worker_threads";
import { TsgcovError } from "../base/error.js";
import type { ReportOrigin } from "./bases.js";
import { addReport } from "./read.js";
import { ReportSums } from "./sums.js";
import type { ShareAnswer, ShareRequest } from "./threads.js";

function sumRepeats({ first, paths, options }: ShareRequest): ShareAnswer {
  const sums = new ReportSums(options);
  const origins: ReportOrigin[] = [];
  try {
    addReport(first, sums, true);
    sums.forgetRepeats();
    const others = sums.additions - sums.repetitions;
    for (const path of paths) {
      origins.push(addReport(path, sums, true));
      if (sums.additions - sums.repetitions > others) return undefined;
    }
  } catch (error) {
    if (error instanceof TsgcovError) return undefined;
    throw error;
  }
  return { origins, repeats: sums.repeats() };
}

parentPort!.postMessage(sumRepeats(workerData as ShareRequest));
