// All that a launcher starts: the two commands, and the modules that run on other threads.
import type { WorkerName } from "../io/thread.js";

export { gcovMain, main } from "./main.js";

export const workers: Record<WorkerName, () => Promise<unknown>> = {
  "pipeline/threads/worker": () => import("../pipeline/threads/worker.js"),
  "import/worker": () => import("../import/worker.js"),
  "report/html/worker": () => import("../report/html/worker.js"),
};
