// Code that was never compiled. This takes the report after all other passes, and gives it with `uncompiled` filled
// from the sources on disk and from imported reports; with --count-uncompiled, also with that code as missed.
import { relativeTo } from "../../build/filter.js";
import type { Coverage, FileCoverage, UncompiledFile } from "../../coverage/model.js";
import { asMissed, joinUncompiled, stillListed, withCounted } from "../../coverage/uncompiled.js";
import { isSharedFolder } from "../../io/paths.js";
import type { PassContext } from "../context.js";
import { FILE_PASSES } from "../order.js";
import { findUncompiled } from "./find.js";

/** What the inputs say beyond their counts. All paths are absolute, but for `paths`. */
export interface UncompiledInputs {
  /** The input paths, as the user gave them. */
  paths: readonly string[];
  /** The main source of each object. */
  compiled: readonly string[];
  /** The folders that hold notes, and those that the compiler ran in. */
  buildFolders: readonly string[];
  /** Whether to look on the disk. If not, only what the reports list is taken. */
  searches: boolean;
  /** What JSON reports list. Undefined where none of them had looked. */
  uncompiled: readonly UncompiledFile[] | undefined;
}

/** `compiled` has the report's files before any marker or pattern, by their absolute paths. */
export async function addUncompiled(
  coverage: Coverage,
  compiled: readonly FileCoverage[],
  inputs: UncompiledInputs,
  context: PassContext,
): Promise<Coverage> {
  const { root, options, isReported, problems } = context;
  const isCounted = options.countUncompiled === true;
  const found = inputs.searches ? search(compiled, inputs, context) : undefined;
  if (!found && !inputs.uncompiled) {
    const detail = isSharedFolder(root) ? "this root is not a project's folder" : "the inputs hold no build";
    if (isCounted) problems.push({ kind: "unsearched", file: root, detail });
    return coverage;
  }
  const entries = [...(found ?? []), ...(inputs.uncompiled ?? []).filter(({ path }) => isReported(path))];
  const joined = joinUncompiled(
    isCounted ? entries.map((entry) => ({ ...entry, counted: true })) : entries,
    compiled,
  );
  const uncompiled = await withoutExcluded(joined, compiled, context);
  return { ...coverage, files: withCounted(coverage.files, uncompiled), uncompiled };
}

function search(
  files: readonly FileCoverage[],
  { paths, compiled, buildFolders }: UncompiledInputs,
  context: PassContext,
): UncompiledFile[] | undefined {
  const { root, options, isReported, verdicts, sources, listings, problems } = context;
  if (compiled.length === 0 || isSharedFolder(root)) return undefined;
  return findUncompiled({
    root,
    inputs: paths,
    compiled,
    buildFolders,
    listings,
    files: new Map(files.map((file) => [file.path, file])),
    isReported,
    isAsCompiled: (path) => ["untouched", "fits"].includes(verdicts.of(path)?.state ?? ""),
    isTaken: (path, arm) => context.reader.isTaken(sources.get(path)!, arm),
    store: sources,
    readsAll: options.countUncompiled === true,
    problems,
  });
}

/** Puts the functions through the user's markers and patterns, as if they had been compiled. Gives relative paths. */
async function withoutExcluded(
  entries: readonly UncompiledFile[],
  compiled: readonly FileCoverage[],
  context: PassContext,
): Promise<UncompiledFile[]> {
  const { root, options } = context;
  // A marker on a compiled function must find that function, or it would be taken for one on the next.
  const functionsByPath = new Map(compiled.map(({ path, functions }) => [path, functions]));
  const files = entries.map((entry) => {
    const missed = asMissed(entry);
    const functions = [...missed.functions, ...(functionsByPath.get(entry.path) ?? [])].sort(
      (a, b) => a.line - b.line,
    );
    return { ...missed, functions, path: relativeTo(root, entry.path) };
  });
  let left: Coverage = { root, files };
  // A faulty marker in code that is not counted changes no figure.
  const quiet = { ...context, problems: options.countUncompiled ? context.problems : [] };
  // The passes that leave code out are those with a reason to give for it.
  for (const { reason, run } of FILE_PASSES) if (reason) left = await run(left, quiet);
  return entries
    .map((entry, i) => ({ ...stillListed(entry, left.files[i]), path: left.files[i].path }))
    .filter(({ functions }) => functions.length > 0);
}
