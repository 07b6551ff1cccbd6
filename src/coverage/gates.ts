import { formatPercent, reaches, type Tally } from "./totals.js";

/** Why a figure fails a gate of `least` percent, or undefined if it passes. With nothing to cover, it passes. */
export function gateFailure(name: string, tally: Tally, least: number): string | undefined {
  if (reaches(tally, least)) return undefined;
  let decimals = 1;
  while (decimals < 8 && parseFloat(formatPercent(tally, decimals)) >= least) decimals++;
  return `${name} coverage is ${formatPercent(tally, decimals)} (${tally.covered} of ${tally.total}), below the gate of ${least}%`;
}
