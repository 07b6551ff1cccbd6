import { countBelow } from "../base/lists.js";
import type { LineRange } from "../source/markers.js";
import { ascending } from "./merge.js";
import type { BranchSet, Condition, FileCoverage, LineCounts } from "./model.js";

/**
 * The unbroken runs of the lines of code that `belongs` accepts, by their position in `numbers`. A line that holds
 * no code does not break a run.
 */
export function runsOf(numbers: readonly number[], belongs: (index: number) => boolean): LineRange[] {
  const runs: LineRange[] = [];
  for (let i = 0; i < numbers.length; i++) {
    if (!belongs(i)) continue;
    const first = i;
    while (i + 1 < numbers.length && belongs(i + 1)) i++;
    runs.push([numbers[first], numbers[i]]);
  }
  return runs;
}

/** The lines that never ran; with `among`, only those of these lines. */
export function missedRuns({ numbers, counts }: LineCounts, among?: ReadonlySet<number>): LineRange[] {
  return runsOf(numbers, (i) => counts[i] === 0 && (among?.has(numbers[i]) ?? true));
}

/** As "3" or "7-12". */
export function rangeText([first, last]: LineRange): string {
  return first === last ? `${first}` : `${first}-${last}`;
}

export function lacksBranch({ counts }: BranchSet): boolean {
  for (let i = 0; i < counts.length; i++) if (!counts[i]) return true;
  return false;
}

export function lacksCase({ coveredTrue, coveredFalse }: Condition): boolean {
  return coveredTrue.includes(false) || coveredFalse.includes(false);
}

/** False also for a line that has no count. */
export function neverRan({ numbers, counts }: LineCounts, line: number): boolean {
  const at = countBelow(numbers, line);
  return numbers[at] === line && counts[at] === 0;
}

/** The lines that lack a branch or a case of a condition, other than those that never ran, ascending. */
export function partlyHitLines({ lines, branches, conditions }: FileCoverage): number[] {
  const found: number[] = [];
  for (const set of branches) if (lacksBranch(set) && !neverRan(lines, set.line)) found.push(set.line);
  for (const one of conditions) if (lacksCase(one) && !neverRan(lines, one.line)) found.push(one.line);
  return ascending(found);
}
