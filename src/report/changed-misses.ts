/** What a change leaves untested, as text, Markdown and GitHub's annotations list it. */
import { countBelow } from "../base/lists.js";
import { missedRuns, partlyHitLines } from "../coverage/missing.js";
import type { FileCoverage, Span, UncompiledFile } from "../coverage/model.js";
import type { LineRange } from "../source/markers.js";
import type { Report } from "./format.js";
import { lineFacts } from "./line-facts.js";
import { missedBranches, missedConditions, nameBranches, type Quoter, quoterFor } from "./outcome-words.js";
import { readShownSource } from "./shown-source.js";

/** A sentence about a line. */
export interface Remark {
  path: string;
  line: number;
  words: string;
}

export interface Misses {
  /** The lines that never ran, by the path of each file that has any. */
  runs: Map<string, LineRange[]>;
  /** The outcomes that were missed on the other lines, and the functions that were never compiled. */
  remarks: Remark[];
}

/** The misses on changed lines, or without `changes` on all lines, by path and line. */
export function missesOf(report: Report, quote: Quoter["quote"]): Misses {
  const { coverage, changes } = report;
  const isChanged = ({ path }: { path: string }): boolean => changes?.has(path) ?? true;
  const files = coverage.files.filter(isChanged);
  const runs = new Map<string, LineRange[]>();
  for (const { path, lines } of files) {
    const missed = missedRuns(lines, changes && new Set(changes.get(path)));
    if (missed.length > 0) runs.set(path, missed);
  }
  const remarks = [
    ...files.flatMap((file) => missedOutcomes(report, file, changes?.get(file.path), quote)),
    ...(coverage.uncompiled ?? [])
      .filter(isChanged)
      .flatMap((file) => neverCompiled(file, changes?.get(file.path), quote)),
  ];
  return { runs, remarks };
}

/** The first changed line from `line` to `endLine`. With no list of changes, every line counts as changed. */
export function firstChanged(
  changed: number[] | undefined,
  { line, endLine }: Pick<Span, "line" | "endLine">,
): number | undefined {
  const first = changed ? changed[countBelow(changed, line)] : line;
  return first <= endLine ? first : undefined;
}

/** A label, or a condition's later term, may be changed while the line that its branch is counted on is not. */
function missedOutcomes(
  { coverage, sourceEncoding }: Report,
  file: FileCoverage,
  changed: number[] | undefined,
  quote: Quoter["quote"],
): Remark[] {
  const partlyHit = new Set(partlyHitLines(file));
  if (partlyHit.size === 0) return [];
  const quoter = quoterFor(file, readShownSource(coverage.root, file.path, sourceEncoding), quote);
  return lineFacts(file)
    .filter(({ line }) => partlyHit.has(line))
    .flatMap(({ line, branches, conditions }) =>
      [
        ...missedBranches(nameBranches(branches, quoter), quoter),
        ...missedConditions(conditions, quoter),
      ].flatMap(({ words, span }) => {
        const place = (span && firstChanged(changed, span)) ?? firstChanged(changed, { line, endLine: line });
        return place === undefined ? [] : { path: file.path, line: place, words };
      }),
    )
    .sort((a, b) => a.line - b.line);
}

function neverCompiled(
  { path, functions }: UncompiledFile,
  changed: number[] | undefined,
  quote: Quoter["quote"],
): Remark[] {
  return functions.flatMap((fn) => {
    const line = firstChanged(changed, fn);
    return line === undefined ? [] : { path, line, words: `${quote(fn.name)} was never compiled` };
  });
}
