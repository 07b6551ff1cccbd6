/** The inputs of the front ends. Each reader gives files by the paths that the real tool would know them by. */
import { type ObjectFiles, findObjects } from "../../build/pair.js";
import { findInputs } from "../../build/find.js";
import { type Problem, problemOf } from "../../build/problem.js";
import { mergeFiles } from "../../coverage/merge.js";
import type { FileCoverage } from "../../coverage/model.js";
import { readReport } from "../../import/reports.js";
import { isWithin, resolve } from "../../io/paths.js";
import type { CollectOptions } from "../../pipeline/collect.js";
import { readInputs } from "../../pipeline/inputs.js";
import { judge } from "../../pipeline/judge.js";

export interface Read {
  files: FileCoverage[];
  problems: Problem[];
}

/** The objects under the paths. Finding none is no error here, as each tool has its own answer to that. */
export function objectsIn(paths: readonly string[]): { objects: ObjectFiles[]; problems: Problem[] } {
  const { notes, counts, problems } = findInputs(paths);
  return notes.length + counts.length > 0 ? findObjects(paths) : { objects: [], problems };
}

export interface MeasureOptions extends CollectOptions {
  /** Absolute, with its links resolved. */
  root: string;
  /** Further folders in which to look for a source that is not where the notes say. */
  sourceFolders?: readonly string[];
  /** Takes a source's absolute path, and gives where its text is to be read, or undefined to leave it out. */
  locate: (path: string) => string | undefined;
}

/** Counts objects, or reads reports, and applies the passes that `report` does. The paths are absolute. */
export async function measure(
  inputs: readonly (ObjectFiles | string)[],
  options: MeasureOptions,
): Promise<Read> {
  if (inputs.length === 0) return { files: [], problems: [] };
  const paths = inputs.flatMap((input) =>
    typeof input === "string" ? [input] : [input.notes.path, ...input.counts],
  );
  const read = await readInputs(paths, options);
  // A name such as `<built-in>` is no file.
  const locate = (path: string): string | undefined =>
    isWithin(path, options.root) && !path.endsWith(">") ? options.locate(path) : undefined;
  for (const source of read.measurement.sources) {
    const path = source.wanted ? locate(source.path) : undefined;
    if (path === undefined) source.wanted = false;
    else source.path = path;
  }
  const imported = renamed(read.imported, locate);
  const { coverage, problems } = await judge({ ...read, imported }, () => undefined, {
    ...options,
    showsSource: false,
  });
  return {
    files: coverage.files.map((file) => ({ ...file, path: resolve(coverage.root, file.path) })),
    problems,
  };
}

/** Sums reports, and reads no source. `rename` takes a path as written, and gives undefined to leave its file out. */
export function sumReports(paths: readonly string[], rename: (path: string) => string | undefined): Read {
  const read: Read = { files: [], problems: [] };
  for (const path of paths) {
    try {
      read.files = mergeFiles(read.files.concat(renamed(readReport(path).files, rename)));
    } catch (error) {
      read.problems.push(problemOf(error));
    }
  }
  return read;
}

/** The files under new paths, without those that get none. Files that get the same path are summed. */
export function renamed(
  files: readonly FileCoverage[],
  rename: (path: string) => string | undefined,
): FileCoverage[] {
  return mergeFiles(
    files.flatMap((file) => {
      const path = rename(file.path);
      return path === undefined ? [] : { ...file, path };
    }),
  );
}
