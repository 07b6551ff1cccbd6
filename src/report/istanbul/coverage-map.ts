/** Our model as istanbul's. */
import istanbulCoverage, { type CoverageMap, type FileCoverageData, type Range } from "istanbul-lib-coverage";
import type { Coverage, FileCoverage } from "../../coverage/model.js";
import type { Demangle } from "../../io/demangle.js";
import { withSlashes } from "../../io/foreign-paths.js";
import { resolve } from "../../io/paths.js";
import { writable } from "../markup.js";

/**
 * The files by the absolute paths that istanbul is to know them under; no two alike, or it would merge them.
 * `harmless` replaces the characters that the reporter would not write as text.
 */
export function filesByPath(
  { root, files }: Coverage,
  harmless: (path: string) => string,
): Map<string, FileCoverage> {
  const byPath = new Map<string, FileCoverage>();
  for (const file of files) {
    // Resolving leaves no `..`, with which a page would be written outside its folder.
    const absolute = resolve("/", withSlashes(root, true), file.path);
    const wanted = harmless(absolute);
    let path = wanted;
    for (let copy = 2; byPath.has(path) || path === "/"; copy++) path = `${wanted} (${copy})`;
    byPath.set(path, file);
  }
  return byPath;
}

/**
 * istanbul's pages put paths into markup, scripts and links as they are. So each character with a
 * meaning there becomes its full-width form, which reads the same.
 */
export function pagePath(path: string): string {
  const fullWidth = (character: string): string => String.fromCharCode(character.charCodeAt(0) + 0xfee0);
  // The page of a file named "index" would replace its folder's.
  return writable(path)
    .replace(/[<>&"'#%?:\\]/g, fullWidth)
    .replace(/\/index$/, "/index_");
}

export function coverageMapOf(files: Map<string, FileCoverage>, nameOf: Demangle): CoverageMap {
  const map = istanbulCoverage.createCoverageMap();
  for (const [path, file] of files) map.addFileCoverage(fileData(path, file, nameOf));
  return map;
}

/** Each line is one statement. */
function fileData(
  path: string,
  { lines, functions, branches }: FileCoverage,
  nameOf: Demangle,
): FileCoverageData {
  return {
    path,
    statementMap: numbered(lines.numbers, (line) => wholeLines(line)),
    s: numbered(lines.counts, (count) => count),
    fnMap: numbered(functions, ({ name, line, endLine }) => {
      return { name: nameOf(name), line, decl: wholeLines(line), loc: wholeLines(line, endLine || line) };
    }),
    f: numbered(functions, ({ count }) => count),
    // For the type "if", istanbul would label the branches as "if" and "else", which gcov's order does not say.
    branchMap: numbered(branches, ({ line, counts }) => {
      return { type: "branch", line, loc: wholeLines(line), locations: counts.map(() => wholeLines(line)) };
    }),
    b: numbered(branches, ({ counts }) => counts.map((count) => count ?? 0)),
  };
}

/** An end column of -1 makes istanbul mark up to the end of the line. */
function wholeLines(first: number, last = first): Range {
  return { start: { line: first, column: 0 }, end: { line: last, column: -1 } };
}

function numbered<T, U>(items: T[], convert: (item: T) => U): Record<string, U> {
  return Object.fromEntries(items.map((item, i) => [i, convert(item)]));
}
