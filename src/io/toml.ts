import { parse, TomlError } from "smol-toml";
import { FormatError } from "../base/error.js";
import { readText } from "./text.js";

/** Throws a `FileError`, or a `FormatError` that names the line. */
export function readToml(path: string): Record<string, unknown> {
  try {
    return parse(readText(path));
  } catch (error) {
    throw error instanceof TomlError
      ? new FormatError(path, `line ${error.line}: ${error.message.split("\n")[0]}`)
      : error;
  }
}
