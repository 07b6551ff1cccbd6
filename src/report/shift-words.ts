/** Lost and gained coverage in words, as "`size != other` is no longer true in any test". */
import { ascending } from "../coverage/merge.js";
import { runsOf } from "../coverage/missing.js";
import { emptyFile, type FileCoverage } from "../coverage/model.js";
import type { BranchOutcome, ConditionOutcome, Review, Shift } from "../review/review.js";
import type { LineRange } from "../source/markers.js";
import { distinctRemarks, type Misses } from "./changed-misses.js";
import type { Presentation } from "./format.js";
import { branchName } from "./gap-words.js";
import { quoteOf, type Quoter, quoterFor } from "./outcome-words.js";
import { locate, readShownSource } from "./shown-source.js";

export type Direction = "lost" | "gained";

/** The runs of lines that shifted, and a sentence for each outcome that shifted on another line. */
export function shiftsOf(
  { coverage, comparison, sourceEncoding }: Review & Presentation,
  direction: Direction,
  quote: Quoter["quote"],
): Misses {
  const files = new Map(coverage.files.map((file) => [file.path, file]));
  const runs = new Map<string, LineRange[]>();
  const remarks = [...(comparison?.[direction] ?? [])].flatMap(([path, shift]) => {
    const file = files.get(path) ?? emptyFile(path);
    if (shift.lines.length > 0) runs.set(path, shiftedRuns(file, shift));
    const lines = new Set(shift.lines);
    const outcomes = outcomesOf(shift).filter(({ line }) => !lines.has(line));
    if (outcomes.length === 0) return [];
    const quoter = quoterFor(file, readShownSource(coverage, path, sourceEncoding), quote);
    return distinctRemarks(
      outcomes.map(({ line, outcome }) => ({ path, line, words: shiftWords(outcome, direction, quoter) })),
    );
  });
  return { runs, remarks };
}

function shiftedRuns(file: FileCoverage, { lines }: Shift): LineRange[] {
  const shifted = new Set(lines);
  const numbers = ascending(file.lines.numbers.concat(lines));
  return runsOf(numbers, (i) => shifted.has(numbers[i]));
}

/** A case of MC/DC that shifted with its branch is not told a second time. */
function outcomesOf({
  branches,
  conditions,
}: Shift): { line: number; outcome: BranchOutcome | ConditionOutcome }[] {
  const told = new Set(
    branches
      .map(({ set, index }) => set.outcomes?.[index])
      .map((outcome) => outcome && `${outcome.line}:${outcome.column} ${outcome.kind}`),
  );
  const cases = conditions.filter(
    ({ condition: { terms }, term, value }) =>
      !told.has(`${terms?.[term].line}:${terms?.[term].column} ${value}`),
  );
  return [
    ...branches.map((outcome) => ({ line: outcome.set.line, outcome })),
    ...cases.map((outcome) => ({ line: outcome.condition.line, outcome })),
  ];
}

export function shiftWords(
  outcome: BranchOutcome | ConditionOutcome,
  direction: Direction,
  quoter: Quoter,
): string {
  const isLost = direction === "lost";
  if ("condition" in outcome) {
    const { condition, term, value } = outcome;
    const extent = condition.terms && quoter.source && locate(quoter.source, condition.terms[term]);
    const name = extent
      ? quoteOf(extent, quoter)
      : `condition ${term + 1} of ${condition.coveredTrue.length}`;
    return `${name} ${isLost ? "no longer" : "now"} has its ${value} case`;
  }
  const { kind, when } = (!outcome.isStandIn && outcome.set.outcomes?.[outcome.index]) || {};
  const state = when ?? (kind === "true" || kind === "false" ? kind : "taken");
  const name = outcome.isStandIn ? "a branch" : branchName(outcome, quoter);
  return isLost ? `${name} is no longer ${state} in any test` : `${name} is now ${state} in a test`;
}
