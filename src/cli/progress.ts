import type { SingleBar } from "cli-progress";
import { requirePackage } from "../io/import.js";
import { isTerminal } from "./terminal.js";

const DELAY_SECONDS = 1;

/** Runs `work` with a bar on standard error, if that is a terminal, from when the command has taken a second. */
export async function withProgress<T>(
  label: string,
  work: (onProgress: (done: number, total: number) => void) => T | Promise<T>,
): Promise<T> {
  let isWanted: boolean | undefined;
  let bar: SingleBar | undefined;
  try {
    return await work((done, total) => {
      if (process.uptime() > DELAY_SECONDS && (isWanted ??= isTerminal(2)))
        (bar ??= startBar(label, total)).update(done);
    });
  } finally {
    bar?.stop();
  }
}

function startBar(label: string, total: number): SingleBar {
  // The work does not yield to the event loop, so the library cannot be awaited.
  const { SingleBar } = requirePackage("cli-progress") as typeof import("cli-progress");
  const bar = new SingleBar({
    format: `${label} [{bar}] {value}/{total}`,
    barsize: 24,
    clearOnComplete: true,
    linewrap: true,
  });
  bar.start(total, 0);
  return bar;
}
