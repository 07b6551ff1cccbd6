import { parse, TomlError } from "smol-toml";
import { FormatError } from "../base/error.js";
import { MAX_CONFIG_BYTES } from "../base/limits.js";
import { readBounded } from "./bounded.js";
import { decodeText } from "./text.js";

/** Throws a `FileError`, or a `FormatError` that names the line. */
export function readToml(path: string): Record<string, unknown> {
  try {
    return parse(decodeText(readBounded(path, MAX_CONFIG_BYTES)));
  } catch (error) {
    throw error instanceof TomlError
      ? new FormatError(path, `line ${error.line}: ${error.message.split("\n")[0]}`)
      : error;
  }
}
