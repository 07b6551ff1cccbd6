import { getSystemErrorMap } from "node:util";
import { TsgcovError } from "../base/error.js";

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Whether the system says that nothing is at a path, or that a file stands where the path needs a folder. */
export function isMissing(error: unknown): boolean {
  return errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR";
}

type FileAction = "read" | "write" | "delete";

/** A file that the system would not read or write. */
export class FileError extends TsgcovError {
  override name = "FileError";
  readonly reason: string;

  constructor(
    readonly file: string,
    action: FileAction,
    cause: unknown,
  ) {
    const { errno, message } = cause as NodeJS.ErrnoException;
    const reason = `cannot ${action} it: ${getSystemErrorMap().get(errno ?? 0)?.[1] ?? message}`;
    super(`${file}: ${reason}`, { cause });
    this.reason = reason;
  }
}

/** The result of `work` on a file. Any error but a `TsgcovError` becomes a `FileError` that names `path`. */
export function onFile<T>(path: string, action: FileAction, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof TsgcovError ? error : new FileError(path, action, error);
  }
}

/**
 * The result of `read`, or undefined if it fails in any way. For what the system need not have, or may take away at any
 * time.
 */
export function unlessFailed<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
