import { parentPort, workerData } from "node:worker_threads";
import { Measurer } from "./measurement.js";
import { measureShare } from "./share.js";
import { type Job, objectsOf, type Share } from "./threads.js";

const job = workerData as Job;
const measurer = new Measurer();
const findings = measureShare(objectsOf(job), job.options, measurer);
parentPort?.postMessage({ measurement: measurer.measurement, findings } satisfies Share);
