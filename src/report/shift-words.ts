/** Lost and gained coverage in words, as "`size != other` is no longer true in any test". */
import { counted } from "../base/words.js";
import { runsOf } from "../coverage/missing.js";
import { emptyFile, type FileCoverage } from "../coverage/model.js";
import type { BranchOutcome, ConditionOutcome, Review, Shift } from "../review/review.js";
import type { LineRange } from "../source/markers.js";
import type { Misses, Remark } from "./changed-misses.js";
import { nameBranches, type Quoter, quoterFor } from "./outcome-words.js";
import { readShownSource } from "./shown-source.js";

export type Direction = "lost" | "gained";

/** The runs of lines that shifted, and a sentence for each outcome that shifted on another line. */
export function shiftsOf(
  { coverage, comparison }: Review,
  direction: Direction,
  quote: Quoter["quote"],
): Misses {
  const files = new Map(coverage.files.map((file) => [file.path, file]));
  const shifts: Misses = { runs: new Map(), remarks: [] };
  for (const [path, shift] of comparison?.[direction] ?? []) {
    const file = files.get(path) ?? emptyFile(path);
    if (shift.lines.length > 0) shifts.runs.set(path, shiftedRuns(file, shift));
    const lines = new Set(shift.lines);
    const branches = shift.branches.filter(({ set }) => !lines.has(set.line));
    const conditions = shift.conditions.filter(({ condition }) => !lines.has(condition.line));
    if (branches.length + conditions.length === 0) continue;
    const quoter = quoterFor(file, readShownSource(coverage.root, path), quote);
    const remarks = [
      ...branches.map((one): Remark => ({
        path,
        line: one.set.line,
        words: branchShift(one, direction, quoter),
      })),
      ...conditions.map((one): Remark => ({
        path,
        line: one.condition.line,
        words: conditionShift(one, direction, quoter),
      })),
    ];
    // The instances of a template that are counted apart would each give the same sentence.
    const distinct = new Map(remarks.map((remark) => [`${remark.line} ${remark.words}`, remark]));
    for (const remark of [...distinct.values()].sort((a, b) => a.line - b.line)) shifts.remarks.push(remark);
  }
  return shifts;
}

/** As "3 lines and 1 outcome", or "nothing". */
export function shiftTotal(shifts: ReadonlyMap<string, Shift>): string {
  let [lines, outcomes] = [0, 0];
  for (const shift of shifts.values()) {
    lines += shift.lines.length;
    outcomes += shift.branches.length + shift.conditions.length;
  }
  const parts = [lines > 0 && counted(lines, "line"), outcomes > 0 && counted(outcomes, "outcome")];
  return parts.filter(Boolean).join(" and ") || "nothing";
}

function shiftedRuns(file: FileCoverage, { lines }: Shift): LineRange[] {
  const shifted = new Set(lines);
  const numbers = [...new Set([...file.lines.numbers, ...lines])].sort((a, b) => a - b);
  return runsOf(numbers, (i) => shifted.has(numbers[i]));
}

export function branchShift({ set, index }: BranchOutcome, direction: Direction, quoter: Quoter): string {
  const outcome = set.outcomes?.[index];
  const [piece] = outcome ? nameBranches([{ ...set, counts: [0], outcomes: [outcome] }], quoter).named : [];
  const position = `branch ${index + 1} of ${set.counts.length}`;
  const kind = outcome?.kind;
  const name = !piece ? position : kind === "macro" ? `${position} in ${piece.name}` : piece.name;
  const state = kind === "true" || kind === "false" ? kind : "taken";
  return direction === "lost"
    ? `${name} is no longer ${state} in any test`
    : `${name} is now ${state} in a test`;
}

export function conditionShift(
  { condition, term, value }: ConditionOutcome,
  direction: Direction,
  quoter: Quoter,
): string {
  const verb = direction === "lost" ? "no longer has" : "now has";
  return `${termName(condition, term, quoter)} ${verb} its ${value} case`;
}

/** A term of an MC/DC expression by its text, or else by its position. */
export function termName(
  { line, terms, coveredTrue }: ConditionOutcome["condition"],
  term: number,
  quoter: Quoter,
): string {
  const span = terms?.[term];
  if (!span || !quoter.source) return `condition ${term + 1} of ${coveredTrue.length}`;
  const set = {
    line,
    owner: "",
    block: 0,
    counts: [0],
    throws: [],
    outcomes: [{ ...span, kind: "true" as const }],
  };
  return nameBranches([set], quoter).named[0].name;
}
