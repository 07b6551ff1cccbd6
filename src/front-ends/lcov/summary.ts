/** The figures in the layout of lcov 1.16, which the most scripts parse. Later releases add a dot and a line. */
import type { FileCoverage } from "../../coverage/model.js";
import { formatPercent, type Metric, type Tally, totalsOf } from "../../coverage/totals.js";
import { gateFailure, type GateKind } from "../../review/gates.js";
import { whyUnmeasured } from "../../review/unmeasured-kinds.js";
import { formatFixed } from "../common/printf.js";
import type { ToolCall } from "./call.js";

type LcovMetric = Exclude<Metric, "paths">;

const SINGULAR = { lines: "line", functions: "function", branches: "branch", conditions: "condition" };

/** What lcov prints. It names functions and branches even where they are turned off. */
export function summary({ settings }: ToolCall, files: readonly FileCoverage[]): string {
  const metrics: LcovMetric[] = ["lines", "functions", "branches"];
  if (settings.isOn("conditions")) metrics.push("conditions");
  return layOut("Summary coverage rate:", files, metrics, 1);
}

/** What genhtml prints. */
export function overallRate(call: ToolCall, files: readonly FileCoverage[]): string {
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

/**
 * The kinds of coverage that a call has turned on. As in lcov: lines always, functions unless they are turned off, and
 * the others on request.
 */
function metricsOf({ settings }: ToolCall): LcovMetric[] {
  const optional = ["functions", "branches", "conditions"] as const;
  return ["lines", ...optional.filter((metric) => settings.isOn(metric, metric === "functions"))];
}

/** The files with only what the real tool would have in them. */
export function withMetricsOf(call: ToolCall, files: readonly FileCoverage[]): FileCoverage[] {
  const metrics = metricsOf(call);
  const unwanted = {
    ...(!metrics.includes("functions") && { functions: [] }),
    ...(!metrics.includes("branches") && { branches: [] }),
    ...(!metrics.includes("conditions") && { conditions: [] }),
    ...(call.settings.isOn("forgetTestNames") && { tests: undefined }),
    paths: [],
  };
  return files.map((file) => ({ ...file, ...unwanted }));
}

/** Applies `--fail-under-lines` and `--fail-under-branches`, and gives the exit code. */
export function applyGates({ settings, host }: ToolCall, files: readonly FileCoverage[]): number {
  const leastLines = settings.number("leastLines") ?? 0;
  const leastBranches = settings.number("leastBranches") ?? 0;
  if (leastLines + leastBranches === 0) return 0;
  const { lines, branches } = totalsOf(files);
  const unjudged = (kind: GateKind): string | undefined => {
    const reason = whyUnmeasured(kind, files, { root: "/", files: [...files] }, () => false);
    return reason && `${kind} coverage cannot be judged: ${reason}`;
  };
  const failures = [
    leastLines > 0 && (gateFailure("line", lines, leastLines) ?? unjudged("line")),
    leastBranches > 0 && (gateFailure("branch", branches, leastBranches) ?? unjudged("branch")),
  ].filter((failure) => typeof failure === "string");
  failures.forEach((failure) => host.complain(failure));
  return failures.length > 0 ? 1 : 0;
}
