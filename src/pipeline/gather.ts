import { mergeFiles } from "../coverage/merge.js";
import type { FileCoverage } from "../coverage/model.js";
import { currentFolder } from "../io/paths.js";
import type { Filter } from "../build/filter.js";
import { projectOf } from "../build/project.js";
import { findObjects } from "../build/pair.js";
import type { Problem } from "../build/problem.js";
import type { ShareOptions, Sighting } from "../measure/share.js";
import { countOnThreads, type ThreadOptions } from "../measure/threads.js";

export type GatherOptions = ShareOptions & ThreadOptions;

/** All the inputs as one list of files by absolute path, before any filter or marker. */
export interface Gathered {
  root: string;
  files: FileCoverage[];
  /** The paths of those that came from notes, rather than from an earlier report. */
  built: Set<string>;
  /** The main source of each object. */
  compiled: string[];
  /** What is left out by default, though it lies under the root. */
  leftOut?: Filter;
  /** Whether there were notes, but not one counts file. */
  neverRan: boolean;
  sightings: Sighting[];
  problems: Problem[];
}

export async function gather(paths: readonly string[], options: GatherOptions): Promise<Gathered> {
  const { jobs, onProgress, onStart, ...shareOptions } = options;
  const { objects, reports, countsFiles, problems } = findObjects(paths);
  const shares = await countOnThreads(objects, shareOptions, { jobs, onStart, onProgress });
  const counted = shares.flatMap((share) => share.files);
  const { root, compiled, pathOf, leftOut } = projectOf(
    shares.map((share) => share.layout),
    counted.map(({ path }) => path),
    options.root,
  );
  const built = counted.map((file) => ({ ...file, path: pathOf(file.path) }));
  const imported =
    reports.length > 0
      ? (await import("../import/join.js")).joinReports(reports, root, options.pathMap, problems)
      : undefined;
  return {
    root: root ?? imported?.root ?? currentFolder(),
    files: mergeFiles(built.concat(imported?.files ?? [])),
    built: new Set(built.map(({ path }) => path)),
    compiled,
    leftOut,
    neverRan: built.length > 0 && countsFiles === 0,
    sightings: shares.flatMap((share) => share.sightings),
    problems: problems.concat(...shares.map((share) => share.problems)),
  };
}
