/** Turns `--diff` into the changed lines of a report's files. */
import { append, withHighest } from "../base/lists.js";
import { someOf } from "../base/words.js";
import { FileFinder, spellingKey } from "../build/file-finder.js";
import { isSystemSource } from "../build/recorded.js";
import { ascending } from "../coverage/merge.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import type { Changes } from "../coverage/patch.js";
import { addedLines, type FileChange, withPaths } from "../git/change.js";
import { fitsSource, inCompilerLines } from "../git/compare.js";
import { meansDiffFile, readDiffFile } from "../git/diff-file.js";
import { changesSince } from "../git/working-tree.js";
import { inputName } from "../io/bounded.js";
import { withSlashes } from "../io/foreign-paths.js";
import { ancestorsOf, basename, commonAncestor, currentFolder, dirname, resolve } from "../io/paths.js";
import { statOf } from "../io/read.js";
import { realPath } from "../io/walk.js";

type Warn = (message: string) => void;
/** A report's files by absolute path, both as the report spells it and with its links resolved. */
type Reported = ReadonlyMap<string, FileCoverage>;

/** The changed lines of the report's files, from a diff file (`-` for standard input) or since a git ref. */
export function readChanges(diff: string, coverage: Coverage, warn: Warn): Changes {
  const reported = byAbsolutePath(coverage);
  const changes = changesOf(diff, coverage, reported, warn);
  const lines = new Map<string, number[]>();
  for (const { path, edits, whole, unread } of changes) {
    if (path === undefined) continue;
    const files = whole ? filesAt(path, reported) : [reported.get(path) ?? []].flat();
    if (unread && files.length > 0) warn(`${path}: ${unread}. All of its lines count as changed.`);
    for (const file of files) {
      const added = whole ? file.lines.numbers : addedLines(edits);
      lines.set(file.path, ascending(added.concat(lines.get(file.path) ?? [])));
    }
  }
  return lines;
}

function changesOf(diff: string, coverage: Coverage, reported: Reported, warn: Warn): FileChange[] {
  const project = projectFolder(coverage);
  const checkout = project !== "/" && statOf(project) ? project : currentFolder();
  let changes: FileChange[];
  if (meansDiffFile(diff, diff, checkout)) {
    const written = readDiffFile(diff);
    if (written.length === 0) warn(`${inputName(diff)}: the diff is empty`);
    const bases = [...ancestorsOf(project), ...ancestorsOf(checkout), coverage.root, currentFolder()];
    changes = placed(written, bases, reported).map((change) =>
      change.path && reported.has(change.path) ? inCompilerLines(change) : change,
    );
    warnOfRepeats(changes, reported, warn);
    warnOfMisfits(changes, reported, warn);
  } else changes = changesSince(diff, checkout, (path) => reported.has(path));
  warnOfStrays(changes, reported, warn);
  return changes;
}

function byAbsolutePath({ root, files }: Coverage): Reported {
  const spelled = files.map((file) => [resolve(root, file.path), file] as const);
  return new Map([...spelled.map(([path, file]) => [realPath(path), file] as const), ...spelled]);
}

/** The reported file at a path, or those in the folder there. */
function filesAt(path: string, reported: Reported): FileCoverage[] {
  if (reported.has(path)) return [reported.get(path)!];
  if (statOf(path)?.isFile()) return [];
  return [...reported].flatMap(([each, file]) => (each.startsWith(`${path}/`) ? [file] : []));
}

function projectFolder({ root, files }: Coverage): string {
  const own = root === "/" ? files.map(({ path }) => path).filter((path) => !isSystemSource(path)) : [];
  return own.length > 0 ? commonAncestor(own.map(dirname)) : root;
}

