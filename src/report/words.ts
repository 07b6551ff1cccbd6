import type { Metric, Tally } from "../coverage/totals.js";

export const METRIC_TITLES: Record<Metric, string> = {
  lines: "Lines",
  functions: "Functions",
  branches: "Branches",
  conditions: "Conditions",
  paths: "Paths",
};

/** As "1,234,567" in any locale. `toLocaleString` is too slow for a count on every line. */
export function grouped(count: number): string {
  return count < 1000 ? `${count}` : `${count}`.replace(/\B(?=(\d{3})+$)/g, ",");
}

export function fraction({ covered, total }: Tally): string {
  return `${grouped(covered)} / ${grouped(total)}`;
}

/** As "1 file" or "2 files". */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}
