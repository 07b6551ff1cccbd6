// What a report takes from `tsgcov run`. The readers of records are loaded only where a build has some.
import type { Problem } from "../build/problem.js";
import type { FileCoverage, SuiteTest } from "../coverage/model.js";
import { mergeSuiteTests } from "../coverage/tests.js";
import { isWithin } from "../io/paths.js";
import type { Inputs } from "../pipeline/inputs.js";
import { buildsWithRecords, latestTimeOf } from "./records/folder.js";

function compiledFilesOf({ objects, programs }: Inputs): string[] {
  return [...objects.map(({ notes }) => notes), ...(programs?.programs ?? []).map(({ file }) => file)].map(
    ({ absolute }) => absolute,
  );
}

/** Adds which tests ran each line. */
export async function addRecordedTests(
  files: FileCoverage[],
  inputs: Inputs,
  problems: Problem[],
): Promise<FileCoverage[]> {
  const compiled = compiledFilesOf(inputs);
  const folders = buildsWithRecords(compiled);
  if (folders.length === 0) return files;
  const { withRecordedTests } = await import("./records/attach.js");
  return withRecordedTests(files, { folders, compiled, pathOf: inputs.pathOf }, problems);
}

/**
 * Every test, and how it stands in the counts. That is not known of a build that has been compiled since its last run.
 */
export async function listRecordedTests(inputs: Inputs): Promise<SuiteTest[] | undefined> {
  const compiled = compiledFilesOf(inputs);
  const folders = buildsWithRecords(compiled);
  if (folders.length === 0) return undefined;
  const { standingsIn, timeOfLastRun } = await import("./records/last-run.js");
  const isCurrent = (build: string): boolean =>
    (timeOfLastRun(build) ?? Infinity) >= latestTimeOf(compiled.filter((path) => isWithin(path, build)));
  return mergeSuiteTests(folders.filter(isCurrent).map(standingsIn));
}