/** A diff does not say which folder its paths start from, so this takes the one where most of them exist. */
function placed(changes: FileChange[], bases: string[], reported: Reported): FileChange[] {
  const finder = new FileFinder();
  const paths = changes.flatMap(({ path }) => path ?? []);
  const partsOf = (path: string): string[] => withSlashes(path, true).split("/");
  // Each reading makes a path absolute. `diff -ru old new` puts folders before each path, which are dropped.
  const readings = (dropped: number): ((path: string) => string)[] =>
    [...new Set(bases)].map((base) => (path) => {
      if (dropped === 0 && reported.has(resolve(base, path))) return resolve(base, path);
      const parts = partsOf(path);
      return resolve(base, parts.slice(Math.min(dropped, parts.length - 1)).join("/"));
    });
  const spelled = (path: string): string => (reported.has(path) ? path : (finder.find(path) ?? path));
  const folders = new Set([...reported.keys()].flatMap((path) => ancestorsOf(dirname(path))));
  const isReported = (path: string): boolean => folders.has(path) || reported.has(spelled(path));
  const likeliest = (...dropped: number[]): ((path: string) => string)[] =>
    finder.likeliest(dropped.flatMap(readings), (reading) => paths.map(reading), isReported);
  let best = likeliest(0, 1);
  const depth = paths.reduce((most, path) => Math.max(most, partsOf(path).length), 0);
  for (let dropped = 2; best.length === 0 && dropped < depth; dropped++) best = likeliest(dropped);
  const reading = withHighest(best, (each) => paths.map(each).filter(isReported).length)[0] ?? readings(0)[0];
  const absolute = changes.map((change) => withPaths(change, (path) => spelled(reading(path))));
  // `git diff --submodule=diff` names a submodule, and then does show the changes in it.
  const shown = new Set(absolute.flatMap(({ path }) => (path ? ancestorsOf(dirname(path)) : [])));
  return absolute.filter(({ path, whole }) => !(whole && path && shown.has(path)));
}

/** In a series of patches, each numbers the lines of its own version of a file. */
function warnOfRepeats(changes: readonly FileChange[], reported: Reported, warn: Warn): void {
  const seen = new Set<string>();
  const repeated = new Set<string>();
  for (const { path, edits } of changes) {
    if (path && edits.length > 0 && reported.has(path)) (seen.has(path) ? repeated : seen).add(path);
  }
  if (repeated.size > 0)
    warn(
      `the diff changes ${someOf([...repeated])} more than once, so some changed lines may be missed. Give one diff of the whole change, or a git ref.`,
    );
}

/** A pull request's diff is often made from its head, while CI builds its merge into the base. */
function warnOfMisfits(changes: readonly FileChange[], reported: Reported, warn: Warn): void {
  const misfits = changes.filter((change) => reported.has(change.path!) && !fitsSource(change));
  if (misfits.length > 0)
    warn(
      `the diff's new lines are not at their places in ${someOf([...new Set(misfits.map(({ path }) => path!))])}, so the wrong lines may count as changed. Make the diff from the sources that were built, or give a git ref.`,
    );
}

/** A changed file that the report lacks may be one of its files, which one of the two has in a wrong place. */
function warnOfStrays(changes: readonly FileChange[], reported: Reported, warn: Warn): void {
  const changed = new Set(changes.flatMap(({ path }) => (path && reported.get(path)) || []));
  const unchanged = new Map<string, string[]>();
  for (const [path, file] of reported)
    if (!changed.has(file)) append(unchanged, spellingKey(basename(path)), path);
  const strays = changes.flatMap(({ path, edits, whole }) => {
    if (!path || reported.has(path) || (!whole && addedLines(edits).length === 0)) return [];
    const namesake = unchanged
      .get(spellingKey(basename(path)))
      ?.find((other) => !statOf(path) || !statOf(other));
    return namesake ? [`${path} (the report has ${namesake})`] : [];
  });
  if (strays.length > 0)
    warn(
      `changed files that are not in the report, but may be under another path: ${someOf(strays)}. If so, give --root DIR or --path-map OLD=NEW.`,
    );
}
