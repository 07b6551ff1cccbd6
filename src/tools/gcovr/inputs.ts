/** What a call of gcovr reads, and which sources it keeps. */
import { exclude } from "../../coverage/exclude.js";
import type { FileCoverage } from "../../coverage/model.js";
import { withSlashes } from "../../build/recorded.js";
import { ancestorsOf, dirname, isAbsolute, isWithin, relative, resolve } from "../../io/paths.js";
import { readTextIfThere } from "../../io/text.js";
import { realPath } from "../../io/walk.js";
import type { CollectOptions } from "../../pipeline/collect.js";
import type { LineRange } from "../../source/markers.js";
import { expandGlob } from "../front-end/glob.js";
import type { Host } from "../front-end/host.js";
import { measure, objectsIn, type Read, sumReports } from "../front-end/read.js";
import { compileRegex, escapeRegex } from "../front-end/regex.js";
import { type Entry, invalid, type Settings } from "../front-end/settings.js";
import type { Setting } from "./flags.js";

export interface Inputs {
  settings: Settings<Setting>;
  /** Absolute, with its links resolved. */
  root: string;
  keepsSource: (path: string) => boolean;
  skipsFolder: (path: string) => boolean;
  options: CollectOptions;
}

/** Compiles every pattern, so that a mistake in one is a usage error rather than an error in reading. */
export function planInputs(settings: Settings<Setting>, host: Host): Inputs {
  const root = realPath(pathsOf(settings, "root").at(-1) ?? resolve("."));
  const empty = [...settings.all("exclude"), ...settings.all("excludeFolder")].find(
    ({ value }) => value === "",
  );
  if (empty) throw invalid(empty, "It would match every path.");
  const [isIncluded, isExcluded, skipsFolder] = (["filter", "exclude", "excludeFolder"] as const).map(
    (setting) => pathMatcher(settings.all(setting)),
  );
  const isWanted = settings.isOn("filter") ? isIncluded : (path: string) => isWithin(path, root);
  const keepsSource = (path: string): boolean => isWanted(path) && !isExcluded(path);
  return {
    settings,
    root,
    keepsSource,
    skipsFolder,
    options: { ...exclusionOptions(settings), raw: host.raw },
  };
}

/** The files by their absolute paths, and the counts files that they came from. */
export async function readInputs(inputs: Inputs): Promise<Read & { countsFiles: string[] }> {
  const { settings, root, keepsSource } = inputs;
  if (!settings.isOn("tracefile")) return readBuild(inputs);
  const globs = settings.all("tracefile").map(({ value, folder }) => relative(".", resolve(folder, value)));
  const paths = new Set((await Promise.all(globs.map(expandGlob))).flat());
  const read = sumReports([...paths], (written) => {
    const path = realPath(resolve(root, withSlashes(written)));
    return keepsSource(path) ? path : undefined;
  });
  return { ...read, countsFiles: [] };
}

async function readBuild({
  settings,
  root,
  keepsSource,
  skipsFolder,
  options,
}: Inputs): Promise<Read & { countsFiles: string[] }> {
  const named = pathsOf(settings, "searchPath");
  const searched = named.length > 0 ? named : [root, ...pathsOf(settings, "objectFolder").slice(-1)];
  const isReached = (file: string): boolean =>
    !settings.isOn("excludeFolder") ||
    searched.some((top) => {
      const between = ancestorsOf(dirname(file)).filter((folder) => folder !== top && isWithin(folder, top));
      return isWithin(file, top) && !between.some((folder) => skipsFolder(realPath(folder)));
    });
  const found = objectsIn(searched);
  const objects = found.objects
    .map(({ notes, counts }) => ({ notes, counts: counts.filter(isReached) }))
    .filter(({ notes, counts }) => counts.length > 0 || isReached(notes.path));
  const { files, problems } = await measure(objects, {
    ...options,
    root: settings.all("filter").every((filter) => staysWithin(filter, root)) ? root : "/",
    sourceFolders: [root, ...pathsOf(settings, "objectFolder")],
    locate: (path) => (keepsSource(path) ? path : undefined),
  });
  return {
    files: settings.isOn("excludeNoncode") ? files.map(withoutNoncodeLines) : files,
    problems: found.problems.filter(({ file }) => isReached(file)).concat(problems),
    countsFiles: objects.flatMap(({ counts }) => counts),
  };
}

function pathsOf(settings: Settings<Setting>, setting: Setting): string[] {
  return settings.all(setting).map(({ value, folder }) => resolve(folder, value));
}

/** A filter matches at the start of a path: the absolute one if it is absolute itself, or else the one from its folder. */
function pathMatcher(filters: readonly Entry[]): (path: string) => boolean {
  const matchers = filters.map((filter) => {
    const regex = compileRegex(filter, { between: ["^", ""] });
    const base = isAbsoluteFilter(filter) ? undefined : realPath(filter.folder);
    return (path: string) => regex.test(base === undefined ? path : relative(base, path));
  });
  return (path) => matchers.some((matches) => matches(path));
}

/** Python before 3.7 escapes the slashes of a path too. */
function isAbsoluteFilter({ value }: Entry): boolean {
  return isAbsolute(value.replace(/^\\\//, "/"));
}

/** Whether the filter's plain start shows that it matches only under the root, so that nothing else need be counted. */
function staysWithin({ value, folder }: Entry, root: string): boolean {
  const plainFolders = /^(?:[\w :-]*\/(?![*?{]))*/.exec(value)![0];
  if (value.includes("|") || value.includes("..") || plainFolders === "") return false;
  return isWithin(resolve(realPath(folder), plainFolders), root);
}

function exclusionOptions(settings: Settings<Setting>): CollectOptions {
  const markers = !settings.isOn("noMarkers");
  // gcovr applies these patterns as it does markers, from the start of the line.
  const linePatterns = (setting: Setting): RegExp[] =>
    markers ? settings.all(setting).map((entry) => compileRegex(entry, { between: ["^", ""] })) : [];
  const prefix = settings.last("markerPrefix");
  return {
    markers,
    markerPrefix: prefix && compileRegex(prefix),
    excludeLinesByPattern: linePatterns("excludeLines"),
    excludeBranchesByPattern: linePatterns("excludeBranches"),
    // A whole name, or /REGEX/ that matches one.
    excludeFunction: settings.all("excludeFunction").map((entry) => {
      const pattern = /^\/(.*)\/$/s.exec(entry.value)?.[1] ?? escapeRegex(entry.value);
      return compileRegex(entry, { pattern, between: ["^", "$"] });
    }),
  };
}

/** Leaves out the lines that never ran and hold no more than a brace, an `else` or a comment. */
function withoutNoncodeLines(file: FileCoverage): FileCoverage {
  const texts = readTextIfThere(file.path)?.split("\n") ?? [];
  const isNoncode = (text?: string): boolean =>
    text !== undefined && ["", "{", "}", "else"].includes(text.replace(/\/\*.*?\*\/|\/\/.*|\s/g, ""));
  const lines = file.lines.numbers.filter(
    (line, i) => file.lines.counts[i] === 0 && isNoncode(texts[line - 1]),
  );
  return exclude(file, { lines: lines.map((line): LineRange => [line, line]) });
}
