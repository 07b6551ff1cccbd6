/** What a call of gcovr reads, and which sources it keeps. */
import { isCountsName } from "../../build/find.js";
import { enteringRoot } from "../../build/links.js";
import type { ObjectFiles } from "../../build/pair.js";
import { withSlashes } from "../../io/foreign-paths.js";
import { ancestorsOf, dirname, isAbsolute, isWithin, relative, resolve } from "../../io/paths.js";
import { realPath } from "../../io/resolved.js";
import type { InputOptions } from "../../pipeline/inputs.js";
import { expandGlob } from "../common/files.js";
import type { Host } from "../common/host.js";
import { type NamedFiles, readBuild, readReports, type SourceNamer } from "../common/read.js";
import { compileRegex } from "../common/regex.js";
import { type Entry, invalid, type Settings } from "../common/settings.js";
import { exclusionOptions, withoutNoncodeLines } from "./exclusions.js";
import type { GcovrSetting } from "./flags.js";

interface InputPlan {
  settings: Settings<GcovrSetting>;
  /** Absolute, with its links resolved. */
  root: string;
  /** Applies the filters to an absolute path. A source that they keep has that path as its name, links and all. */
  nameSource: SourceNamer;
  skipsFolder: (path: string) => boolean;
  options: InputOptions;
}

/** Compiles every pattern, so that a mistake in one is a usage error rather than an error in reading. */
export function planInputs(settings: Settings<GcovrSetting>, host: Host): InputPlan {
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
    nameSource: (written) => {
      const path = enteringRoot(written, root);
      return isWanted(path) && !isExcluded(path) ? { name: path, sourcePath: path } : undefined;
    },
    skipsFolder,
    options: { ...exclusionOptions(settings), raw: host.raw, onStart: host.onStart },
  };
}

interface Counted extends NamedFiles {
  /** The counts files that were read. */
  countsFiles: string[];
}

/** Gives the files by their absolute paths. */
export function readPlanned(inputs: InputPlan, showsSource: boolean): Promise<Counted> {
  return inputs.settings.isOn("tracefile") ? readTracefiles(inputs) : readObjects(inputs, showsSource);
}

/** As in gcovr, only the filters apply: the run that wrote each file has applied the markers and patterns. */
async function readTracefiles({ settings, root, nameSource, options: { raw } }: InputPlan): Promise<Counted> {
  const globs = settings.all("tracefile").map(({ value, folder }) => relative(".", resolve(folder, value)));
  const paths = new Set((await Promise.all(globs.map(expandGlob))).flat());
  const fromRoot: SourceNamer = (written) => nameSource(resolve(root, withSlashes(written)));
  return { ...(await readReports([...paths], fromRoot, { raw, markers: false })), countsFiles: [] };
}

async function readObjects(
  { settings, root, nameSource, skipsFolder, options }: InputPlan,
  showsSource: boolean,
): Promise<Counted> {
  const named = pathsOf(settings, "searchPath");
  const searched = named.length > 0 ? named : [root, ...pathsOf(settings, "objectFolder").slice(-1)];
  /** Whether the search gets to a file without passing through an excluded folder. */
  const isReached = (file: string): boolean =>
    !settings.isOn("excludeFolder") ||
    searched.some((top) => {
      const between = ancestorsOf(dirname(file)).filter((folder) => folder !== top && isWithin(folder, top));
      return isWithin(file, top) && !between.some((folder) => skipsFolder(folder));
    });
  const staysInRoot = settings.all("filter").every((filter) => staysWithin(filter, root));
  let objects: ObjectFiles[] = [];
  const { files, leftOut, problems } = await readBuild(searched, nameSource, {
    ...options,
    root: staysInRoot ? root : "/",
    showsSource,
    keepsLinks: true,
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

function pathsOf(settings: Settings<GcovrSetting>, setting: GcovrSetting): string[] {
  return settings.all(setting).map(({ value, folder }) => resolve(folder, value));
}

/**
 * For the regular expressions of `--filter`, `--exclude` and `--exclude-directory`.
 * A filter matches at the start of a path that has its links resolved: the absolute one if it is absolute itself, or
 * else the one from its folder.
 */
function pathMatcher(filters: readonly Entry[]): (path: string) => boolean {
  const matchers = filters.map((filter) => {
    const regex = compileRegex(filter, { between: ["^", ""] });
    const base = isAbsoluteFilter(filter) ? undefined : realPath(filter.folder);
    return (path: string) => regex.test(base === undefined ? path : relative(base, path));
  });
  return (path) => {
    const real = matchers.length > 0 ? realPath(path) : path;
    return matchers.some((matches) => matches(real));
  };
}

/** A script may make its filter with Python's `re.escape`, which before 3.7 escapes slashes too. */
function isAbsoluteFilter({ value }: Entry): boolean {
  return isAbsolute(value.replace(/^\\\//, "/"));
}

/** Whether the filter's plain start shows that it matches only under the root, so that nothing else need be counted. */
function staysWithin({ value, folder }: Entry, root: string): boolean {
  const plainFolders = /^(?:[\w :-]*\/(?![*?{]))*/.exec(value)![0];
  if (value.includes("|") || value.includes("..") || plainFolders === "") return false;
  return isWithin(resolve(realPath(folder), plainFolders), root);
}
