import { gateFailure } from "../../coverage/gates.js";
import { patchCoverage } from "../../coverage/patch.js";
import { type Metric, totalsOf } from "../../coverage/totals.js";
import type { Report } from "../../report/format.js";
import { warn } from "../print.js";
import type { ReportFlags } from "./flags.js";

/** A message for each gate that the report fails. */
export function failedGates({ coverage, changes }: Report, flags: ReportFlags): string[] {
  const gates: [string, Metric, number | undefined][] = [
    ["line", "lines", flags.failUnderLine],
    ["branch", "branches", flags.failUnderBranch],
    ["function", "functions", flags.failUnderFunction],
    ["condition", "conditions", flags.failUnderCondition],
    ["patch", "lines", flags.failUnderPatch],
  ];
  return gates.flatMap(([name, metric, least]) => {
    if (least === undefined) return [];
    const isPatch = name === "patch" && changes !== undefined;
    const tally = totalsOf((isPatch ? patchCoverage(coverage, changes) : coverage).files)[metric];
    if (tally.total === 0 && !isPatch) {
      warn(
        `--fail-under-${name} passes, as there are no ${metric}${name === "condition" ? "; build with -fcondition-coverage" : ""}`,
      );
    }
    return gateFailure(name, tally, least) ?? [];
  });
}
