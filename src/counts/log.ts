import { TsgcovError } from "../base/error.js";
import { errorCode, FileError } from "../io/errors.js";
import type { Header } from "../wire/header.js";
import { NEWEST_MAJOR } from "../wire/version.js";

/** What a job over many files has to tell its user. */
export interface Log {
  /** Each left one file or object out of the result. */
  problems: TsgcovError[];
  /** By topic, so that a thousand files with the same trait make one warning. */
  warnings: Map<string, string>;
}

export function newLog(): Log {
  return { problems: [], warnings: new Map() };
}

export function warnOnce(log: Log, topic: string, message: string): void {
  if (!log.warnings.has(topic)) log.warnings.set(topic, message);
}

export function warnIfNewer(log: Log, file: string, { version: { major } }: Header): void {
  if (major > NEWEST_MAJOR)
    warnOnce(
      log,
      `GCC ${major}`,
      `${file}: it is from GCC ${major}, and is read as from GCC ${NEWEST_MAJOR}`,
    );
}

/** The result of `work`, or undefined if it met a problem with its input, which is logged. */
export function attempt<T>(
  log: Log,
  work: () => T,
  isFatal?: (error: TsgcovError) => boolean,
): T | undefined {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof TsgcovError) || isFatal?.(error)) throw error;
    log.problems.push(error);
    return undefined;
  }
}

/** Failures of the machine, which say nothing about the file. The job must stop, so that it can be run again whole. */
const SYSTEM_FAILURES = ["EIO", "EMFILE", "ENFILE", "ENOMEM", "ENOSPC", "EDQUOT", "ESTALE", "EINTR"];

/** `attempt` for a job that writes: a failure of the machine is thrown on. */
export function attemptOrStop<T>(log: Log, work: () => T): T | undefined {
  return attempt(log, work, isSystemFailure);
}

function isSystemFailure(error: TsgcovError): boolean {
  return error instanceof FileError && SYSTEM_FAILURES.includes(errorCode(error.cause) ?? "");
}
