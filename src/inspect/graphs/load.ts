import { TsgcovError } from "../../base/error.js";
import { compareText } from "../../base/lists.js";
import { filterFor, relativeTo } from "../../build/filter.js";
import { describeLeftOut } from "../../build/left-out.js";
import { locateOptions } from "../../build/locate.js";
import { BuildReader } from "../../build/objects.js";
import { findObjects } from "../../build/pair.js";
import { isUnusable, type Problem } from "../../build/problem.js";
import { projectOf } from "../../build/project.js";
import type { Notes, NotesFunction } from "../../gcno/notes.js";
import { currentFolder } from "../../io/paths.js";
import type { CollectOptions } from "../../pipeline/inputs.js";
import type { BuiltFunction } from "./functions.js";
import { GraphReader } from "./reader.js";

export type LoadOptions = Pick<CollectOptions, "root" | "include" | "exclude" | "foreign" | "pathMap">;

export interface LoadedBuild {
  root: string;
  /** Sorted by file, line and symbol. */
  functions: BuiltFunction[];
  /** The notes files that were read. */
  objects: string[];
  /** Lines that say what the root leaves out. */
  omissions: string[];
  problems: Problem[];
}

/** Reads the graphs of a build's `wanted` functions. Inputs, sources and the root are found as for a report. */
export async function loadBuild(
  paths: readonly string[],
  options: LoadOptions,
  wanted: (notes: Notes, fn: NotesFunction) => boolean,
): Promise<LoadedBuild> {
  const { objects, reports, countsFiles, problems } = findObjects(paths);
  if (reports.length > 0)
    throw new TsgcovError(`${reports[0].path}: only notes hold graphs. Name a build folder or a .gcno file.`);
  const locating = locateOptions(options);
  const build = new BuildReader(locating, problems);
  const reader = new GraphReader(build, wanted);
  for (const object of build.placed(objects)) reader.read(object);
  const {
    root = currentFolder(),
    compiled,
    pathOf,
    leftOut: byDefault,
  } = projectOf([build.layout], [...reader.sources], locating.root);
  const leftOut = options.include?.length ? undefined : byDefault;
  const filter = await filterFor(root, options, leftOut);
  const shown = new Map<string | undefined, string>();
  for (const path of reader.sources)
    if (!filter(pathOf(path))) shown.set(path, relativeTo(root, pathOf(path)));
  if (shown.size === 0 && compiled.length > 0 && !problems.some(isUnusable))
    throw new TsgcovError(
      `every source was filtered out, such as ${compiled[0]}. Check --root, --include and --exclude.`,
    );
  if (shown.size > 0 && countsFiles === 0) problems.push({ kind: "never-ran", file: root });
  // Only now is the root known, so the functions' tables of sources get their paths from it here.
  for (const table of reader.sourceTables) table.forEach((path, source) => (table[source] = shown.get(path)));
  const functions = [...reader.functions.values()]
    .flat()
    .filter(({ file }) => shown.has(file))
    .map((fn) => ({ ...fn, file: shown.get(fn.file)! }))
    .sort((a, b) => compareText(a.file, b.file) || a.line - b.line || compareText(a.symbol, b.symbol));
  const omissions = describeLeftOut([...reader.sources].map(pathOf), root, leftOut, "--root or --include");
  return { root, functions, objects: reader.objects, omissions, problems };
}
