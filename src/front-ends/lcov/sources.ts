/** Which sources a call keeps, and under which names. */
import { ancestorsOf, dirname, fromNative, isAbsolute, resolve, withSlash } from "../../io/paths.js";
import { isFile, statOf } from "../../io/read.js";
import { existingPath } from "../../io/resolved.js";
import { compileRegex, escapeRegex } from "../common/regex.js";
import { type Entry, invalid, type Settings } from "../common/settings.js";
import type { LcovSetting } from "./flags.js";

/** Takes a source's path, and gives its name in the output, or undefined to leave it out. */
type Rename = (path: string) => string | undefined;

export interface Patterns {
  include?: readonly string[];
  exclude?: readonly string[];
}

/** Applies the substitutions, and then the patterns of `--include` and `--exclude` with those in `more`. */
export function renamer(settings: Settings<LcovSetting>, more: Patterns = {}): Rename {
  const flags = settings.isOn("ignoreCase") ? "i" : "";
  const substitutions = [
    ...settings.all("adjustPath").slice(-1).map(pathAdjustment),
    ...settings.all("substitute").map((entry) => substitution(entry, flags)),
  ];
  const [include, exclude] = (["include", "exclude"] as const).map((kind) =>
    [...settings.values(kind), ...(more[kind] ?? [])].map((pattern) => wildcardRegex(pattern, flags)),
  );
  const needsSource = settings.values("filter").includes("missing");
  return (original) => {
    const path = substitutions.reduce((text, substitute) => substitute(text), original);
    const matches = (pattern: RegExp): boolean => pattern.test(path);
    if (exclude.some(matches) || (include.length > 0 && !include.some(matches))) return undefined;
    return needsSource && !isFile(onDisk(settings, path)) ? undefined : path;
  };
}

/** The absolute path of a source. A relative one starts from the working folder or from a `--source-directory`. */
export function onDisk(settings: Settings<LcovSetting>, path: string): string {
  if (isAbsolute(path)) return resolve(path);
  const candidates = [".", ...settings.values("sourceFolder")].map((folder) => resolve(folder, path));
  return candidates.find(isFile) ?? candidates[0];
}

/** For `geninfo_adjust_src_path`: `PATTERN => REPLACEMENT`, or a pattern alone to remove. */
function pathAdjustment(entry: Entry): (path: string) => string {
  const [pattern, replacement = ""] = entry.value.split(/\s*=>\s*/);
  const regex = compileRegex(entry, { pattern, flags: "g" });
  return (path) => path.replace(regex, () => replacement);
}

/** Perl's `s#PATTERN#REPLACEMENT#g` with any delimiter, and its `s{PATTERN}{REPLACEMENT}`. */
const SUBSTITUTIONS = [
  /^s([^\w\s{])(?<pattern>(?:\\.|(?!\1)[^\\])*)\1(?<replacement>(?:\\.|(?!\1)[^\\])*)\1(?<flags>[gi]*)$/s,
  /^s\{(?<pattern>.*)\}\s*\{(?<replacement>.*)\}(?<flags>[gi]*)$/s,
];

/** For `--substitute`. `flags` are added to those that the expression has. */
function substitution(entry: Entry, flags: string): (path: string) => string {
  const parts = SUBSTITUTIONS.map((form) => form.exec(entry.value.trim())?.groups).find(Boolean);
  if (!parts) throw invalid(entry, "It must be s#PATTERN#REPLACEMENT#, with no flags but g and i.");
  const regex = compileRegex(entry, { pattern: parts.pattern, flags: flags + parts.flags });
  // `$1` becomes `$01`, so that JavaScript does not take a digit after it as part of the number.
  const replacement = parts.replacement.replace(
    /[\\$](\d)|\$\{(\d)\}|\$ENV\{(\w+)\}|\\(.)/gs,
    (_, group?: string, braced?: string, variable?: string, escaped?: string) =>
      (group ?? braced)
        ? `$0${group ?? braced}`
        : (escaped ?? process.env[variable!] ?? "").replaceAll("$", "$$$$"),
  );
  return (path) => path.replace(regex, replacement);
}

/**
 * For a pattern of `--include`, `--exclude`, `--extract` or `--remove`.
 * `*` stands for any text, `/` too, and `?` for one character. lcov 1 matches the whole path, and lcov 2 any part, so
 * that there `/usr/*` also takes `/home/usr/a.c`, and `*.h` takes `a.hpp`. To suit the scripts of both, a pattern may
 * match any part, but one that starts with a folder of this disk must start the path, and `*.h` must end it.
 */
function wildcardRegex(pattern: string, flags: string): RegExp {
  const spellings = new Set([fromNative(pattern), withLinksResolved(fromNative(pattern))]);
  const sources = [...spellings].map((spelling) => {
    const top = /^[^/*?]*\/[^/*?]+(?=\/)/.exec(spelling)?.[0];
    const start = top !== undefined && isAbsolute(top) && statOf(top) ? "^" : "";
    const end = /\*\.\w+$/.test(spelling) ? "$" : "";
    const middle = spelling
      // Stars at either end add nothing to a search, and make it slow.
      .replace(/^\*+|\*+$/g, "")
      .replace(/\*+|\?|[^*?]+/g, (part) => (part === "?" ? "." : part[0] === "*" ? ".*" : escapeRegex(part)));
    return start + middle + end;
  });
  return new RegExp(sources.join("|"), `s${flags}`);
}

/** A tracefile may have a source by its real path, while `$PWD/test/*` may lead there through a link. */
function withLinksResolved(pattern: string): string {
  if (!isAbsolute(pattern)) return pattern;
  for (const folder of ancestorsOf(dirname(pattern.replace(/[*?].*/s, "*")))) {
    const real = existingPath(folder);
    if (real !== undefined) return withSlash(real) + pattern.slice(withSlash(folder).length);
  }
  return pattern;
}
