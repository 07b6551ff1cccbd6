import { countBits } from "../base/bits.js";
import type { FileCoverage } from "./model.js";

export interface Tally {
  covered: number;
  total: number;
}

export const METRICS = ["lines", "functions", "branches", "conditions", "paths"] as const;
export type Metric = (typeof METRICS)[number];

/** Conditions count outcomes, two for each term, as gcov does. */
export type Totals = Record<Metric, Tally>;

export function totalsOf(files: readonly FileCoverage[]): Totals {
  const [lines, functions, branches, conditions, paths] = METRICS.map((): Tally => ({
    covered: 0,
    total: 0,
  }));
  for (const file of files) {
    addAll(lines, file.lines.counts);
    addAll(
      functions,
      file.functions.map(({ count }) => count),
    );
    file.branches.forEach(({ counts }) => addAll(branches, counts));
    for (const condition of file.conditions) {
      addAll(conditions, [...condition.coveredTrue, ...condition.coveredFalse]);
    }
    for (const set of file.paths) {
      paths.total += set.total;
      paths.covered += countBits(set.covered);
    }
  }
  return { lines, functions, branches, conditions, paths };
}

function addAll(tally: Tally, outcomes: readonly (number | boolean | null)[]): void {
  tally.total += outcomes.length;
  for (let i = 0; i < outcomes.length; i++) if (outcomes[i]) tally.covered++;
}

/** Lines, functions and branches always; conditions and paths where the build measured them. */
export function metricsIn(totals: Totals): Metric[] {
  return METRICS.filter(
    (metric) => totals[metric].total > 0 || (metric !== "conditions" && metric !== "paths"),
  );
}

/** As "87.5%", or "-" with nothing to cover. It is never rounded to 100% or to 0%. */
export function formatPercent({ covered, total }: Tally, decimals = 1): string {
  if (total === 0) return "-";
  const step = 10 ** -decimals;
  const lowest = covered > 0 ? step : 0;
  const highest = covered < total ? 100 - step : 100;
  return `${Math.min(Math.max((100 * covered) / total, lowest), highest).toFixed(decimals)}%`;
}

export type Level = "low" | "medium" | "high";

/** The percentages at which a figure turns from low to medium, and from medium to high. */
export type ColorLimits = [medium: number, high: number];

export const DEFAULT_COLOR_LIMITS: ColorLimits = [75, 90];

export function levelOf(tally: Tally, [medium, high] = DEFAULT_COLOR_LIMITS): Level {
  if (reaches(tally, high)) return "high";
  return reaches(tally, medium) ? "medium" : "low";
}

/** Compares in whole millionths of a percent, so that a figure equal to `percent` cannot fall short by rounding. */
export function reaches({ covered, total }: Tally, percent: number): boolean {
  return BigInt(covered) * 100_000_000n >= BigInt(Math.round(percent * 1e6)) * BigInt(total);
}

export function isComplete(totals: Totals): boolean {
  return METRICS.every((metric) => totals[metric].covered === totals[metric].total);
}
