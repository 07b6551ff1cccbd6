/** Which kinds of coverage a call has turned on. */
import type { FileCoverage } from "../../coverage/model.js";
import type { Metric } from "../../coverage/totals.js";
import type { Call } from "./call.js";

export type LcovMetric = Exclude<Metric, "paths">;

/** As in lcov: lines always, functions unless they are turned off, and the others on request. */
export function metricsOf({ settings }: Call): LcovMetric[] {
  const optional = ["functions", "branches", "conditions"] as const;
  return ["lines", ...optional.filter((metric) => settings.isOn(metric, metric === "functions"))];
}

/** The files with only what the real tool would have in them. */
export function withMetricsOf(call: Call, files: readonly FileCoverage[]): FileCoverage[] {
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
