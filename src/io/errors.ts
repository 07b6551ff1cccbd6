import { getSystemErrorMap } from "node:util";
import { TsgcovError } from "../base/error.js";

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Whether the system says that nothing is at a path, or that a file stands where the path needs a folder. */
export function isMissing(error: unknown): boolean {
  return errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR";
}

/** A file that the system would not read or write. */
export class FileError extends TsgcovError {
  override name = "FileError";
  readonly reason: string;

  constructor(
    readonly file: string,
    action: "read" | "write" | "delete",
    cause: unknown,
  ) {
    const { errno, message } = cause as NodeJS.ErrnoException;
    const reason = `cannot ${action} it: ${getSystemErrorMap().get(errno ?? 0)?.[1] ?? message}`;
    super(`${file}: ${reason}`, { cause });
    this.reason = reason;
  }
}
