import { type Profile, writeProfile } from "../../gcda/profile.js";
import { statOf } from "../../io/read.js";
import { writeTogether } from "../../io/stage.js";
import { realPath } from "../../io/walk.js";
import { writeWhole } from "../../io/write.js";
import { TsgcovError } from "../../wire/error.js";
import { areFolders, type MatchedInputs, pathOf } from "./inputs.js";
import { attempt, type Log } from "./log.js";

/** The output when none is named. It is never an input, as a second `merge *.gcda` would make it. */
export function defaultOutput(paths: readonly string[], folder: string, file: string): string {
  const output = areFolders(paths) ? folder : file;
  if (!paths.map(realPath).includes(realPath(output))) return output;
  throw new TsgcovError(
    `${output} is an input, and the default output. Leave it out, or name the output with -o.`,
  );
}

/**
 * Writes what `build` makes of each object, one at a time, and gives the paths written. `output` is a file or
 * a folder, as the inputs are. An object that meets a problem is logged, and nothing is written for it.
 */
export function writeObjects(
  inputs: MatchedInputs,
  output: string,
  log: Log,
  build: (object: string, positions: number[]) => Profile,
): string[] {
  if (statOf(output)?.isDirectory() === !inputs.areFolders) {
    const [is, needed] = inputs.areFolders ? ["file", "folder"] : ["folder", "file"];
    throw new TsgcovError(`${output} is a ${is}. With ${needed}s as input, the output must be a ${needed}.`);
  }
  function* results(): Generator<[string, Uint8Array]> {
    for (const [object, positions] of inputs.objects) {
      const profile = attempt(log, () => build(object, positions));
      if (profile) yield [pathOf(output, object), writeProfile(profile)];
    }
  }
  if (inputs.areFolders) return writeTogether(output, results());
  return Array.from(results(), ([path, bytes]) => {
    writeWhole(path, bytes);
    return path;
  });
}
