// Makes the paths of a diff file absolute.
import { withHighest } from "../base/lists.js";
import { FileFinder } from "../build/file-finder.js";
import type { FileCoverage } from "../coverage/model.js";
import { type FileChange, withPaths } from "../git/change.js";
import { withSlashes } from "../io/foreign-paths.js";
import { ancestorsOf, dirname, resolve } from "../io/paths.js";

/** A report's files by absolute path, both as the report spells it and with its links resolved. */
export type Reported = ReadonlyMap<string, FileCoverage>;

/** A diff does not say which folder its paths start from, so this takes the one where most of them exist. */
export function placeChanges(changes: FileChange[], bases: string[], reported: Reported): FileChange[] {
  const finder = new FileFinder();
  const newPaths = changes.flatMap(({ path }) => path ?? []);
  const paths = newPaths.length > 0 ? newPaths : changes.flatMap(({ oldPath }) => oldPath ?? []);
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
