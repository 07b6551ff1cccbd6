import { rmSync } from "node:fs";
import { FileError } from "../../io/errors.js";
import { diskPath } from "../../io/read.js";
import { walk } from "../../io/walk.js";
import { TsgcovError } from "../../wire/error.js";
import { isCountsName, isFolder } from "./inputs.js";
import type { Log } from "./log.js";

/** The counts files that the paths name or hold. Links inside a folder are not followed: they may lead out of it. */
export function findCountsFiles(paths: readonly string[], log: Log): string[] {
  const onError = (error: FileError): void => void log.problems.push(error);
  const found = paths.flatMap((path) => {
    if (isFolder(path)) return walk(path, { wanted: isCountsName, followLinks: false, onError });
    if (isCountsName(path)) return [path];
    throw new TsgcovError(`${path}: not a .gcda file or a folder. Nothing was deleted.`);
  });
  return [...new Set(found)];
}

/** Gives the paths that are now gone. */
export function deleteFiles(paths: readonly string[], log: Log): string[] {
  return paths.filter((path) => {
    try {
      rmSync(diskPath(path), { force: true });
      return true;
    } catch (error) {
      log.problems.push(new FileError(path, "delete", error));
      return false;
    }
  });
}
