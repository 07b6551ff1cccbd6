/** The figures in the layout of lcov 1.16, which the most scripts parse. Later releases add a dot and a line. */
import type { FileCoverage } from "../../coverage/model.js";
import { formatPercent, type Tally, totalsOf } from "../../coverage/totals.js";
import { formatFixed } from "../front-end/printf.js";
import type { Call } from "./call.js";
import { type LcovMetric, metricsOf } from "./metrics.js";

const SINGULAR = { lines: "line", functions: "function", branches: "branch", conditions: "condition" };

/** What lcov prints. It names functions and branches even where they are turned off. */
export function summary({ settings }: Call, files: readonly FileCoverage[]): string {
  const metrics: LcovMetric[] = ["lines", "functions", "branches"];
  if (settings.isOn("conditions")) metrics.push("conditions");
  return layOut("Summary coverage rate:", files, metrics, 1);
}

/** What genhtml prints. */
export function overallRate(call: Call, files: readonly FileCoverage[]): string {
  const decimals = Math.trunc(call.settings.number("precision", 4) ?? 1);
  return layOut("Overall coverage rate:", files, metricsOf(call), decimals);
}

function layOut(
  heading: string,
  files: readonly FileCoverage[],
  metrics: readonly LcovMetric[],
  decimals: number,
): string {
  const totals = totalsOf(files);
  const rows = metrics.map((metric) => {
    const { covered, total } = totals[metric];
    const figures = `${rate(totals[metric], decimals)} (${covered} of ${total} ${total === 1 ? SINGULAR[metric] : metric})`;
    return `  ${metric.padEnd(11, ".")}: ${total > 0 ? figures : "no data found"}`;
  });
  return [heading, ...rows].join("\n");
}

/** `formatPercent`, but rounded as C's printf does, which takes 6.25 to 6.2. */
export function rate({ covered, total }: Tally, decimals: number): string {
  const ours = formatPercent({ covered, total }, decimals);
  const printed = `${formatFixed((covered * 100) / total, decimals)}%`;
  // Like tsgcov, lcov shows 0 only for none and 100 only for all.
  return total === 0 || parseFloat(printed) % 100 === 0 ? ours : printed;
}
