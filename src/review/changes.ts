// Turns `--diff` into the changed lines of a report's files.
import { cached } from "../base/lists.js";
import { type Filter, nameFrom } from "../build/filter.js";
import { isProbe } from "../build/find.js";
import { isSystemSource } from "../build/recorded.js";
import { ascending } from "../coverage/merge.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { withCounted } from "../coverage/uncompiled.js";
import { addedLines, type FileChange, withPaths } from "../git/change.js";
import { checkoutsAround, ignoredUnder } from "../git/checkout.js";
import { inCompilerLines } from "../git/compare.js";
import { meansDiffFile, readDiffFile } from "../git/diff-file.js";
import { changesSince, isAmbiguous, mergeBaseOf } from "../git/working-tree.js";
import { inputName } from "../io/bounded.js";
import {
  ancestorsOf,
  commonAncestor,
  currentFolder,
  dirname,
  isWithin,
  join,
  relative,
  resolve,
} from "../io/paths.js";
import { statOf } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { codeTest } from "./code-lines.js";
import { type IsSource, misplacedFiles, outdatedFiles, reversedFiles } from "./diff-doubts.js";
import { placeChanges, type Reported } from "./diff-placement.js";
import { patchCoverage } from "./patch.js";
import { type Changes, type DiffSummary, naming } from "./review.js";
import { squashed } from "./series.js";

type Warn = (message: string) => void;

export interface DiffOptions {
  /** The one that the report was made with. By default it keeps everything. */
  filter?: Filter;
  /** Takes an empty diff file for a change that is empty, and not for what a failed command left. */
  allowEmptyDiff?: boolean;
  /** Hears what the user should know, though it does not keep a gate from judging. */
  warn: Warn;
}

/** A diff, set against a report. */
export interface AppliedDiff {
  lines: Changes;
  summary: DiffSummary;
  /** The changes to sources that belong in the report, with absolute paths under its root. */
  sources: FileChange[];
}

/** What a diff is set against. */
interface Target {
  reported: Reported;
  /** The folder in which to ask git. */
  checkout: string;
  isSource: IsSource;
}

/** `diff` is a diff file, `-` for standard input, or a git ref. */
export function applyDiff(diff: string, coverage: Coverage, options: DiffOptions): AppliedDiff {
  const { filter = () => undefined, warn } = options;
  const { root, files, uncompiled = [] } = coverage;
  const realPaths = new Map<string, string>();
  const reported = byAbsolutePath(root, files, realPaths);
  // git's paths have their links resolved, while the filter takes them under the root as the report spells it.
  const realRoot = realPath(root);
  const underRoot = (path: string): string =>
    reported.has(path)
      ? resolve(root, reported.get(path)!.path)
      : isWithin(path, realRoot)
        ? join(root, relative(realRoot, path))
        : path;
  const isCode = codeTest(coverage);
  const mayHoldCode = (path: string): boolean => isCode(path) && !isProbe(path);
  const isSource: IsSource = (path) =>
    !!path && (reported.has(path) || (mayHoldCode(path) && !filter(underRoot(path))));
  const project = projectFolder(coverage);
  const checkout = project !== "/" && statOf(project) ? project : currentFolder();
  const target = { reported, checkout, isSource };
  const bases = [...ancestorsOf(project), ...ancestorsOf(checkout), root, currentFolder()];
  const { subject, changes, doubts, findIgnored } = meansDiffFile(diff, diff, checkout)
    ? fromFile(diff, bases, target, options)
    : fromGit(diff, target);
  doubts.push(...misplacedFiles(changes, reported, isSource));

  // The formats name changed code that was never compiled, even where the totals lack it.
  const uncounted = uncompiled.flatMap((entry) => (entry.counted ? [] : { ...entry, counted: true }));
  const lines = linesOf(changes, byAbsolutePath(root, withCounted(files, uncounted), realPaths), warn);
  if (doubts.length === 0 && patchCoverage(coverage, lines).files.length === 0) {
    const filtered = changes.flatMap(({ path, edits, whole }) =>
      path && mayHoldCode(path) && !isSource(path) && (whole ?? addedLines(edits).length > 0) ? path : [],
    );
    const names = (paths: string[]): string[] => paths.map((path) => nameFrom(root, underRoot(path)));
    for (const message of whyNothingIsJudged(
      [...names(filtered), ...markedChanges(files, lines)],
      names(findIgnored?.() ?? []),
    ))
      warn(message);
  }
  const sources = changes
    .filter(({ path, oldPath }) => isSource(path ?? oldPath))
    .map((change) => withPaths(change, underRoot));
  return { lines, sources, summary: { subject, doubts, ...listChangedFiles(sources, root, lines) } };
}

/**
 * Warnings for a diff of which no line is judged. Code that is left out, such as tests, changes with most diffs, so it
 * is not worth naming otherwise.
 */
