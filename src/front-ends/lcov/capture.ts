/** `lcov --capture` and geninfo: from a build to the files of a tracefile. */
import { TsgcovError } from "../../base/error.js";
import { counted } from "../../base/words.js";
import { isCountsName } from "../../build/find.js";
import { enteringRoot } from "../../build/links.js";
import type { ObjectFiles } from "../../build/pair.js";
import type { Problem } from "../../build/problem.js";
import type { FileCoverage } from "../../coverage/model.js";
import { dirname, isWithin, resolve } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import { realPath } from "../../io/resolved.js";
import { readBuild, type SourceNamer } from "../common/read.js";
import { type ToolCall, checkProblems, goesOnAfter, inform } from "./call.js";
import { exclusionOptions } from "./exclusions.js";
import { withBranchFilters } from "./filters.js";
import { onDisk, renamer } from "./sources.js";
import { withMetricsOf } from "./summary.js";

/** Counts the objects that lcov would read under the paths, or `only` that one. */
export async function capture(
  call: ToolCall,
  paths: readonly string[],
  only?: ObjectFiles,
): Promise<FileCoverage[]> {
  const { settings, host } = call;
  let objectCounts = { read: 0, neverRan: 0 };
  const searched = only ? [only.notes.path, ...only.counts] : searchedFor(call, paths);
  const { files, leftOut, problems } = await readBuild(searched, sourceNamer(call, paths), {
    ...exclusionOptions(settings),
    raw: host.raw,
    onStart: host.onStart,
    markers: settings.isOn("markers", true),
    root: "/",
    keepsLinks: !(settings.isOn("follow") && settings.isOn("resolvesLinks")),
    sourceFolders: [...settings.values("baseFolder"), ...settings.values("sourceFolder")],
    select: (found) => {
      const { objects, neverRan } = chooseObjects(call, paths, only ? [only] : found);
      objectCounts = { read: objects.length, neverRan };
      return objects;
    },
  });
  checkFound(call, paths, problems, objectCounts);
  if (leftOut.length > 0) inform(call, `Left out ${counted(leftOut.length, "source")}`);
  if (files.length === 0)
    host.warn("no source is left. Check --no-external, --base-directory, --include and --exclude.");
  return withMetricsOf(call, host.raw ? withBranchFilters(settings, files) : files);
}

/** The paths to search. `--build-directory` adds the notes of counts that were written elsewhere. */
export function searchedFor({ settings }: ToolCall, paths: readonly string[]): string[] {
  return [...paths, ...(settings.isOn("initial") ? [] : settings.values("buildFolder"))];
}

/** `--initial` reads no counts. Without it or `--all`, the objects that never ran are left out, and only counted. */
export function chooseObjects(
  call: ToolCall,
  paths: readonly string[],
  found: readonly ObjectFiles[],
): { objects: ObjectFiles[]; neverRan: number } {
  const isInitial = call.settings.isOn("initial");
  const isWanted = (file: string): boolean => isSearched(call, paths, file);
  const all = found
    .map(({ notes, counts }) => ({ notes, counts: isInitial ? [] : counts.filter(isWanted) }))
    .filter(({ notes, counts }) => counts.length > 0 || isWanted(notes.path));
  const objects =
    isInitial || call.settings.isOn("all") ? all : all.filter(({ counts }) => counts.length > 0);
  return { objects, neverRan: all.length - objects.length };
}

/** Whether a notes or counts file is one that the paths name or hold, with regard to `--no-recursion`. */
export function isSearched({ settings }: ToolCall, paths: readonly string[], file: string): boolean {
  const absolute = resolve(file);
  const stem = (path: string): string => path.replace(/\.gc(no|da)$/, "");
  const holds = settings.isOn("recursion", true)
    ? isWithin
    : (path: string, folder: string) => dirname(path) === folder;
  return paths.some((path) => holds(absolute, resolve(path)) || stem(absolute) === stem(resolve(path)));
}

/** Says what was read. Throws when that is nothing, or when an input that the call asked for was lost. */
export function checkFound(
  call: ToolCall,
  paths: readonly string[],
  problems: readonly Problem[],
  { read, neverRan }: { read: number; neverRan: number },
): void {
  const isInitial = call.settings.isOn("initial");
  const isPassedOver = (file: string): boolean =>
    isCountsName(file) && (isInitial || !isSearched(call, paths, file));
  checkProblems(
    call,
    problems.filter(({ kind, file }) => kind !== "never-ran" && !isPassedOver(file)),
  );
  if (read === 0 && !goesOnAfter(call, ["empty"])) {
    const advice = neverRan > 0 ? "Run the program first" : "Compile and link with --coverage";
    throw new TsgcovError(`no ${isInitial ? ".gcno" : ".gcda"} files in ${paths.join(", ")}. ${advice}.`);
  }
  const rest =
    neverRan > 0 ? `, and left out ${neverRan} that never ran, which --all or --initial would count` : "";
  inform(call, `Found ${counted(read, "object")} in ${paths.join(", ")}${rest}`);
}

/** `--no-external` keeps the sources under the searched folders and `--base-directory`. */
function sourceNamer({ settings }: ToolCall, paths: readonly string[]): SourceNamer {
  const searched = paths.map((path) => (isFile(path) ? dirname(path) : path));
  const own = [...searched, ...settings.values("baseFolder")].map((path) => realPath(resolve(path)));
  const keepsExternal = settings.isOn("external", true);
  const rename = renamer(settings);
  return (path) => {
    const name = rename(path);
    if (name === undefined) return undefined;
    // A substitution may say where a source has gone, or only shorten its name.
    const sourcePath = name === path || isFile(path) ? path : onDisk(settings, name);
    return keepsExternal || own.some((folder) => isWithin(enteringRoot(sourcePath, folder), folder))
      ? { name, sourcePath }
      : undefined;
  };
}
