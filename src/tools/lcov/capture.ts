/** `lcov --capture` and geninfo: from a build to the files of a tracefile. */
import { counted } from "../../base/words.js";
import type { ObjectFiles } from "../../build/pair.js";
import type { FileCoverage } from "../../coverage/model.js";
import { dirname, isWithin, resolve } from "../../io/paths.js";
import { isFile } from "../../io/read.js";
import { realPath } from "../../io/walk.js";
import { TsgcovError } from "../../wire/error.js";
import { measure, objectsIn, renamed } from "../front-end/read.js";
import { type Call, checkProblems, goesOnAfter, shownIn } from "./call.js";
import { exclusionOptions, onDisk, renamer } from "./sources.js";

/** The objects that lcov would read under the paths, and a line that tells of them. */
export function findCaptured(call: Call, paths: readonly string[]): { objects: ObjectFiles[]; news: string } {
  const { settings } = call;
  const isInitial = settings.isOn("initial");
  const found = objectsIn([...paths, ...(isInitial ? [] : settings.values("buildFolder"))]);
  const isWanted = (file: string): boolean => isSearched(call, paths, file);
  const all = found.objects
    .map(({ notes, counts }) => ({ notes, counts: isInitial ? [] : counts.filter(isWanted) }))
    .filter(({ notes, counts }) => counts.length > 0 || isWanted(notes.path));
  const objects = isInitial || settings.isOn("all") ? all : all.filter(({ counts }) => counts.length > 0);
  checkProblems(
    call,
    isInitial
      ? found.problems.filter(({ file }) => !file.endsWith(".gcda"))
      : found.problems.filter(({ file }) => isWanted(file)),
  );
  if (objects.length === 0 && !goesOnAfter(call, ["empty"])) {
    const advice = all.length > 0 ? "Run the program first" : "Compile and link with --coverage";
    throw new TsgcovError(`no ${isInitial ? ".gcno" : ".gcda"} files in ${paths.join(", ")}. ${advice}.`);
  }
  const idle = all.length - objects.length;
  const leftOut =
    idle > 0 ? `, and left out ${idle} that never ran, which --all or --initial would count` : "";
  return { objects, news: `Found ${counted(objects.length, "object")} in ${paths.join(", ")}${leftOut}` };
}

/** Whether a notes or counts file is one that the paths name or hold, with regard to `--no-recursion`. */
export function isSearched({ settings }: Call, paths: readonly string[], file: string): boolean {
  const absolute = resolve(file);
  const stem = (path: string): string => path.replace(/\.gc(no|da)$/, "");
  const holds = settings.isOn("recursion", true)
    ? isWithin
    : (path: string, folder: string) => dirname(path) === folder;
  return paths.some((path) => holds(absolute, resolve(path)) || stem(absolute) === stem(resolve(path)));
}

/** Counts the objects, which were found under `paths`. */
export async function capture(
  call: Call,
  objects: readonly ObjectFiles[],
  paths: readonly string[],
): Promise<FileCoverage[]> {
  const { settings, host } = call;
  const own = [...paths, ...settings.values("baseFolder")].map((path) => realPath(resolve(path)));
  const folders = settings.isOn("external", true) ? ["/"] : own;
  const rename = renamer(settings);
  const names = new Map<string, string>();
  const { files, problems } = await measure(objects, {
    ...exclusionOptions(settings),
    raw: host.raw,
    markers: settings.isOn("markers", true),
    root: "/",
    sourceFolders: [...settings.values("baseFolder"), ...settings.values("sourceFolder")],
    locate: (path) => {
      const name = rename(path);
      if (name === undefined) return undefined;
      // A substitution may say where a source has gone, or only shorten its name.
      const place = name === path || isFile(path) ? path : onDisk(settings, name);
      if (!folders.some((folder) => isWithin(place, folder))) return undefined;
      names.set(place, name);
      return place;
    },
  });
  const isInitial = settings.isOn("initial");
  checkProblems(
    call,
    problems.filter(({ kind, file }) => kind !== "never-ran" && !(isInitial && file.endsWith(".gcda"))),
  );
  if (files.length === 0)
    host.warn("no source is left. Check --no-external, --base-directory, --include and --exclude.");
  return shownIn(
    call,
    renamed(isInitial ? files.map(neverRun) : files, (path) => names.get(path)),
  );
}

function neverRun(file: FileCoverage): FileCoverage {
  const no = (): boolean => false;
  return {
    ...file,
    lines: { numbers: file.lines.numbers, counts: file.lines.counts.map(() => 0) },
    functions: file.functions.map((fn) => ({ ...fn, count: 0 })),
    branches: file.branches.map((set) => ({ ...set, counts: set.counts.map(() => null) })),
    conditions: file.conditions.map((each) => ({
      ...each,
      coveredTrue: each.coveredTrue.map(no),
      coveredFalse: each.coveredFalse.map(no),
    })),
  };
}
