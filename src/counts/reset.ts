import { TsgcovError } from "../base/error.js";
import { isCountsName } from "../build/find.js";
import { deleteTogether } from "../gcda/journal/stage.js";
import { awaitWriters, walkAfterWriters } from "../gcda/journal/writers.js";
import type { FileError } from "../io/errors.js";
import { isFolder } from "./inputs.js";
import type { Log } from "./log.js";

/** What a run leaves: GCC's counts, or LLVM's raw profile. A merged .profdata may be the user's data for optimizing. */
function isRunFile(name: string): boolean {
  return isCountsName(name) || /\.profraw$/i.test(name);
}

/**
 * The counts files that the paths name or hold. Links inside a folder may lead out of it, so are followed only on
 * request.
 */
export function findCountsFiles(paths: readonly string[], log: Log, followLinks = false): string[] {
  const onError = (error: FileError): void => void log.problems.push(error);
  awaitWriters(paths);
  const found = paths.flatMap((path) => {
    if (isFolder(path))
      return walkAfterWriters(path, { wanted: isRunFile, followLinks, onError })
        .map((file) => file.path)
        .sort();
    if (isRunFile(path)) return [path];
    throw new TsgcovError(`${path}: not a .gcda or .profraw file, or a folder. Nothing was deleted.`);
  });
  return [...new Set(found)];
}

/** Gives the paths that are now gone. */
export function deleteFiles(paths: readonly string[], log: Log): string[] {
  return deleteTogether(paths, (error) => log.problems.push(error));
}
