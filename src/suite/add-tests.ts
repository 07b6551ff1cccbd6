import type { Problem } from "../build/problem.js";
import type { FileCoverage } from "../coverage/model.js";
import type { Inputs } from "../pipeline/inputs.js";
import { buildsWithRecords } from "./records/folder.js";

/** Adds which tests ran each line, where `tsgcov run` has recorded that. Only then is the reader of records loaded. */
export async function addRecordedTests(
  files: FileCoverage[],
  { objects, pathOf }: Inputs,
  problems: Problem[],
): Promise<FileCoverage[]> {
  const notes = objects.map((object) => object.notes.absolute);
  const folders = buildsWithRecords(notes);
  if (folders.length === 0) return files;
  const { withRecordedTests } = await import("./records/attach.js");
  return withRecordedTests(files, { folders, notes, pathOf }, problems);
}
