import { fstatSync } from "node:fs";
import type { SingleBar } from "cli-progress";

/** `process.stdout` takes a while to set up, so it is asked only about a device. */
function isTerminal(descriptor: 1 | 2): boolean {
  try {
    if (!fstatSync(descriptor).isCharacterDevice()) return false;
  } catch {
    // Windows may refuse to describe a stream that is open only for writing.
    return false;
  }
  return (descriptor === 1 ? process.stdout : process.stderr).isTTY === true;
}

/**
 * The width and colour of standard output, or undefined for a file or a pipe. `COLUMNS`, `NO_COLOR` and `FORCE_COLOR`
 * apply.
 */
export function stdoutTerminal(): { columns: number; color: boolean } | undefined {
  const { COLUMNS, FORCE_COLOR, NO_COLOR, TERM } = process.env;
  const isForced = FORCE_COLOR !== undefined && FORCE_COLOR !== "0";
  const isTty = isTerminal(1);
  if (!isTty && !isForced && !Number(COLUMNS)) return undefined;
  const columns = (isTty && process.stdout.columns) || Number(COLUMNS) || 120;
  return { columns, color: isForced || (isTty && !NO_COLOR && FORCE_COLOR !== "0" && TERM !== "dumb") };
}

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
