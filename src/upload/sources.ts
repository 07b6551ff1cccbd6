import { TsgcovError } from "../base/error.js";
import { someOf } from "../base/words.js";
import type { Move } from "../build/recorded.js";
import { mergeFiles } from "../coverage/merge.js";
import type { Coverage, FileCoverage } from "../coverage/model.js";
import { checkoutsAround } from "../git/checkout.js";
import { listFiles, ownershipRefusal } from "../git/run.js";
import { type ImportedReport, placeFiles } from "../import/reports.js";
import { withSlashes } from "../io/foreign-paths.js";
import { isAbsolute, isWithin, relative } from "../io/paths.js";
import { statOf } from "../io/read.js";
import { realPath } from "../io/resolved.js";
import { guessRoot } from "./root.js";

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

/**
 * The top of the checkout that the upload is about: the one around the working folder, or else around the report.
 * Outside any checkout it is the working folder, or a named root that lies elsewhere.
 */
export function uploadedCheckout({ cwd, report, root }: Folders): string {
  const tops = [cwd, root ?? report].map((start) => checkoutsAround(start).at(0));
  const holdsRoot = (top: string | undefined): boolean => top !== undefined && isWithin(root ?? top, top);
  return tops.find(holdsRoot) ?? (holdsRoot(cwd) ? cwd : root!);
}

/** Makes a report's paths relative to the repository, and leaves out the files that lie outside it. */
export function placeSources(report: ImportedReport, folders: Folders, pathMap: readonly Move[]): Sources {
  const repository = uploadedCheckout(folders);
  const tracked = listFiles(repository);
  const warnings: string[] = [];
  const refusal = tracked.length === 0 ? ownershipRefusal(repository) : undefined;
  if (refusal) warnings.push(`the upload goes without what git knows. ${refusal}`);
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