function whyNothingIsJudged(leftOut: readonly string[], ignored: readonly string[]): string[] {
  return [
    ...naming(leftOut, (list) => `as the root, a filter or a marker leaves out the changed code: ${list}`),
    ...naming(ignored, (list) => `but git ignores some sources and cannot show their changes: ${list}`),
  ].map((reason) => `no changed line is measured, ${reason}`);
}

/** The files in which a marker or a pattern leaves out a changed line. */
function markedChanges(files: readonly FileCoverage[], lines: Changes): string[] {
  return files.flatMap(({ path, excludedLines }) => {
    const changed = new Set(lines.get(path));
    return excludedLines.some((line) => changed.has(line)) ? path : [];
  });
}

interface ReadDiff {
  subject: string;
  changes: FileChange[];
  doubts: string[];
  /** Gives the reported sources whose changes git cannot show. That takes a search of the whole checkout. */
  findIgnored?: () => string[];
}

function fromGit(ref: string, { reported, checkout }: Target): ReadDiff {
  const changes = changesSince(ref, checkout, (path) => reported.has(path));
  const doubts: string[] = [];
  if (isAmbiguous(ref, checkout))
    doubts.push(
      `--diff ${ref}: several refs have this name, and git takes a tag first, then a local branch. Start the name with refs/heads/, refs/remotes/ or refs/tags/.`,
    );
  // git is asked at the top of the checkout, as it fails deep within a folder that it ignores.
  const [top = checkout] = checkoutsAround(realPath(checkout));
  const inside = [...reported.keys()].filter((path) => isWithin(path, top));
  let ignored: string[] | undefined;
  const findIgnored = (): string[] => (ignored ??= inside.filter(ignoredUnder(top)));
  // A few ignored sources are generated ones, whose changes are those of their generator.
  if (!changes.some(({ path }) => reported.has(path!)) && findIgnored().length === inside.length)
    doubts.push(
      ...naming(
        inside,
        (list) => `git ignores the sources, and cannot show their changes: ${list}. Give a diff file.`,
      ),
    );
  return { subject: `${ref} (${mergeBaseOf(ref, checkout).slice(0, 7)})`, changes, doubts, findIgnored };
}

/** `bases` are the folders that the diff's paths may start from. */
function fromFile(
  file: string,
  bases: string[],
  { reported, isSource }: Target,
  { allowEmptyDiff }: DiffOptions,
): ReadDiff {
  const written = readDiffFile(file);
  const { changes: joined, misfits } = squashed(placeChanges(written, bases, reported), isSource);
  const changes = joined.map((change) => (isSource(change.path) ? inCompilerLines(change) : change));
  const fitting = changes.filter(({ path }) => !misfits.includes(path!));
  const doubts = [
    ...naming(
      written.length === 0 && !allowEmptyDiff ? [inputName(file)] : [],
      (name) =>
        `${name}: the diff is empty, as it also is when the command that writes it fails. Give a git ref, or --allow-empty-diff if that command's failure stops your script.`,
    ),
    ...naming(
      misfits,
      (list) =>
        `the diff changes ${list} more than once, and its patches do not lead to today's text. Give one diff of the whole change, or a git ref.`,
    ),
    ...reversedFiles(fitting, isSource),
    ...outdatedFiles(fitting, isSource),
  ];
  return { subject: `the diff in ${inputName(file)}`, changes, doubts };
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

function listChangedFiles(
  sources: readonly FileChange[],
  root: string,
  lines: Changes,
): Pick<DiffSummary, "renamed" | "deleted" | "removedOnly"> {
  const names = { renamed: new Map<string, string>(), deleted: [] as string[], removedOnly: [] as string[] };
  for (const change of sources) {
    const { path, oldPath, edits } = withPaths(change, (each) => nameFrom(root, each));
    if (path === undefined) names.deleted.push(oldPath!);
    else if (oldPath !== undefined && oldPath !== path) names.renamed.set(path, oldPath);
    if (edits.length > 0 && lines.get(path!)?.length === 0) names.removedOnly.push(path!);
  }
  return { ...names, deleted: names.deleted.sort(), removedOnly: names.removedOnly.sort() };
}

/** Indexes files by both of their absolute paths. `realPaths` is a cache that several calls share. */
function byAbsolutePath(
  root: string,
  files: readonly FileCoverage[],
  realPaths: Map<string, string>,
): Reported {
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

/** The folder that holds the project's sources. It is the root, unless that keeps everything. */
export function projectFolder({ root, files }: Coverage): string {
  const own = root === "/" ? files.map(({ path }) => path).filter((path) => !isSystemSource(path)) : [];
  return own.length > 0 ? commonAncestor(own.map(dirname)) : root;
}
