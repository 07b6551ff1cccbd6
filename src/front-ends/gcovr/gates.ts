/** `--fail-under-line` and its siblings. */
import type { FileCoverage } from "../../coverage/model.js";
import { totalsOf } from "../../coverage/totals.js";
import { whyUnmeasured } from "../../review/unmeasured-kinds.js";
import type { Host } from "../common/host.js";
import type { Settings } from "../common/settings.js";
import { METRIC_NAMES, percentOf } from "./figures.js";
import type { GcovrSetting } from "./flags.js";

const GATES = [
  { setting: "leastLines", metric: "line", exitBit: 2 },
  { setting: "leastBranches", metric: "branch", exitBit: 4 },
  { setting: "leastConditions", metric: "condition", exitBit: 8 },
  { setting: "leastFunctions", metric: "function", exitBit: 16 },
] as const;

type Gate = (typeof GATES)[number] & { least: number; isBuild: boolean };

/** The gates that a call sets. */
export function planGates(settings: Settings<GcovrSetting>): Gate[] {
  return GATES.map((gate) => ({
    ...gate,
    least: settings.number(gate.setting) ?? 0,
    isBuild: !settings.isOn("tracefile"),
  })).filter(({ least }) => least > 0);
}

/** Names each gate that fails, in gcovr's words, and gives the sum of their bits as the exit code. */
export function applyGates(gates: readonly Gate[], files: readonly FileCoverage[], host: Host): number {
  if (gates.length === 0) return 0;
  const totals = totalsOf(files);
  let exitCode = 0;
  for (const { metric, least, exitBit, isBuild } of gates) {
    // That there are no lines is said once.
    if (totals.lines.total === 0 && exitCode !== 0) break;
    // A report without lines is one that lost them. A program may well have no branches.
    const percent = percentOf(totals[METRIC_NAMES[metric]]) ?? (metric === "line" ? 0 : 100);
    const reason =
      percent >= least && whyUnmeasured(metric, files, { root: "/", files: [...files] }, () => isBuild);
    if (percent >= least && !reason) continue;
    const minimum = Number.isInteger(least) ? least.toFixed(1) : least;
    const got = reason ? "no figure" : `${percent.toFixed(1)}%`;
    host.complain(
      `Failed minimum ${metric} coverage (got ${got}, minimum ${minimum}%)${reason ? `: ${reason}` : ""}`,
    );
    exitCode |= exitBit;
  }
  return exitCode;
}
