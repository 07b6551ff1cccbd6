// Finds the sources whose counts may be of an earlier text. A report shows such counts, but a gate cannot go by them.
import { append } from "../base/lists.js";
import type { Problem } from "../build/problem.js";
import { digestOf } from "../coverage/digest.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { askGit } from "../git/run.js";
import { basename, dirname, resolve } from "../io/paths.js";
import { statOf } from "../io/read.js";
import { isCompilerInput } from "../source/languages.js";
import { SourceStore, type SourceText } from "../source/store.js";
import { definitionsIn } from "./code-lines.js";
import { naming } from "./diff-doubts.js";

/** What the inputs say of when they were built. */
export interface Built {
  /** The time of the oldest notes that name each source, in milliseconds, by its absolute path. */
  times: ReadonlyMap<string, number>;
  problems: readonly Problem[];
}

/** The sources in which the code no longer lies where the notes say. */
export function editedSources(problems: readonly Problem[]): Set<string> {
  return new Set(problems.flatMap(({ kind, file }) => (kind === "source-edited" ? file : [])));
}

/** A doubt, if any of the files at `paths` was edited after it was measured. */
export function staleBuild(
  { root, files }: Coverage,
  paths: ReadonlySet<string>,
  { times, problems }: Built,
): string[] {
  const store = new SourceStore();
  const edited = editedSources(problems);
  const isNewer = (path: string): boolean =>
    (statOf(path)?.mtimeMs ?? Infinity) > (times.get(path) ?? -Infinity);
  // A checkout gives files new times, as in a CI job that gets its build from an earlier one. git is then asked.
  const isFreshCheckout = Boolean(process.env.CI) || files.every(({ path }) => isNewer(resolve(root, path)));
  const isStale = (file: FileCoverage): boolean => {
    const source = store.get(resolve(root, file.path));
    if (!source || edited.has(file.path)) return source !== undefined;
    const builtAt = times.get(source.path);
    if (builtAt === undefined)
      return file.digest ? file.digest !== digestOf(source.bytes) : hasMoved(file, source, store);
    return isNewer(source.path) && !(isFreshCheckout && wasCommittedBy(builtAt, source.path));
  };
  return naming(
    files.filter((file) => paths.has(file.path) && isStale(file)).map(({ path }) => path),
    (list) => `the counts of ${list} are older than the text. Build and run the tests again.`,
  );
}

/** Whether the file is as HEAD has it, and HEAD is no younger than `time`. */
function wasCommittedBy(time: number, path: string): boolean {
  const git = (...args: string[]): string | undefined => askGit(dirname(path), ...args);
  const committed = git("rev-parse", `HEAD:./${basename(path)}`);
  if (committed === undefined || committed !== git("hash-object", "--", path)) return false;
  return 1000 * Number(git("log", "-1", "--format=%ct", "--no-show-signature")) <= time;
}

/** Another tool's report has neither a time nor a digest. It may still put a function where the text has none. */
function hasMoved({ lines, functions }: FileCoverage, source: SourceText, store: SourceStore): boolean {
  const definitions = isCompilerInput(source.path) ? definitionsIn(source, store) : undefined;
  if (!definitions) return false;
  if ((lines.numbers.at(-1) ?? 0) > source.text.split("\n").length) return true;
  const byName = new Map<string, typeof definitions>();
  for (const definition of definitions) append(byName, definition.name, definition);
  return functions.some(({ name, line }) =>
    byName.get(name)?.every(({ firstLine, endLine }) => line < firstLine || line > endLine),
  );
}
