// Exit codes, and how a command ends that goes on past a bad input: it names the problems, and its code says how much
// was done.
import { DAMAGED_REPORT, type Problem, PROBLEM_KINDS } from "../build/problem.js";
import type { Log } from "../counts/log.js";
import { complain, note, warn } from "./print.js";

export const EXIT_OK = 0;
/** A gate or a check failed. */
export const EXIT_FAILED = 1;
/** It could not do the job. */
export const EXIT_ERROR = 2;
/** The result is written, but some inputs were unusable. */
export const EXIT_PARTIAL = 3;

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

const WARNINGS_LISTED = 5;

/** One message for each kind. Every unusable file is named; of a warning's files, the first few. */
export function printProblems(problems: readonly Problem[]): void {
  for (const wording of [DAMAGED_REPORT, ...Object.values(PROBLEM_KINDS)]) {
    const ofKind = problems.filter(
      ({ kind, isReport }) => wording === (isReport ? DAMAGED_REPORT : PROBLEM_KINDS[kind]),
    );
    if (ofKind.length === 0) continue;
    const { summary, advice, unusable } = wording;
    const listed = unusable ? ofKind : ofKind.slice(0, WARNINGS_LISTED);
    const lines = listed.map(({ file, detail }) => (detail ? `${file}: ${detail}` : file));
    if (listed.length < ofKind.length) lines.push(`and ${ofKind.length - listed.length} more`);
    (unusable ? complain : warn)([`${summary}:`, ...lines, advice].join("\n  "));
  }
}
