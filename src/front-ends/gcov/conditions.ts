/** Condition coverage (MC/DC) as gcov counts and words it. */
import { countBits } from "../../base/bits.js";
import type { ConditionOutcomes } from "../../flow/outcomes.js";

export function outcomesCovered({ coveredTrue, coveredFalse }: ConditionOutcomes): number {
  return countBits(coveredTrue) + countBits(coveredFalse);
}

/** The numbers of the terms that are not in `covered`. */
export function missingTerms(terms: number, covered: bigint): number[] {
  return Array.from({ length: terms }, (_, term) => term).filter((term) => !((covered >> BigInt(term)) & 1n));
}

export function conditionRows(conditions: ConditionOutcomes): string {
  const { terms, coveredTrue, coveredFalse } = conditions;
  if (terms === 0) return "";
  const rows = missingTerms(terms, coveredTrue & coveredFalse).map((term) => {
    const bit = 1n << BigInt(term);
    const missing = coveredTrue & bit ? "false" : coveredFalse & bit ? "true" : "true false";
    return `condition ${String(term).padStart(2)} not covered (${missing})\n`;
  });
  return `condition outcomes covered ${outcomesCovered(conditions)}/${2 * terms}\n${rows.join("")}`;
}
