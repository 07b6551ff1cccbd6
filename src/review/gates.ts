// What a gate is. `failed-gates.ts` applies them to a report, and is not loaded where there are none.
import { formatPercent, reaches, type Tally } from "../coverage/totals.js";

/** The metric that each kind of gate judges. */
export const GATED_METRICS = {
  line: "lines",
  branch: "branches",
  function: "functions",
  condition: "conditions",
} as const;

export type GateKind = keyof typeof GATED_METRICS;

export const GATE_KINDS = Object.keys(GATED_METRICS) as GateKind[];

/** The least percentage of each kind. */
export type Gates = Partial<Record<GateKind, number>>;

/** Each option is the `report` flag of the same name. */
export interface GateOptions {
  failUnderLine?: number;
  failUnderBranch?: number;
  failUnderFunction?: number;
  failUnderCondition?: number;
  failUnderFile?: Gates;
  failUnderPath?: { glob: string; gates: Gates }[];
  /** It needs a review with a diff. */
  failUnderPatch?: Gates;
  /** It needs a review with a baseline. */
  maxLost?: number;
}

export function hasGates(options: GateOptions): boolean {
  return options.maxLost !== undefined || Object.keys(options).some((name) => name.startsWith("failUnder"));
}

/** Why a figure fails a gate of `least` percent, or undefined if it passes. With nothing to cover, it passes. */
export function gateFailure(name: string, tally: Tally, least: number): string | undefined {
  if (reaches(tally, least)) return undefined;
  let decimals = 1;
  while (decimals < 8 && parseFloat(formatPercent(tally, decimals)) >= least) decimals++;
  return `${name} coverage is ${formatPercent(tally, decimals)} (${tally.covered} of ${tally.total}), below the gate of ${least}%`;
}
