import { ancestorsOf, dirname, isSharedFolder, join, resolve } from "../../io/paths.js";
import { isFile, statOf } from "../../io/read.js";

const CONFIG_NAME = "tsgcov.toml";

/** The config in the working directory or above it; failing that, in or above the first input. */
export function findConfig(firstInput: string): string | undefined {
  if (isFile(CONFIG_NAME)) return CONFIG_NAME;
  const input = resolve(firstInput);
  return nearest(process.cwd()) ?? nearest(isFile(input) ? dirname(input) : input);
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
