import { TsgcovError } from "../../base/error.js";
import { dirname, isWithin, join, resolve } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import { STANDARD_OUTPUT } from "../../io/write.js";
import type { Format, Report } from "../../report/format.js";
import { loadFormat, writeFormat } from "../../report/formats.js";
import { print, warn } from "../print.js";
import { stdoutTerminal, withProgress } from "../terminal.js";
import { letHeapGrow } from "../tuning.js";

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
    if ("write" in format) letHeapGrow();
    if (path === STANDARD_OUTPUT && "render" in format)
      print(await format.render({ ...report, terminal: stdoutTerminal() }));
    else
      written.push(
        await withProgress(`Writing ${name}`, (onProgress) =>
          writeFormat(format, { ...report, onProgress }, path),
        ),
      );
  }
  return written;
}

/**
 * The inputs without the last run's output, which a pattern such as `coverage/*.info` catches beside the shards.
 * An output whose path the user wrote stays in, as `report all.info new.info -f lcov=all.info` means to add to it.
 */
export function withoutOwnOutput(paths: readonly string[], outputs: readonly Output[]): readonly string[] {
  const existing = outputs.filter(({ path }) => path !== STANDARD_OUTPUT && isFile(path));
  if (paths.length < 2 || existing.length === 0) return paths;
  const inputs = paths.map(realPath);
  const leftOut = new Set<string>();
  for (const { name, path, isNamed } of existing) {
    const output = realPath(path);
    if (!inputs.includes(output)) continue;
    const isBeside = (input: string): boolean =>
      input !== output && isWithin(input, dirname(output)) && isFile(input);
    if (!isNamed && inputs.some(isBeside)) {
      leftOut.add(output);
      warn(`${path} is left out, as it is this command's own output. To add to it, give -f ${name}=${path}.`);
    } else warn(`${path} is both an input and an output, so running this again adds the other inputs again.`);
  }
  return paths.filter((_, i) => !leftOut.has(inputs[i]));
}
