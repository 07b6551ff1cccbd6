/** What a call of gcovr reads, and which sources it keeps. */
import { isCountsName } from "../../build/find.js";
import type { ObjectFiles } from "../../build/pair.js";
import { withSlashes } from "../../io/foreign-paths.js";
import { ancestorsOf, dirname, isAbsolute, isWithin, relative, resolve } from "../../io/paths.js";
import { realPath } from "../../io/resolved.js";
import type { CollectOptions } from "../../pipeline/collect.js";
import type { InputOptions } from "../../pipeline/inputs.js";
import { expandGlob } from "../front-end/glob.js";
import type { Host } from "../front-end/host.js";
import { type Place, type Read, readBuild, readReports } from "../front-end/read.js";
import { compileRegex, escapeRegex } from "../front-end/regex.js";
import { type Entry, invalid, type Settings } from "../front-end/settings.js";
import type { Setting } from "./flags.js";
import { withoutNoncodeLines } from "./noncode.js";

export interface Inputs {
  settings: Settings<Setting>;
  /** Absolute, with its links resolved. */
  root: string;
  /** Takes absolute paths, and leaves them as they are. */
  place: Place;
  skipsFolder: (path: string) => boolean;
  options: InputOptions;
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
  return {
    settings,
    root,
    place: (path) => (isWanted(path) && !isExcluded(path) ? { name: path, sourcePath: path } : undefined),
    skipsFolder,
    options: { ...exclusionOptions(settings), raw: host.raw, onStart: host.onStart },
  };
}

export interface Counted extends Read {
  /** The counts files that were read. */
  countsFiles: string[];
}

/** Gives the files by their absolute paths. */
export function readInputs(inputs: Inputs, showsSource: boolean): Promise<Counted> {
  return inputs.settings.isOn("tracefile") ? readTracefiles(inputs) : readObjects(inputs, showsSource);
}

/** As in gcovr, only the filters apply: the run that wrote each file has applied the markers and patterns. */
async function readTracefiles({ settings, root, place, options: { raw } }: Inputs): Promise<Counted> {
  const globs = settings.all("tracefile").map(({ value, folder }) => relative(".", resolve(folder, value)));
  const paths = new Set((await Promise.all(globs.map(expandGlob))).flat());
  const fromRoot: Place = (written) => place(realPath(resolve(root, withSlashes(written))));
  return { ...(await readReports([...paths], fromRoot, { raw, markers: false })), countsFiles: [] };
}

async function readObjects(
  { settings, root, place, skipsFolder, options }: Inputs,
  showsSource: boolean,
): Promise<Counted> {
  const named = pathsOf(settings, "searchPath");
  const searched = named.length > 0 ? named : [root, ...pathsOf(settings, "objectFolder").slice(-1)];
  const isReached = (file: string): boolean =>
    !settings.isOn("excludeFolder") ||
    searched.some((top) => {
      const between = ancestorsOf(dirname(file)).filter((folder) => folder !== top && isWithin(folder, top));
      return isWithin(file, top) && !between.some((folder) => skipsFolder(realPath(folder)));
    });
  const staysInRoot = settings.all("filter").every((filter) => staysWithin(filter, root));
  let objects: ObjectFiles[] = [];
  const { files, leftOut, problems } = await readBuild(searched, place, {
    ...options,
    root: staysInRoot ? root : "/",
    showsSource,
    sourceFolders: [root, ...pathsOf(settings, "objectFolder")],
    select: (found) =>
      (objects = found
        .map(({ notes, counts }) => ({ notes, counts: counts.filter(isReached) }))
        .filter(({ notes, counts }) => counts.length > 0 || isReached(notes.path))),
  });
  return {
    files: settings.isOn("excludeNoncode") ? files.map(withoutNoncodeLines) : files,
    leftOut,
    problems: problems.filter(({ file }) => !isCountsName(file) || isReached(file)),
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
