/** What a change leaves untested, as text, Markdown and GitHub's annotations list it. */
import { missedRuns } from "../coverage/missing.js";
import type { FileCoverage, UncompiledFile } from "../coverage/model.js";
import { changedPlace, lostOutcomeFinder, missedOutcomes } from "../review/gaps.js";
import { firstChanged } from "../review/patch.js";
import type { Review } from "../review/review.js";
import type { LineRange } from "../source/markers.js";
import type { Presentation } from "./format.js";
import { sharedMissWords } from "./gap-words.js";
import { type Quoter, quoterFor } from "./outcome-words.js";
import { readShownSource } from "./shown-source.js";

/** A sentence about a line. */
export interface LineRemark {
  path: string;
  line: number;
  words: string;
}

export interface Misses {
  /** The lines that never ran, by the path of each file that has any. */
  runs: Map<string, LineRange[]>;
  /** The outcomes that were missed on the other lines, and the functions that were never compiled. */
  remarks: LineRemark[];
}

/** The misses on changed lines. Without a diff, all but those that a baseline had covered, which are listed as lost. */
export function missesOf(report: Review & Presentation, quote: Quoter["quote"]): Misses {
  const { coverage, changes, comparison } = report;
  const isChanged = ({ path }: { path: string }): boolean => changes?.has(path) ?? true;
  const files = coverage.files.filter(isChanged);
  const runs = new Map<string, LineRange[]>();
  for (const { path, lines } of files) {
    const among = new Set(changes?.get(path) ?? lines.numbers);
    if (!changes) for (const line of comparison?.lost.get(path)?.lines ?? []) among.delete(line);
    const missed = missedRuns(lines, among);
    if (missed.length > 0) runs.set(path, missed);
  }
  const remarks = [
    ...files.flatMap((file) => outcomeRemarks(report, file, quote)),
    ...(coverage.uncompiled ?? [])
      .filter(isChanged)
      .flatMap((file) => neverCompiled(file, changes?.get(file.path), quote)),
  ];
  return { runs, remarks };
}

function outcomeRemarks(
  { coverage, changes, comparison, sourceEncoding }: Review & Presentation,
  file: FileCoverage,
  quote: Quoter["quote"],
): LineRemark[] {
  const { path } = file;
  const isLost = lostOutcomeFinder(changes ? undefined : comparison?.lost.get(path));
  const told = new Set<unknown>();
  const outcomes = missedOutcomes(file).flatMap((outcome) => {
    const line = changedPlace(changes?.get(path), outcome);
    if (line === undefined || isLost(outcome)) return [];
    // One sentence counts all the branches of a set that have no name.
    const subject = outcome.span ? outcome : (outcome.branch?.set ?? outcome);
    if (told.has(subject)) return [];
    told.add(subject);
    return { line, outcome };
  });
  if (outcomes.length === 0) return [];
  const quoter = quoterFor(file, readShownSource(coverage, path, sourceEncoding), quote);
  return distinctRemarks(
    outcomes.map(({ line, outcome }) => ({ path, line, words: sharedMissWords(outcome, quoter) })),
  );
}

/** The remarks on one file by line, each once. */
export function distinctRemarks(remarks: readonly LineRemark[]): LineRemark[] {
  const distinct = new Map(remarks.map((remark) => [`${remark.line} ${remark.words}`, remark]));
  return [...distinct.values()].sort((a, b) => a.line - b.line);
}

function neverCompiled(
  { path, functions }: UncompiledFile,
  changed: number[] | undefined,
  quote: Quoter["quote"],
): LineRemark[] {
  return functions.flatMap((fn) => {
    const line = firstChanged(changed, fn);
    return line === undefined ? [] : { path, line, words: `${quote(fn.name)} was never compiled` };
  });
}
