// The lines of a source as gcovr has them, each with its branches and conditions.
import { groupsByKey } from "../../base/lists.js";
import { ascending } from "../../coverage/merge.js";
import type { BranchSet, Condition, FileCoverage } from "../../coverage/model.js";

export interface GcovrLine {
  line: number;
  /** Undefined for a line that is excluded. */
  count: number | undefined;
  branches: readonly BranchSet[];
  conditions: readonly Condition[];
}

const NONE: readonly never[] = [];

/** The lines that hold code or are excluded, ascending. */
export function linesOf(file: FileCoverage): GcovrLine[] {
  const { numbers, counts } = file.lines;
  const [branches, conditions] = [byLine(file.branches), byLine(file.conditions)];
  const lines = file.excludedLines.length > 0 ? ascending(numbers.concat(file.excludedLines)) : numbers;
  let next = 0;
  return lines.map((line) => ({
    line,
    count: numbers[next] === line ? counts[next++] : undefined,
    branches: branches.get(line) ?? NONE,
    conditions: conditions.get(line) ?? NONE,
  }));
}

function byLine<Item extends { line: number }>(items: readonly Item[]): Map<number, Item[]> {
  return groupsByKey(items, ({ line }) => line);
}
