// What the commands for binary files share: their options, and how they end.
import { InvalidArgumentError, Option } from "commander";
import type { Log } from "../tools/counts/log.js";
import { EXIT_ERROR, EXIT_OK, EXIT_PARTIAL } from "./exit.js";
import { complain, note, warn } from "./print.js";

const MAX_WEIGHT = 2 ** 31 - 1;
const PROBLEMS_SHOWN = 20;

export function weightOption(description: string): Option {
  return new Option("-w, --weight <w1,w2>", description).argParser((value, earlier?: number[]) => {
    const weights = value.split(",");
    if (!weights.every((weight) => /^\s*\d+\s*$/.test(weight) && Number(weight) <= MAX_WEIGHT))
      throw new InvalidArgumentError(`Weights are whole numbers from 0 to ${MAX_WEIGHT}, between commas.`);
    return [...(earlier ?? []), ...weights.map(Number)];
  });
}

export function ignoreStampOption(): Option {
  return new Option("--ignore-stamp", "add counts of separate compilations if all their functions agree");
}

export function verboseOption(): Option {
  return new Option("-v, --verbose", "name every file, and every problem");
}

/** A decimal that is not negative, such as 0.5 or 1e-3. Undefined for any other text. */
export function parseDecimal(text: string): number | undefined {
  return /^(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && Number.isFinite(Math.fround(Number(text)))
    ? Number(text)
    : undefined;
}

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
