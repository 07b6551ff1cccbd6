import { resolve } from "node:path";
import { FileError } from "../io/errors.js";
import { isFile } from "../io/read.js";
import { readText } from "../io/text.js";

/** Undefined where the file is gone or unreadable, or is a pipe or a device, which might never end. */
export function readSource(root: string, path: string): string | undefined {
  const absolute = resolve(root, path);
  try {
    return isFile(absolute) ? readText(absolute) : undefined;
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}
