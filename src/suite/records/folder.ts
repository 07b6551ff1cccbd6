// Finds and deletes records. It stands apart so that a report can look for them without loading what reads them.
import { rmSync } from "node:fs";
import { FileError } from "../../io/errors.js";
import { ancestorsOf, basename, dirname, join } from "../../io/paths.js";
import { diskPath, statOf } from "../../io/read.js";
import { walk } from "../../io/walk.js";

/** Where a build folder keeps what its tests ran. */
export const RECORDS_FOLDER = ".tsgcov-tests";

/** Where `tsgcov run` leaves the counts of programs with source-based coverage, which have no place of their own. */
export function profilesFolderOf(build: string): string {
  return join(build, "tsgcov-profiles");
}

export function hasRecords(build: string): boolean {
  return statOf(join(build, RECORDS_FOLDER, "tests")) !== undefined;
}

/** The folders with test records that hold any of these notes files. All paths are absolute. */
export function buildsWithRecords(notes: readonly string[]): string[] {
  const folders = new Set([...new Set(notes.map(dirname))].flatMap(ancestorsOf));
  return [...folders].filter(hasRecords).sort();
}

/** The records folders under these folders. Links are not followed: they may lead out of them. */
export function findRecordsFolders(folders: readonly string[]): string[] {
  const found = new Set<string>();
  const skips = (folder: string): boolean =>
    basename(folder) === RECORDS_FOLDER && Boolean(found.add(folder));
  for (const folder of folders)
    walk(folder, { wanted: () => false, followLinks: false, skips, onError: () => {} });
  return [...found].sort();
}

/** Throws a `FileError`. */
export function deleteRecordsFolder(folder: string): void {
  try {
    rmSync(diskPath(folder), { recursive: true, force: true });
  } catch (error) {
    throw new FileError(folder, "delete", error);
  }
}

/** When the last of some files was written, in milliseconds since 1970. */
export function latestTimeOf(paths: readonly string[]): number {
  return paths.reduce((latest, path) => Math.max(latest, statOf(path)?.mtimeMs ?? 0), 0);
}
