import { grouped, printable } from "../base/words.js";
import type { Metric, Tally } from "../coverage/totals.js";

export const METRIC_TITLES: Record<Metric, string> = {
  lines: "Lines",
  functions: "Functions",
  branches: "Branches",
  conditions: "Conditions",
  paths: "Paths",
};

export function fraction({ covered, total }: Tally): string {
  return `${grouped(covered)} / ${grouped(total)}`;
}

/** A piece of source within plain text. */
export function inBackticks(code: string): string {
  return `\`${printable(code)}\``;
}
