// How a command ends that goes on past a bad input: it names the problems, and its exit code says how much was done.
import type { Log } from "../tools/counts/log.js";
import { EXIT_ERROR, EXIT_OK, EXIT_PARTIAL } from "./exit.js";
import { complain, note, warn } from "./print.js";

const PROBLEMS_SHOWN = 20;

/** Prints the log, and gives the exit code of a job that got `done` things done. */
export function conclude({ problems, warnings }: Log, done: number, showAll = false): number {
  for (const warning of warnings.values()) warn(warning);
  const shown = showAll ? problems : problems.slice(0, PROBLEMS_SHOWN);
  for (const { message } of shown) complain(message);
  if (shown.length < problems.length)
    note(`and ${problems.length - shown.length} more; --verbose lists them all`);
  if (problems.length === 0) return EXIT_OK;
  return done > 0 ? EXIT_PARTIAL : EXIT_ERROR;
}

/** `conclude` for a job that writes counts files. */
export function concludeWriting(log: Log, written: readonly string[], verbose = false): number {
  if (verbose) for (const path of written) note(`wrote ${path}`);
  const code = conclude(log, written.length, verbose);
  if (code === EXIT_ERROR) note("nothing was written");
  if (code === EXIT_PARTIAL) note(`nothing was written for those; other files written: ${written.length}`);
  return code;
}
