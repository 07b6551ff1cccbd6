import type { BranchSet, Condition, FileCoverage, PathSet } from "../coverage/model.js";
import { functionRanges } from "../coverage/parts.js";

/** All that the model says about one line. */
export interface LineFacts {
  line: number;
  /** Undefined for an excluded line, and for one that only a branch, a condition or a path names. */
  count: number | undefined;
  excluded: boolean;
  branches: BranchSet[];
  conditions: Condition[];
  paths: PathSet[];
}

export type CountedLine = LineFacts & { count: number };

/** The lines that the model says anything about, ascending. */
export function lineFacts(file: FileCoverage): LineFacts[] {
  const byLine = new Map<number, LineFacts>();
  const at = (line: number): LineFacts => {
    let facts = byLine.get(line);
    if (!facts) {
      facts = { line, count: undefined, excluded: false, branches: [], conditions: [], paths: [] };
      byLine.set(line, facts);
    }
    return facts;
  };
  const { numbers, counts } = file.lines;
  for (let i = 0; i < numbers.length; i++) at(numbers[i]).count = counts[i];
  for (const line of file.excludedLines) at(line).excluded = true;
  for (const set of file.branches) at(set.line).branches.push(set);
  for (const one of file.conditions) at(one.line).conditions.push(one);
  for (const set of file.paths) at(set.line).paths.push(set);
  return [...byLine.values()].sort((a, b) => a.line - b.line);
}

export function isCounted(facts: LineFacts): facts is CountedLine {
  return facts.count !== undefined;
}

/** Each function's share of `lines`. */
export function linesByFunction<T extends LineFacts>(file: FileCoverage, lines: T[]): T[][] {
  let first = 0;
  return Array.from(functionRanges(file).values(), ([line, last]) => {
    while (first < lines.length && lines[first].line < line) first++;
    let end = first;
    while (end < lines.length && lines[end].line <= last) end++;
    return lines.slice(first, end);
  });
}
