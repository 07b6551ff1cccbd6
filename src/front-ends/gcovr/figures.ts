/** gcovr's rounding, and the order of its rows. */
import { compareText } from "../../base/lists.js";
import type { FileCoverage } from "../../coverage/model.js";
import { type Tally, totalsOf } from "../../coverage/totals.js";
import { formatFixed } from "../common/printf.js";

/** The metrics that gcovr knows, by the names in its flags and its JSON summary. */
export const METRIC_NAMES = {
  line: "lines",
  function: "functions",
  branch: "branches",
  condition: "conditions",
} as const;
export type MetricName = keyof typeof METRIC_NAMES;

/** To one decimal, and 100 only for all. Undefined with nothing to cover. The gates compare this figure too. */
export function percentOf({ covered, total }: Tally): number | undefined {
  if (total === 0) return undefined;
  return covered === total ? 100 : Math.min(99.9, Number(formatFixed((covered / total) * 100, 1)));
}

/** Each metric's name and totals. Conditions are there only where the build measured them. */
export function talliesOf(files: readonly FileCoverage[]): [MetricName, Tally][] {
  const totals = totalsOf(files);
  return (Object.keys(METRIC_NAMES) as MetricName[])
    .map((name): [MetricName, Tally] => [name, totals[METRIC_NAMES[name]]])
    .filter(([name, { total }]) => name !== "condition" || total > 0);
}

export const SORT_KEYS = {
  filename: () => 0,
  "uncovered-number": ({ covered, total }: Tally) => total - covered,
  // A file with nothing to cover comes after those that are fully covered.
  "uncovered-percent": ({ covered, total }: Tally) => (total > 0 ? covered / total : 2),
};

export interface Order {
  key: keyof typeof SORT_KEYS;
  metric: MetricName;
  isReversed: boolean;
}

export function sorted(files: readonly FileCoverage[], { key, metric, isReversed }: Order): FileCoverage[] {
  const sign = isReversed ? -1 : 1;
  return files
    .map((file) => ({
      file,
      rank: SORT_KEYS[key](totalsOf([file])[METRIC_NAMES[metric]]),
      // Letter case does not matter, and a number comes before a larger one and before any letter or sign.
      name: file.path.toLowerCase().replace(/\d+/g, (digits) => `\0${digits.padStart(20, "0")}`),
    }))
    .sort((a, b) => sign * (a.rank - b.rank) || (key === "filename" ? sign : 1) * compareText(a.name, b.name))
    .map(({ file }) => file);
}
