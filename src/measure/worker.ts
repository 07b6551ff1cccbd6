import { parentPort, workerData } from "node:worker_threads";
import { type Job, runJob } from "./threads.js";

parentPort?.postMessage(runJob(workerData as Job));
