import { append } from "../base/lists.js";
import { FileFinder } from "../build/file-finder.js";
import type { InputFile } from "../build/find.js";
import { type Problem, problemOf } from "../build/problem.js";
import { type Move, withSlashes } from "../build/recorded.js";
import { chooseReportsRoot } from "../build/root.js";
import { mergeFiles } from "../coverage/merge.js";
import type { FileCoverage } from "../coverage/model.js";
import { ancestorsOf, currentFolder, isAbsolute, resolve } from "../io/paths.js";
import { FormatError, type TsgcovError } from "../wire/error.js";
import { strangersAmong } from "./confine.js";
import type { Origin } from "./read.js";
import { placeFiles } from "./reports.js";
import { sumReports } from "./sum-reports.js";
import type { Summed } from "./sums.js";

/** Sums reports by absolute path, and gives the root: the one given, or else the one that they suggest. */
export function joinReports(
  inputs: readonly InputFile[],
  root: string | undefined,
  pathMap: readonly Move[],
  problems: Problem[],
): { root?: string; files: FileCoverage[] } {
  const bases = new Bases(root === "/" ? undefined : root);
  const origins: Origin[] = [];
  const groups = sumReports(
    inputs.map(({ path }) => path),
    {},
    (origin) => {
      origins.push(origin);
      return bases.of(origin);
    },
    (error) => problems.push(reportProblem(error)),
  );
  const folders = [...new Set(origins.map(({ folder }) => folder))];
  const near = [root ?? [], currentFolder(), folders.slice(0, 1).flatMap(ancestorsOf)].flat();
  const placed = (kind: keyof Summed): FileCoverage[] =>
    [...groups].flatMap(([base, summed]) =>
      byMachine(summed[kind]).flatMap((files) => placeFiles({ files }, base, pathMap, { near, root })),
    );
  const [own, foreign] = [placed("own"), placed("foreign")];

  const paths = [...new Set([...own, ...foreign].map(({ path }) => path))];
  const strangers = strangersAmong(paths, { root, reportFolders: folders, pathMap });
  for (const file of strangers) problems.push({ kind: "outside-project", file });
  const kept = (files: FileCoverage[]): FileCoverage[] =>
    mergeFiles(files.filter(({ path }) => !strangers.has(path)));
  const keepsAll = origins.some((origin) => origin.root === "/");
  const inside = paths.filter((path) => !strangers.has(path));
  return {
    root: root ?? (keepsAll ? "/" : chooseReportsRoot(inside, bases.preferred)),
    files: kept(own.concat(foreign)),
  };
}

export function reportProblem(error: TsgcovError): Problem {
  return { ...problemOf(error), ...(error instanceof FormatError && { kind: "bad-report" }) };
}

/** Shards from several systems have their checkouts under different top folders, and each is looked for by itself. */
function byMachine(files: readonly FileCoverage[]): FileCoverage[][] {
  const groups = new Map<string, FileCoverage[]>();
  for (const file of files) {
    const path = withSlashes(file.path);
    append(groups, isAbsolute(path) ? path.slice(0, path.indexOf("/", 1)) : "", file);
  }
  return [...groups.values()];
}

/** Finds the folder that each report's relative paths start from. */
class Bases {
  private readonly finder = new FileFinder();
  private readonly known = new Map<string, string>();

  /** Shards from several checkouts are one project, so the first folder found is preferred from then on. */
  constructor(public preferred: string | undefined) {}

  /** Where most of its sources are found. For a report with no relative paths, any folder will do. */
  of(origin: Origin): string | undefined {
    if (origin.sample.length === 0) return this.preferred;
    const key = JSON.stringify(origin);
    if (!this.known.has(key)) this.known.set(key, this.search(origin));
    this.preferred ??= this.known.get(key);
    return this.known.get(key);
  }

  private search({ folder, root, sample }: Origin): string {
    const { finder, preferred } = this;
    if (preferred !== undefined && sample.some((path) => finder.find(resolve(preferred, path))))
      return preferred;
    const named = root !== undefined && isAbsolute(root) ? [resolve(root)] : [];
    const folders = [...named, currentFolder(), ...ancestorsOf(folder)];
    return finder.likeliestBases(sample, folders).at(0) ?? preferred ?? folders[0];
  }
}
