/** Turns `--diff` into the changed lines of a report's files. */
import { isSystemSource } from "../build/recorded.js";
import { ascending } from "../coverage/merge.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import type { Changes } from "../coverage/patch.js";
import { addedLines, type FileChange } from "../git/change.js";
import { inCompilerLines } from "../git/compare.js";
import { meansDiffFile, readDiffFile } from "../git/diff-file.js";
import { changesSince } from "../git/working-tree.js";
import { inputName } from "../io/bounded.js";
import { ancestorsOf, commonAncestor, currentFolder, dirname, resolve } from "../io/paths.js";
import { statOf } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { placeChanges, type Reported } from "./diff-placement.js";
import { type Warn, warnOfShiftedLines, warnOfRepeats, warnOfMisplacedFiles } from "./diff-warnings.js";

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
    changes = placeChanges(written, bases, reported).map((change) =>
      change.path && reported.has(change.path) ? inCompilerLines(change) : change,
    );
    warnOfRepeats(changes, reported, warn);
    warnOfShiftedLines(changes, reported, warn);
  } else changes = changesSince(diff, checkout, (path) => reported.has(path));
  warnOfMisplacedFiles(changes, reported, warn);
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
