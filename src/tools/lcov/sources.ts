/** Which sources a call keeps, and under which names. */
import { isAbsolute, resolve } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import type { Settings } from "../front-end/settings.js";
import { FILTERS, type Setting } from "./flags.js";
import { pathAdjustment, substitution } from "./substitutions.js";
import { wildcardRegex } from "./wildcards.js";

/** Takes a source's path, and gives its name in the output, or undefined to leave it out. */
type Rename = (path: string) => string | undefined;

export interface Patterns {
  include?: readonly string[];
  exclude?: readonly string[];
}

/** Applies the substitutions, and then the patterns of `--include` and `--exclude` with those in `more`. */
export function renamer(settings: Settings<Setting>, more: Patterns = {}): Rename {
  const flags = settings.isOn("ignoreCase") ? "i" : "";
  const substitutions = [
    ...settings.all("adjustPath").slice(-1).map(pathAdjustment),
    ...settings.all("substitute").map((entry) => substitution(entry, flags)),
  ];
  const [include, exclude] = (["include", "exclude"] as const).map((kind) =>
    [...settings.values(kind), ...(more[kind] ?? [])].map((pattern) => wildcardRegex(pattern, flags)),
  );
  const needsSource = settings.values("filter").includes(FILTERS.missingSources);
  return (original) => {
    const path = substitutions.reduce((text, substitute) => substitute(text), original);
    const matches = (pattern: RegExp): boolean => pattern.test(path);
    if (exclude.some(matches) || (include.length > 0 && !include.some(matches))) return undefined;
    return needsSource && !isFile(onDisk(settings, path)) ? undefined : path;
  };
}

/** The absolute path of a source. A relative one starts from the working folder or from a `--source-directory`. */
export function onDisk(settings: Settings<Setting>, path: string): string {
  if (isAbsolute(path)) return resolve(path);
  const candidates = [".", ...settings.values("sourceFolder")].map((folder) => resolve(folder, path));
  return candidates.find(isFile) ?? candidates[0];
}
