/** The figures in the layout of lcov 1.16, which the most scripts parse. Later releases add a dot and a line. */
import type { FileCoverage } from "../../coverage/model.js";
import { formatPercent, type Metric, type Tally, totalsOf } from "../../coverage/totals.js";
import { formatFixed } from "../front-end/printf.js";
import type { Call } from "./call.js";

const SINGULAR = { lines: "line", functions: "function", branches: "branch", conditions: "condition" };
type Shown = Exclude<Metric, "paths">;

/** What lcov prints. It names functions and branches even where they are turned off. */
export function summary({ settings }: Call, files: readonly FileCoverage[]): string {
  const metrics: Shown[] = ["lines", "functions", "branches"];
  if (settings.isOn("conditions")) metrics.push("conditions");
  return layOut("Summary coverage rate:", files, metrics, 1);
}

/** What genhtml prints. */
export function overallRate({ settings }: Call, files: readonly FileCoverage[]): string {
  const optional = (["functions", "branches", "conditions"] as const).filter((metric) =>
    settings.isOn(metric, metric === "functions"),
  );
  return layOut(
    "Overall coverage rate:",
    files,
    ["lines", ...optional],
    Math.trunc(settings.number("precision", 4) ?? 1),
  );
}

function layOut(
  heading: string,
  files: readonly FileCoverage[],
  metrics: readonly Shown[],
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
  // They also differ where printf would round to 0 or 100, and there lcov does as tsgcov does.
  return total === 0 || parseFloat(printed) % 100 === 0 ? ours : printed;
}
