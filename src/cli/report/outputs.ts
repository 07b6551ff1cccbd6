import { TsgcovError } from "../../base/error.js";
import { join, resolve } from "../../io/paths.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import type { Format, Report } from "../../report/format.js";
import { loadFormat, writeFormat } from "../../report/formats.js";
import { print, printExactly } from "../print.js";
import { stdoutTerminal, withProgress } from "../terminal.js";

export const DEFAULT_FOLDER = "coverage";

export interface Output {
  name: string;
  format: Format;
  /** A file or a folder, or `STANDARD_OUTPUT`. */
  path: string;
  /** Whether the user wrote the path, as in `-f lcov=PATH`. */
  isNamed: boolean;
}

/** Turns each `NAME[=PATH]` into an output, so that a mistake shows before any work is done. */
export async function planOutputs(
  specs: readonly string[],
  folder: string,
  extra?: ReadonlyMap<string, Format>,
): Promise<Output[]> {
  const outputs: Output[] = [];
  for (const spec of new Set(specs)) {
    const [, name, given] = /^([^=]*)=?(.*)$/s.exec(spec)!;
    const format = extra?.get(name) ?? (await loadFormat(name));
    const own = "write" in format ? format.folderName : format.fileName;
    const path = given || (own === undefined ? STANDARD_OUTPUT : join(folder, own));
    if (path === STANDARD_OUTPUT && "write" in format)
      throw new TsgcovError(`the format ${name} is a folder, so it cannot go to standard output`);
    const rival = outputs.find((other) => resolve(other.path) === resolve(path));
    if (rival) {
      const place = path === STANDARD_OUTPUT ? "standard output" : path;
      throw new TsgcovError(
        `the formats ${rival.name} and ${name} would both go to ${place}. Give one a path: -f ${name}=FILE`,
      );
    }
    outputs.push({ name, format, path, isNamed: given !== "" });
  }
  return outputs;
}

/** Gives the files that were written; of a folder, the one to open. */
export async function writeOutputs(outputs: readonly Output[], report: Report): Promise<string[]> {
  const written: string[] = [];
  for (const { name, format, path } of outputs) {
    if (path === STANDARD_OUTPUT && "render" in format)
      (format.commandsRunner ? printExactly : print)(
        await format.render({ ...report, terminal: stdoutTerminal() }),
      );
    else
      written.push(
        await withProgress(`Writing ${name}`, (onProgress) =>
          writeFormat(format, { ...report, onProgress }, path),
        ),
      );
  }
  return written;
}
