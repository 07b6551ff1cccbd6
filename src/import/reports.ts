// One report by itself, and the places of a report's files.
import { FormatError } from "../base/error.js";
import type { Move } from "../build/recorded.js";
import { locateReported, type ReportedOptions } from "../build/reported.js";
import { mergeFiles } from "../coverage/merge.js";
import type { FileCoverage } from "../coverage/model.js";
import { withCounted } from "../coverage/uncompiled.js";
import { inputName } from "../io/bounded.js";
import type { ReportOrigin } from "./bases.js";
import { addReport } from "./read.js";
import { type SumOptions, ReportSums } from "./sums.js";

/** llvm-cov's JSON has regions, which only the passes of `report` turn into lines and branches. */
export const NEEDS_JUDGING = `llvm-cov's JSON must first go through "tsgcov report -f json"`;

/** One report. Its paths are as it gave them, so may be relative. */
export interface ImportedReport extends ReportOrigin {
  files: FileCoverage[];
}

/** Throws a `FormatError` or a `FileError`. */
export function readReport(path: string, options: SumOptions = {}): ImportedReport {
  const sums = new ReportSums(options);
  const origin = addReport(path, sums, false);
  const { own, foreign, counted, uncompiled = [] } = sums.finish();
  if (counted.length > 0) throw new FormatError(inputName(path), NEEDS_JUDGING);
  return { ...origin, files: withCounted(mergeFiles(own.concat(foreign)), uncompiled) };
}

/** The report's files by their absolute paths. Two may have come to have the same. */
export function placeFiles<File extends { path: string }>(
  { files }: { files: readonly File[] },
  base: string | undefined,
  pathMap: readonly Move[],
  search: Pick<ReportedOptions, "near" | "root"> = {},
): File[] {
  const paths = locateReported(
    files.map(({ path }) => path),
    { base, pathMap, ...search },
  );
  return files.map((file, i) => ({ ...file, path: paths[i] }));
}
