import { ancestorsOf, currentFolder, dirname, isSharedFolder, join, resolve } from "../../io/paths.js";
import { isFile, statOf } from "../../io/read.js";

const CONFIG_NAME = "tsgcov.toml";

export interface Config {
  path: string;
  /** The user named it, or it was found from the working directory, or only from an input. */
  origin: "named" | "working directory" | "input";
  /** The absolute path from which the search started. */
  start: string;
}

/**
 * The config that `--config` names, or none for `--no-config`. Otherwise the one in the working directory or
 * above it; failing that, in or above the first input.
 */
export function findConfig(flag: string | false | undefined, firstInput: string): Config | undefined {
  const here = currentFolder();
  if (flag !== undefined) return flag ? { path: flag, origin: "named", start: here } : undefined;
  const own = isFile(CONFIG_NAME) ? CONFIG_NAME : nearest(here);
  if (own) return { path: own, origin: "working directory", start: here };
  const input = resolve(firstInput);
  const path = nearest(isFile(input) ? dirname(input) : input);
  return path ? { path, origin: "input", start: input } : undefined;
}

/** A config can load code, so the search stays within the repository and out of folders that others write to. */
function nearest(start: string): string | undefined {
  for (const folder of ancestorsOf(start)) {
    if (isSharedFolder(folder)) break;
    if (isFile(join(folder, CONFIG_NAME))) return join(folder, CONFIG_NAME);
    if (statOf(join(folder, ".git"))) break;
  }
  return undefined;
}
