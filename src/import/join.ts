import { mergeFiles } from "../coverage/merge.js";
import type { FileCoverage } from "../coverage/model.js";
import { commonAncestor, dirname } from "../io/paths.js";
import type { InputFile } from "../build/find.js";
import { type Problem, problemOf } from "../build/problem.js";
import { isSystemSource, type Move } from "../build/recorded.js";
import { chooseRoot } from "../build/root.js";
import { baseOf, placeFiles, readReport } from "./reports.js";

/** Merges lcov files and JSON reports, by absolute path, and gives the root: `known`, or else the one that they suggest. */
export function joinReports(
  inputs: readonly InputFile[],
  known: string | undefined,
  pathMap: readonly Move[],
  problems: Problem[],
): { root?: string; files: FileCoverage[] } {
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
