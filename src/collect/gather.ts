import { dirname } from "node:path";
import { mergeFiles } from "../coverage/merge.js";
import type { FileCoverage } from "../coverage/model.js";
import { commonAncestor, isWithin } from "../io/paths.js";
import { isFile } from "../io/read.js";
import { TsgcovError } from "../wire/error.js";
import { findInputs, type InputFile } from "./find.js";
import { pairInputs } from "./pair.js";
import { type Problem, problemOf } from "./problem.js";
import { isSystemSource, type Move, moved } from "./recorded.js";
import { chooseRoot } from "./root.js";
import type { Share, ShareOptions, Sighting } from "./share.js";
import { countOnThreads, type OnProgress } from "./threads.js";

export interface GatherOptions extends ShareOptions {
  jobs?: number;
  onProgress?: OnProgress;
}

/** All the inputs as one list of files by absolute path, before any filter or marker. */
export interface Gathered {
  root: string;
  files: FileCoverage[];
  /** The paths of those that came from notes, rather than from an earlier report. */
  built: Set<string>;
  /** The main source of each object. */
  compiled: string[];
  /** Whether there were notes, but not one counts file. */
  neverRan: boolean;
  sightings: Sighting[];
  problems: Problem[];
}

export async function gather(paths: readonly string[], options: GatherOptions): Promise<Gathered> {
  const { jobs, onProgress, ...shareOptions } = options;
  const inputs = findInputs(paths);
  if (inputs.notes.length + inputs.counts.length + inputs.reports.length + inputs.problems.length === 0)
    throw nothingFound(paths);
  const { objects, problems } = pairInputs(inputs);
  const shares = await countOnThreads(objects, shareOptions, jobs, onProgress);
  const { files, compiled, buildFolders } = joinShares(shares);
  problems.push(...inputs.problems, ...shares.flatMap((share) => share.problems));
  const sources = files.map(({ path }) => path);
  const evidence = { compiled: compiled.length > 0 ? compiled : sources, sources, buildFolders };
  const root = options.root ?? (evidence.compiled.length > 0 ? chooseRoot(evidence) : undefined);
  const imported =
    inputs.reports.length > 0
      ? await importReports(inputs.reports, root, options.pathMap, problems)
      : undefined;
  return {
    root: root ?? imported?.root ?? process.cwd(),
    files: imported ? mergeFiles([...files, ...imported.files]) : files,
    built: new Set(sources),
    compiled,
    neverRan: files.length > 0 && inputs.counts.length === 0,
    sightings: shares.flatMap((share) => share.sightings),
    problems,
  };
}

export function nothingFound(paths: readonly string[]): TsgcovError {
  return new TsgcovError(
    `no .gcno or .gcda files in ${paths.join(", ")}. Compile and link with --coverage, run the program, and name the build folder.`,
  );
}

function joinShares(shares: readonly Share[]): Pick<Share, "files" | "compiled" | "buildFolders"> {
  const moves = [
    ...new Map(
      shares.flatMap((share) => share.moves).map((move) => [`${move.from}\0${move.to}`, move]),
    ).values(),
  ];
  const follow = (path: string): string => followMoves(path, moves);
  return {
    files: mergeFiles(
      shares.flatMap((share) => share.files).map((file) => ({ ...file, path: follow(file.path) })),
    ),
    compiled: shares
      .flatMap((share) => share.compiled)
      .map(follow)
      .sort(),
    buildFolders: [...new Set(shares.flatMap((share) => share.buildFolders))].sort(),
  };
}

/** An object whose main source is gone cannot tell how its tree moved. The other objects can, if they agree. */
export function followMoves(path: string, moves: readonly Move[]): string {
  const concerned = moves.filter(({ from, to }) => isWithin(path, from) && !isWithin(path, to));
  const places = new Set(concerned.map((move) => moved(path, move)!));
  return places.size === 1 && !isFile(path) ? [...places][0] : path;
}

async function importReports(
  inputs: readonly InputFile[],
  known: string | undefined,
  pathMap: readonly Move[],
  problems: Problem[],
): Promise<{ root?: string; files: FileCoverage[] }> {
  const { baseOf, placeFiles, readReport } = await import("./import/reports.js");
  let files: FileCoverage[] = [];
  let base = known === "/" ? undefined : known;
  let keepsAll = false;
  for (const { path } of inputs) {
    try {
      const report = readReport(path);
      const own = baseOf(report, base);
      base ??= own;
      keepsAll ||= report.root === "/";
      files = mergeFiles([...files, ...placeFiles(report, own, pathMap)]);
    } catch (error) {
      problems.push(problemOf(error));
    }
  }
  if (known !== undefined || keepsAll) return { root: known ?? "/", files };
  const sources = files.map(({ path }) => path).filter((path) => !isSystemSource(path));
  if (base !== undefined) return { root: commonAncestor([base, ...sources.map(dirname)]), files };
  const own = sources.length > 0 ? sources : files.map(({ path }) => path);
  return {
    root: own.length > 0 ? chooseRoot({ compiled: own, sources: own, buildFolders: [] }) : undefined,
    files,
  };
}
