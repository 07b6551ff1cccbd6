/** Figures for the parts of a file, and sums of figures. */
import { countBelow } from "../base/lists.js";
import { coveredAmong, type FileCoverage, type FunctionCoverage } from "../coverage/model.js";
import { METRICS, type Tally, type Totals, totalsOf } from "../coverage/totals.js";
import type { LineRange } from "../source/markers.js";

export function sumOfTotals(parts: Iterable<Totals>): Totals {
  const sum = totalsOf([]);
  for (const part of parts) {
    for (const metric of METRICS) {
      sum[metric].covered += part[metric].covered;
      sum[metric].total += part[metric].total;
    }
  }
  return sum;
}

/** For each of a file's `lines`: how many branches it has, and how many of them were taken. */
export interface LineBranchTallies {
  totals: Int32Array;
  taken: Int32Array;
}

export function branchesByLine({ lines: { numbers }, branches }: FileCoverage): LineBranchTallies {
  const totals = new Int32Array(numbers.length);
  const taken = new Int32Array(numbers.length);
  for (let set = 0, at = 0; set < branches.length; set++) {
    const { line, counts } = branches[set];
    while (at < numbers.length && numbers[at] < line) at++;
    if (numbers[at] !== line) continue;
    totals[at] += counts.length;
    taken[at] += coveredAmong(counts);
  }
  return { totals, taken };
}

/**
 * Keeps running sums, so that a range of lines is tallied without going through it: thousands of functions may share
 * one.
 */
export class FunctionTallies {
  private readonly lines: readonly number[];
  /** At each position in `lines`, how many before it ran. The sums here end with that of all. */
  private readonly linesRun: Int32Array;
  /** The line of each set of branches. */
  private readonly setLines: Float64Array;
  private readonly branches: Int32Array;
  private readonly branchesTaken: Int32Array;
  /** How many branches each function has, by its id. */
  private readonly ownBranches = new Map<string, number>();

  constructor({ lines, branches: sets }: FileCoverage) {
    this.lines = lines.numbers;
    this.linesRun = sumsOfRun(lines.counts);
    this.setLines = new Float64Array(sets.length);
    this.branches = new Int32Array(sets.length + 1);
    this.branchesTaken = new Int32Array(sets.length + 1);
    const { setLines, branches, branchesTaken, ownBranches } = this;
    for (let i = 0, first = 0; i < sets.length; i++) {
      const { line, counts, owner } = sets[i];
      setLines[i] = line;
      branches[i + 1] = branches[i] + counts.length;
      branchesTaken[i + 1] = branchesTaken[i] + coveredAmong(counts);
      if (i + 1 < sets.length && sets[i + 1].owner === owner) continue;
      ownBranches.set(owner, (ownBranches.get(owner) ?? 0) + branches[i + 1] - branches[first]);
      first = i + 1;
    }
  }

  /** Whatever ran on the lines of a function that was never called, such as a lambda, belongs to another. */
  linesOf({ count }: FunctionCoverage, range: LineRange): Tally {
    const from = countBelow(this.lines, range[0]);
    const to = countBelow(this.lines, range[1] + 1);
    return { covered: count > 0 ? this.linesRun[to] - this.linesRun[from] : 0, total: to - from };
  }

  branchesOf({ id, count }: FunctionCoverage, range: LineRange): Tally {
    const from = countBelow(this.setLines, range[0]);
    const to = countBelow(this.setLines, range[1] + 1);
    const covered = this.branchesTaken[to] - this.branchesTaken[from];
    const total = this.branches[to] - this.branches[from];
    if (count > 0) return { covered, total };
    // Where the report names no owners, the branches on its lines that were not taken must do.
    return { covered: 0, total: this.ownBranches.get(id) ?? total - covered };
  }
}

function sumsOfRun(counts: readonly number[]): Int32Array {
  const sums = new Int32Array(counts.length + 1);
  for (let i = 0; i < counts.length; i++) sums[i + 1] = sums[i] + (counts[i] > 0 ? 1 : 0);
  return sums;
}
