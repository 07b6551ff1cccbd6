import { dirname, isAbsolute, join, relative } from "node:path";
import { type ImportedReport, placeFiles } from "../collect/import/reports.js";
import { type Move, withSlashes } from "../collect/recorded.js";
import { mergeFiles } from "../coverage/merge.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { ancestorsOf, isWithin } from "../io/paths.js";
import { isFile, statOf } from "../io/read.js";
import { realPath } from "../io/walk.js";
import { readSource } from "../io/text.js";
import { TsgcovError } from "../wire/error.js";
import { trackedFiles } from "./git.js";

/** A report as the services need it. */
export interface Sources {
  /** Its root is the top of the repository. */
  coverage: Coverage;
  /** The files that git tracks. */
  tracked: string[];
  warnings: string[];
}

/** Absolute folders, with their links resolved. */
export interface Folders {
  cwd: string;
  /** The one that holds the report. */
  report: string;
  /** Where the report's relative paths start, if the user said. */
  root: string | undefined;
}

/** The top of the checkout. git is not asked, as it refuses a checkout that another user owns. */
export function repositoryOf({ cwd, report, root }: Folders): string {
  const tops = [cwd, root ?? report].map((start) =>
    ancestorsOf(start).find((folder) => statOf(join(folder, ".git"))),
  );
  const holdsRoot = (top: string | undefined): boolean => top !== undefined && isWithin(root ?? top, top);
  return tops.find(holdsRoot) ?? (holdsRoot(cwd) ? cwd : root!);
}

/** Makes a report's paths relative to the repository, and leaves out the files that lie outside it. */
export function placeSources(report: ImportedReport, folders: Folders, pathMap: readonly Move[]): Sources {
  const repository = repositoryOf(folders);
  const tracked = trackedFiles(repository);
  const warnings: string[] = [];
  const unplaced = report.files
    .map((file) => ({ ...file, path: withSlashes(file.path) }))
    .filter(({ path }) => !isAbsolute(path));
  // A JSON report names its root, which holds unless it was made in another checkout.
  const named =
    report.root && isWithin(report.root, repository) && statOf(report.root) ? report.root : undefined;
  const root = folders.root ?? named ?? guessRoot(unplaced, { ...folders, repository, tracked }, warnings);
  const inside: FileCoverage[] = [];
  const outside: string[] = [];
  for (const file of placeFiles(report, root, pathMap)) {
    const path = [realPath(file.path), file.path].find((spelling) => isWithin(spelling, repository));
    if (path) inside.push({ ...file, path: relative(repository, path) });
    else outside.push(file.path);
  }
  if (inside.length === 0) {
    const advice = "Run the upload in the checkout, or say where it has moved with --path-map OLD=NEW.";
    throw new TsgcovError(
      `the report has no file under ${repository}; it names ${someOf(outside)}. ${advice}`,
    );
  }
  if (outside.length > 0) warnings.push(`files outside the repository are left out: ${someOf(outside)}`);
  return { coverage: { root: repository, files: mergeFiles(inside) }, tracked, warnings };
}

/**
 * A report's paths start at its project, which may be any folder of the repository. This is the one under
 * which the most of them exist; of several, the one whose files are long enough, and then the closest.
 */
function guessRoot(
  files: readonly FileCoverage[],
  { cwd, report, repository, tracked }: Folders & { repository: string; tracked: string[] },
  warnings: string[],
): string {
  const near = [...ancestorsOf(report), ...ancestorsOf(cwd)]
    .filter((folder) => isWithin(folder, repository))
    .sort((a, b) => b.length - a.length);
  const far = foldersHolding(files, tracked).map((folder) => join(repository, folder));
  const found = (root: string): number => files.filter(({ path }) => isFile(join(root, path))).length;
  const longEnough = (root: string): number =>
    files.filter(({ path, lines }) => lineCount(readSource(root, path) ?? "") >= (lines.numbers.at(-1) ?? 0))
      .length;
  const likeliest = withHighest([...new Set([repository, ...near, ...far])], found);
  if (found(likeliest[0]) === 0) return repository;
  const roots = likeliest.length > 1 ? withHighest(likeliest, longEnough) : likeliest;
  if (roots.length === 1) return roots[0];
  const doubt = `the report's paths fit several folders: ${someOf(roots)}.`;
  const closest = near.find((folder) => roots.includes(folder));
  if (!closest) throw new TsgcovError(`${doubt} Name the right one with --root.`);
  warnings.push(`${doubt} ${closest} is taken; name another with --root.`);
  return closest;
}

/** The folders of the repository under which git tracks the most of these paths. */
function foldersHolding(files: readonly FileCoverage[], tracked: readonly string[]): string[] {
  const wanted = new Set(files.map(({ path }) => join(path)));
  const votes = new Map<string, number>();
  for (const path of tracked) {
    for (let folder = dirname(path); folder !== "."; folder = dirname(folder)) {
      if (wanted.has(path.slice(folder.length + 1))) votes.set(folder, (votes.get(folder) ?? 0) + 1);
    }
  }
  return withHighest([...votes.keys()], (folder) => votes.get(folder)!);
}

function withHighest(folders: string[], score: (folder: string) => number): string[] {
  const scores = folders.map(score);
  const highest = scores.reduce((a, b) => Math.max(a, b), 0);
  return folders.filter((_, i) => scores[i] === highest);
}

export function lineCount(text: string): number {
  return text.replace(/\n$/, "").split("\n").length;
}

/** The first few of a list, for a message. */
export function someOf(names: readonly string[]): string {
  return names.slice(0, 3).join(", ") + (names.length > 3 ? ` and ${names.length - 3} more` : "");
}
