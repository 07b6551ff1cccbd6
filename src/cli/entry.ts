// All that a launcher starts: the two commands, and the modules that run on other threads.
import type { WorkerName } from "../io/start-worker.js";

export { gcovMain, main } from "./main.js";

export const workers: Record<WorkerName, () => Promise<unknown>> = {
  "measure/worker": () => import("../measure/worker.js"),
  "report/html/read-ahead-worker": () => import("../report/html/read-ahead-worker.js"),
};
