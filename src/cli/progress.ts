import type { SingleBar } from "cli-progress";
import { isTerminal } from "./terminal.js";

const DELAY_SECONDS = 1;

/** Runs `work` with a bar on standard error, if that is a terminal, from when the command has taken a second. */
export async function withProgress<T>(
  label: string,
  work: (onProgress: (done: number, total: number) => void) => T | Promise<T>,
): Promise<T> {
  // The work does not yield to the event loop, so the library cannot be loaded later, once the bar is due.
  const library = isTerminal(2) ? await import("cli-progress") : undefined;
  let bar: SingleBar | undefined;
  try {
    return await work((done, total) => {
      if (library && process.uptime() > DELAY_SECONDS)
        (bar ??= startBar(library.SingleBar, label, total)).update(done);
    });
  } finally {
    bar?.stop();
  }
}

function startBar(Bar: typeof SingleBar, label: string, total: number): SingleBar {
  const bar = new Bar({
    format: `${label} [{bar}] {value}/{total}`,
    barsize: 24,
    clearOnComplete: true,
    linewrap: true,
  });
  bar.start(total, 0);
  return bar;
}
