import { gateFailure } from "../../coverage/gates.js";
import type { FileCoverage } from "../../coverage/model.js";
import { totalsOf } from "../../coverage/totals.js";
import type { Call } from "./call.js";

/** Applies `--fail-under-lines` and `--fail-under-branches`, and gives the exit code. */
export function applyGates({ settings, host }: Call, files: readonly FileCoverage[]): number {
  const leastLines = settings.number("leastLines") ?? 0;
  const leastBranches = settings.number("leastBranches") ?? 0;
  if (leastLines + leastBranches === 0) return 0;
  const { lines, branches } = totalsOf(files);
  const failures = [
    leastLines > 0 && lines.total === 0
      ? "there are no lines to cover"
      : gateFailure("line", lines, leastLines),
    gateFailure("branch", branches, leastBranches),
  ].filter((failure) => failure !== undefined);
  if (leastBranches > 0 && branches.total === 0) host.warn("the gate for branches passes, as there are none");
  failures.forEach((failure) => host.complain(failure));
  return failures.length > 0 ? 1 : 0;
}
