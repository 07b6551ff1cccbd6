/** Turns `--diff` into the changed lines of a report's files. */
import { cached } from "../base/lists.js";
import type { Filter } from "../build/filter.js";
import { isSystemSource } from "../build/recorded.js";
import { ascending, mergeFiles } from "../coverage/merge.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { asMissed } from "../coverage/uncompiled.js";
import { addedLines, type FileChange } from "../git/change.js";
import { checkoutsAround, ignoredUnder } from "../git/checkout.js";
import { inCompilerLines } from "../git/compare.js";
import { meansDiffFile, readDiffFile } from "../git/diff-file.js";
import { changesSince, isAmbiguous } from "../git/working-tree.js";
import { inputName } from "../io/bounded.js";
import { ancestorsOf, commonAncestor, currentFolder, dirname, resolve } from "../io/paths.js";
import { statOf } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { placeChanges, type Reported } from "./diff-placement.js";
import {
  type Warn,
  warnOfMisplacedFiles,
  warnOfRepeats,
  warnOfReversal,
  warnOfShiftedLines,
} from "./diff-warnings.js";
import type { Changes } from "./patch.js";
import { warnOfUnmeasured } from "./unmeasured-changes.js";

/**
 * The changed lines of the report's files, from a diff file (`-` for standard input) or since a git ref. `filter` is
 * the one that the report was made with.
 */
export function readChanges(
  diff: string,
  coverage: Coverage,
  warn: Warn,
  filter: Filter = () => undefined,
): Changes {
  const realPaths = new Map<string, string>();
  const reported = byAbsolutePath(coverage, realPaths);
  const project = projectFolder(coverage);
  const checkout = project !== "/" && statOf(project) ? project : currentFolder();
  const isRef = !meansDiffFile(diff, diff, checkout);
  const bases = [...ancestorsOf(project), ...ancestorsOf(checkout), coverage.root, currentFolder()];
  const changes = isRef ? fromGit(diff, checkout, reported, warn) : fromFile(diff, bases, reported, warn);
  warnOfMisplacedFiles(changes, reported, warn);
  const lines = linesOf(changes, byAbsolutePath(withUncompiled(coverage), realPaths), warn);
  const ignored = (): string[] => (isRef ? ignoredSources(checkout, reported) : []);
  warnOfUnmeasured({ changes, lines, coverage, reported, filter, ignored }, warn);
  return lines;
}

function fromGit(ref: string, checkout: string, reported: Reported, warn: Warn): FileChange[] {
  const changes = changesSince(ref, checkout, (path) => reported.has(path));
  if (isAmbiguous(ref, checkout))
    warn(
      `--diff ${ref}: several refs have this name, and git takes a tag first, then a local branch. Start the name with refs/heads/, refs/remotes/ or refs/tags/.`,
    );
  return changes;
}

/** `bases` are the folders that the diff's paths may start from. */
function fromFile(file: string, bases: string[], reported: Reported, warn: Warn): FileChange[] {
  const written = readDiffFile(file);
  if (written.length === 0) warn(`${inputName(file)}: the diff is empty`);
  const changes = placeChanges(written, bases, reported).map((change) =>
    change.path && reported.has(change.path) ? inCompilerLines(change) : change,
  );
  warnOfRepeats(changes, reported, warn);
  warnOfShiftedLines(changes, reported, warn);
  warnOfReversal(changes, reported, warn);
  return changes;
}

/** git is asked at the top of the checkout, as it fails deep within a folder that it ignores. */
function ignoredSources(folder: string, reported: Reported): string[] {
  const [top = folder] = checkoutsAround(realPath(folder));
  return [...reported.keys()].filter(ignoredUnder(top));
}

function linesOf(changes: readonly FileChange[], reported: Reported, warn: Warn): Changes {
  const lines: Changes = new Map();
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

/** The formats name changed code that was never compiled, even where the totals lack it. */
function withUncompiled({ root, files, uncompiled = [] }: Coverage): Coverage {
  return {
    root,
    files: mergeFiles([...files, ...uncompiled.filter(({ counted }) => !counted).map(asMissed)]),
  };
}

/** `realPaths` keeps the disk's answers for the next call. */
function byAbsolutePath({ root, files }: Coverage, realPaths: Map<string, string>): Reported {
  const real = (path: string): string => cached(realPaths, path, () => realPath(path));
  const spelled = files.map((file) => [resolve(root, file.path), file] as const);
  return new Map([...spelled.map(([path, file]) => [real(path), file] as const), ...spelled]);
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
