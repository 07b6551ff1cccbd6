import { fstatSync } from "node:fs";

/** `process.stdout` takes a while to set up, so it is asked only about a device. */
export function isTerminal(descriptor: 1 | 2): boolean {
  try {
    if (!fstatSync(descriptor).isCharacterDevice()) return false;
  } catch {
    // Windows may refuse to describe a stream that is open only for writing.
    return false;
  }
  return (descriptor === 1 ? process.stdout : process.stderr).isTTY === true;
}

/** The width and colour of standard output, or undefined for a file or a pipe. `COLUMNS`, `NO_COLOR` and `FORCE_COLOR` apply. */
export function stdoutTerminal(): { columns: number; color: boolean } | undefined {
  const { COLUMNS, FORCE_COLOR, NO_COLOR, TERM } = process.env;
  const isForced = FORCE_COLOR !== undefined && FORCE_COLOR !== "0";
  const isTty = isTerminal(1);
  if (!isTty && !isForced && !Number(COLUMNS)) return undefined;
  const columns = (isTty && process.stdout.columns) || Number(COLUMNS) || 120;
  return { columns, color: isForced || (isTty && !NO_COLOR && FORCE_COLOR !== "0" && TERM !== "dumb") };
}
