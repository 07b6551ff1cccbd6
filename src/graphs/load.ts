import { resolve } from "node:path";
import { type CollectOptions, normalizeMove } from "../collect/collect.js";
import { makeFilter, relativeTo } from "../collect/filter.js";
import { findInputs } from "../collect/find.js";
import { followMoves, nothingFound } from "../collect/gather.js";
import { pairInputs } from "../collect/pair.js";
import { isUnusable, type Problem } from "../collect/problem.js";
import { chooseRoot } from "../collect/root.js";
import { compareText } from "../coverage/merge.js";
import type { Notes, NotesFunction } from "../gcno/notes.js";
import { realPath } from "../io/walk.js";
import { TsgcovError } from "../wire/error.js";
import type { BuiltFunction } from "./functions.js";
import { GraphReader } from "./reader.js";

export type LoadOptions = Pick<CollectOptions, "root" | "include" | "exclude" | "pathMap">;

export interface LoadedBuild {
  root: string;
  /** Sorted by file, line and symbol. */
  functions: BuiltFunction[];
  /** The notes files that were read. */
  objects: string[];
  problems: Problem[];
}

/** Reads the graphs of a build's `wanted` functions. Inputs, sources and the root are found as for a report. */
export async function loadBuild(
  paths: readonly string[],
  options: LoadOptions,
  wanted: (notes: Notes, fn: NotesFunction) => boolean,
): Promise<LoadedBuild> {
  const inputs = findInputs(paths);
  if (inputs.reports.length > 0)
    throw new TsgcovError(
      `${inputs.reports[0].path}: only notes hold graphs. Name a build folder or a .gcno file.`,
    );
  if (inputs.notes.length + inputs.counts.length + inputs.problems.length === 0) throw nothingFound(paths);
  const { objects, problems } = pairInputs(inputs);
  problems.push(...inputs.problems);
  const named = options.root === undefined ? undefined : realPath(resolve(options.root));
  const reader = new GraphReader(named, (options.pathMap ?? []).map(normalizeMove), wanted, problems);
  for (const object of objects) reader.read(object);
  const { moves, buildFolders } = reader;
  const distinctMoves = [...moves.values()];
  const now = new Map([...reader.sources].map((path) => [path, followMoves(path, distinctMoves)]));
  const sources = [...new Set(now.values())].sort();
  const compiled = reader.compiled.map((path) => followMoves(path, distinctMoves)).sort();
  const evidence = {
    compiled: compiled.length > 0 ? compiled : sources,
    sources,
    buildFolders: [...buildFolders].sort(),
  };
  const root = named ?? (evidence.compiled.length > 0 ? chooseRoot(evidence) : process.cwd());
  const filter = await makeFilter(root, options.include ?? [], options.exclude ?? []);
  const shown = new Map<string | undefined, string>();
  for (const [path, current] of now) if (!filter(current)) shown.set(path, relativeTo(root, current));
  if (shown.size === 0 && compiled.length > 0 && !problems.some(isUnusable))
    throw new TsgcovError(
      `every source was filtered out, such as ${compiled[0]}. Check --root, --include and --exclude.`,
    );
  if (shown.size > 0 && inputs.counts.length === 0) problems.push({ kind: "never-ran", file: root });
  for (const table of reader.sourceTables) table.forEach((path, source) => (table[source] = shown.get(path)));
  const functions = [...reader.functions.values()]
    .flat()
    .filter(({ file }) => shown.has(file))
    .map((fn) => ({ ...fn, file: shown.get(fn.file)! }))
    .sort((a, b) => compareText(a.file, b.file) || a.line - b.line || compareText(a.symbol, b.symbol));
  return { root, functions, objects: reader.objects, problems };
}
