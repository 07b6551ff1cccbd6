import { formatPercent, reaches, type Tally } from "../coverage/totals.js";

/** Why a figure fails a gate of `least` percent, or undefined if it passes. With nothing to cover, it passes. */
export function gateFailure(name: string, tally: Tally, least: number): string | undefined {
  if (reaches(tally, least)) return undefined;
  let decimals = 1;
  while (decimals < 8 && parseFloat(formatPercent(tally, decimals)) >= least) decimals++;
  return `${name} coverage is ${formatPercent(tally, decimals)} (${tally.covered} of ${tally.total}), below the gate of ${least}%`;
}

/** The metric that each kind of gate judges. */
export const GATED_METRICS = {
  line: "lines",
  branch: "branches",
  function: "functions",
  condition: "conditions",
} as const;

export type GateKind = keyof typeof GATED_METRICS;

/** The least percentage of each kind. */
export type Gates = Partial<Record<GateKind, number>>;

export function isGateKind(name: string): name is GateKind {
  return Object.hasOwn(GATED_METRICS, name);
}
