import { countBits } from "../base/bits.js";
import { packedBranchesOf } from "./compact.js";
import { coveredAmong, type FileCoverage } from "./model.js";

export interface Tally {
  covered: number;
  total: number;
}

export const METRICS = ["lines", "functions", "branches", "conditions", "paths"] as const;
export type Metric = (typeof METRICS)[number];

/** Conditions count outcomes, two for each term, as gcov does. */
export type Totals = Record<Metric, Tally>;

export function totalsOf(files: readonly FileCoverage[]): Totals {
  const totals: Totals = {
    lines: { covered: 0, total: 0 },
    functions: { covered: 0, total: 0 },
    branches: { covered: 0, total: 0 },
    conditions: { covered: 0, total: 0 },
    paths: { covered: 0, total: 0 },
  };
  for (const file of files) {
    addCounts(totals.lines, file.lines.counts);
    for (const { count } of file.functions) add(totals.functions, Number(count > 0), 1);
    const packed = packedBranchesOf(file);
    if (packed) add(totals.branches, packed.covered, packed.total);
    else for (const { counts } of file.branches) addCounts(totals.branches, counts);
    for (const { coveredTrue, coveredFalse, unreachable = [] } of file.conditions) {
      const outcomes = [...coveredTrue, ...coveredFalse];
      add(
        totals.conditions,
        outcomes.filter(Boolean).length - unreachable.length,
        outcomes.length - unreachable.length,
      );
    }
    for (const { covered, total } of file.paths) add(totals.paths, countBits(covered), total);
  }
  return totals;
}

function add(tally: Tally, covered: number, total: number): void {
  tally.covered += covered;
  tally.total += total;
}

function addCounts(tally: Tally, counts: readonly (number | null)[]): void {
  add(tally, coveredAmong(counts), counts.length);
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
