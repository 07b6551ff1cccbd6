import { printable } from "../../base/words.js";
import type { Coverage } from "../../coverage/model.js";
import { type Totals, totalsOf } from "../../coverage/totals.js";
import type { Report } from "../../report/format.js";
import { GATED_METRICS, gateFailure, type GateKind, type Gates, isGateKind } from "../../review/gates.js";
import { patchCoverage } from "../../review/patch.js";
import { warn } from "../print.js";
import type { ReportFlags } from "./flags.js";

/** A message for each gate that the report fails. */
export function failedGates({ coverage, changes }: Report, flags: ReportFlags): string[] {
  const totals = totalsOf(coverage.files);
  const gates: Gates = {
    line: flags.failUnderLine,
    branch: flags.failUnderBranch,
    function: flags.failUnderFunction,
    condition: flags.failUnderCondition,
  };
  warnOfIdleGates(gates, totals, "--fail-under-");
  const failures = failuresOf(gates, totals);
  if (flags.failUnderPatch !== undefined && changes) {
    const { lines } = totalsOf(patchCoverage(coverage, changes).files);
    const failure = gateFailure("patch", lines, flags.failUnderPatch);
    if (failure) failures.push(failure);
  }
  if (!flags.failUnderFile) return failures;
  warnOfIdleGates(flags.failUnderFile, totals, "--fail-under-file ");
  return failures.concat(failedFiles(flags.failUnderFile, coverage));
}

function failedFiles(gates: Gates, { files }: Coverage): string[] {
  return files.flatMap((file) =>
    failuresOf(gates, totalsOf([file])).map((failure) => `${printable(file.path)}: ${failure}`),
  );
}

function failuresOf(gates: Gates, totals: Totals): string[] {
  return kindsIn(gates).flatMap((kind) => gateFailure(kind, totals[GATED_METRICS[kind]], gates[kind]!) ?? []);
}

/** A gate with nothing to judge passes, which its user should know. */
function warnOfIdleGates(gates: Gates, totals: Totals, flagPrefix: string): void {
  for (const kind of kindsIn(gates)) {
    const metric = GATED_METRICS[kind];
    const advice = kind === "condition" ? "; build with -fcondition-coverage" : "";
    if (totals[metric].total === 0) warn(`${flagPrefix}${kind} passes, as there are no ${metric}${advice}`);
  }
}

function kindsIn(gates: Gates): GateKind[] {
  return Object.keys(gates)
    .filter(isGateKind)
    .filter((kind) => gates[kind] !== undefined);
}
