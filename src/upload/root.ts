import { TsgcovError } from "../base/error.js";
import { withHighest } from "../base/lists.js";
import { someOf } from "../base/words.js";
import { FileFinder } from "../build/file-finder.js";
import type { FileCoverage } from "../coverage/model.js";
import { ancestorsOf, dirname, isWithin, join } from "../io/paths.js";
import { lineCount, readSource } from "../io/text.js";

/** Where an upload runs. The folders are absolute, and `tracked` has git's files from the top of the repository. */
interface UploadPlace {
  cwd: string;
  /** The folder that holds the report. */
  report: string;
  repository: string;
  tracked: readonly string[];
}

/**
 * A report's paths start at its project, which may be any folder of the repository. This is the one under
 * which the most of them exist; of several, the one whose files are long enough, and then the closest.
 */
export function guessRoot(
  files: readonly FileCoverage[],
  { cwd, report, repository, tracked }: UploadPlace,
  warnings: string[],
): string {
  const near = [...ancestorsOf(report), ...ancestorsOf(cwd)]
    .filter((folder) => isWithin(folder, repository))
    .sort((a, b) => b.length - a.length);
  const far = foldersHolding(files, tracked).map((folder) => join(repository, folder));
  const longEnough = (root: string): number =>
    files.filter(({ path, lines }) => lineCount(readSource(root, path) ?? "") >= (lines.numbers.at(-1) ?? 0))
      .length;
  const likeliest = new FileFinder().likeliestBases(
    files.map(({ path }) => path),
    [repository, ...near, ...far],
  );
  if (likeliest.length === 0) return repository;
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
