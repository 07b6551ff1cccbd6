import { TsgcovError } from "../base/error.js";
import { writeNewFolder } from "../gcda/journal/new-folder.js";
import { countsAt, type Replacement, writeTogether } from "../gcda/journal/stage.js";
import { isWithin } from "../io/paths.js";
import { statOf } from "../io/read.js";
import { realPath, resolvedPath } from "../io/resolved.js";
import { writeWhole } from "../io/write.js";
import { areFolders, awaitInputWriters, type MatchedInputs, matchInputs, pathOf } from "./inputs.js";
import { attemptOrStop, type Log } from "./log.js";

/**
 * The output when none is named. Throws if that is an input, as in a second `merge *.gcda`, which would count twice.
 */
export function defaultOutput(paths: readonly string[], folder: string, file: string): string {
  const output = areFolders(paths) ? folder : file;
  if (!paths.map(realPath).includes(realPath(output))) return output;
  throw new TsgcovError(
    `${output} is an input, and the default output. Leave it out, or name the output with -o.`,
  );
}

/**
 * Makes one object's counts from the inputs at these positions. `isReplacing` where the output has counts for it that
 * are not among those.
 */
type MakeCounts = (object: string, positions: number[], isReplacing: boolean) => Uint8Array;

/**
 * Writes each object of the inputs, and gives the paths written. `output` is a file or a folder, as the inputs
 * are. `prepare` is called once the output is locked. An object that meets a problem is logged, and nothing is
 * written for it; the rest are written together or not at all.
 */
export function writeObjects(
  paths: readonly string[],
  output: string,
  log: Log,
  prepare: (inputs: MatchedInputs) => MakeCounts,
): string[] {
  const isFolder = areFolders(paths);
  const existing = statOf(output);
  if (existing?.isDirectory() === !isFolder) {
    const [is, needed] = isFolder ? ["file", "folder"] : ["folder", "file"];
    throw new TsgcovError(`${output} is a ${is}. With ${needed}s as input, the output must be a ${needed}.`);
  }
  /** `isEmpty` where the output is known to hold no counts. */
  function* results(isEmpty = false): Generator<Replacement> {
    const inputs = matchInputs(paths, output);
    const makeCounts = prepare(inputs);
    for (const [object, positions] of inputs.objects) {
      const path = pathOf(output, object);
      const isInput = (): boolean =>
        isAmong(
          path,
          positions.map((at) => pathOf(paths[at], object)),
        );
      const replacement = attemptOrStop(log, () => {
        const before = isEmpty ? undefined : countsAt(path);
        return { path, content: makeCounts(object, positions, !!before?.length && !isInput()), before };
      });
      if (replacement) yield replacement;
    }
  }
  if (existing && !existing.isFile() && !isFolder) {
    // A device or a pipe holds no counts to lose.
    awaitInputWriters(paths);
    return Array.from(results(), ({ path, content }) => {
      writeWhole(path, content);
      return path;
    });
  }
  // Taking the lock on the output waits for the writers of the inputs that lie in it.
  const realOutput = resolvedPath(output);
  awaitInputWriters(paths.filter((path) => !isWithin(resolvedPath(path), realOutput)));
  if (!isFolder) return writeTogether({ files: [output] }, results);
  return writeNewFolder(output, () => results(true)) ?? writeTogether({ folders: [output] }, results);
}

function isAmong(path: string, others: readonly string[]): boolean {
  return others.includes(path) || others.map(realPath).includes(realPath(path));
}
