// Compares the counts of code that a baseline and a report both hold.
import { append, countBelow } from "../base/lists.js";
import { ascending } from "../coverage/merge.js";
import {
  type BranchSet,
  type FileCoverage,
  type FunctionCoverage,
  type Outcome,
  UNORDERED_BLOCK,
} from "../coverage/model.js";
import { functionRanges } from "../coverage/parts.js";
import { codeFinder } from "../coverage/uncompiled.js";
import type { LineRange } from "../source/markers.js";
import { type Alignment, UNCHANGED } from "./alignment.js";
import { type BranchOutcome, OutcomeSet, type Shift } from "./review.js";

/** What was lost and gained in one of today's files. The lists are in no order, and may repeat an item. */
export interface Shifts {
  lost: Shift;
  gained: Shift;
}

export function noShifts(): Shifts {
  const none = (): Shift => ({ lines: [], functions: [], branches: [], conditions: [] });
  return { lost: none(), gained: none() };
}

/** Adds what shifted in the code that `alignment` follows from `before` to `after`. */
export function addShifts(
  shifts: Shifts,
  before: FileCoverage,
  after: FileCoverage,
  alignment: Alignment,
): void {
  const pair = { before, after, alignment, shifts };
  compareLines(pair);
  compareFunctions(pair);
  compareBranches(pair);
  compareConditions(pair);
}

interface FilePair {
  before: FileCoverage;
  after: FileCoverage;
  alignment: Alignment;
  shifts: Shifts;
}

/** The list, lost or gained, for something that was or is covered. Undefined where its state has not changed. */
function shiftOf({ lost, gained }: Shifts, wasCovered: boolean, isCovered: boolean): Shift | undefined {
  return wasCovered === isCovered ? undefined : wasCovered ? lost : gained;
}

/**
 * A line that was split is lost only if none of its parts runs: in `if (n) return;` the last part may never have.
 * Likewise one that was joined to another gains nothing from that other's count.
 */
function compareLines({ before, after, alignment, shifts }: FilePair): void {
  const { numbers, counts } = after.lines;
  before.lines.numbers.forEach((line, i) => {
    const place = alignment.line(line);
    const at = place ? countBelow(numbers, place.first) : -1;
    if (!place || numbers[at] !== place.first) return;
    if (before.lines.counts[i] === 0) {
      if (place.isWhole && counts[at] > 0) shifts.gained.lines.push(place.first);
    } else if (!counts.slice(at, countBelow(numbers, place.last + 1)).some(Boolean))
      shifts.lost.lines.push(place.first);
  });
}

/**
 * When the last test of a template or an inline function goes, its code is no longer compiled. It is lost all the same.
 */
function compareFunctions({ before, after, alignment, shifts }: FilePair): void {
  const hasCode = codeFinder(after);
  const starting = new Map<string, FunctionCoverage[]>();
  for (const fn of after.functions)
    for (const key of [`${fn.line}`, `${fn.line} ${nameKey(fn)}`]) append(starting, key, fn);
  const { numbers, counts } = before.lines;
  /** Whether the lines in a range are still in the text, but not in the report. Adds those that had run as lost. */
  const hasVanished = ([first, last]: LineRange): boolean => {
    const from = countBelow(numbers, first);
    const places = numbers.slice(from, countBelow(numbers, last + 1)).map((line) => alignment.line(line));
    const followed = places.filter((place) => place !== undefined);
    if (followed.length === 0 || hasCode(followed[0].first, followed.at(-1)!.last)) return false;
    places.forEach((place, i) => place && counts[from + i] > 0 && shifts.lost.lines.push(place.first));
    return true;
  };
  if (!hasCode(1, Infinity)) hasVanished([1, Infinity]);
  for (const [fn, range] of functionRanges(before)) {
    const place = alignment.line(fn.line);
    const [alone, rival] = starting.get(`${place?.first}`) ?? [];
    const same = starting.get(`${place?.first} ${nameKey(fn)}`)?.[0] ?? (rival ? undefined : alone);
    if (same) shiftOf(shifts, fn.count > 0, same.count > 0)?.functions.push(same);
    else if (fn.count > 0 && hasVanished(range) && place)
      shifts.lost.functions.push({
        ...fn,
        count: 0,
        line: place.first,
        endLine: alignment.line(fn.endLine)?.last ?? 0,
      });
  }
}

/** A function's id without the line and column that a template's id ends in, so that it is known after a move. */
export function nameKey({ id }: FunctionCoverage): string {
  return id.replace(/@\d+:.*$/, "");
}

/**
 * Named branches are matched by their place in the text, wherever it has gone. On a line with unnamed ones, all go by
 * their order.
 */
function compareBranches({ before, after, alignment, shifts }: FilePair): void {
  if (alignment === UNCHANGED && takeSameBranches(before.branches, after.branches)) return;
  const [oldLines, newLines] = [outcomesByLine(before), outcomesByLine(after)];
  const nameOf = ({ set, index }: BranchOutcome): Outcome | null | undefined => set.outcomes?.[index];
  const keyOf = ({ kind, line, column, endLine, condition, when }: Outcome): string =>
    [kind, line, column, endLine, condition, when].join();
  const oldNamed = new Map<string, BranchOutcome[]>();
  for (const [line, earlier] of oldLines) {
    const place = alignment.line(line);
    const present = place?.isWhole && place.first === place.last ? newLines.get(place.first) : undefined;
    if (present && !(earlier.every(nameOf) && present.every(nameOf))) {
      compareOutcomes(shifts, earlier, present);
      newLines.delete(place!.first);
      continue;
    }
    for (const one of earlier) {
      const outcome = nameOf(one);
      const span = outcome && alignment.span(outcome);
      if (span) append(oldNamed, keyOf({ ...outcome, ...span }), one);
    }
  }
  const newNamed = new Map<string, BranchOutcome[]>();
  for (const one of [...newLines.values()].flat())
    if (nameOf(one)) append(newNamed, keyOf(nameOf(one)!), one);
  for (const [key, earlier] of oldNamed)
    if (newNamed.has(key)) compareOutcomes(shifts, earlier, newNamed.get(key)!);
}

/** A quick test that nothing shifted, which holds for most files of a large report. */
function takeSameBranches(before: readonly BranchSet[], after: readonly BranchSet[]): boolean {
  const isSame = (was: BranchSet, now: BranchSet): boolean =>
    was.line === now.line &&
    was.counts.length === now.counts.length &&
    was.counts.every((count, i) => {
      const [a, b] = [was.outcomes?.[i], now.outcomes?.[i]];
      // A set without names is compared by position in any case.
      const isSameOutcome =
        !a ||
        !b ||
        (a.kind === b.kind &&
          a.line === b.line &&
          a.column === b.column &&
          a.when === b.when &&
          a.condition === b.condition);
      return isSameOutcome && !count === !now.counts[i];
    });
  return before.length === after.length && before.every((set, i) => isSame(set, after[i]));
}

function outcomesByLine({ branches }: FileCoverage): Map<number, BranchOutcome[]> {
  const byLine = new Map<number, BranchOutcome[]>();
  for (const set of branches) set.counts.forEach((_, index) => append(byLine, set.line, { set, index }));
  return byLine;
}

/**
 * Two lists that stand for the same code. Where they cannot be paired, only their numbers of misses and hits are
 * compared.
 */
function compareOutcomes(shifts: Shifts, earlier: BranchOutcome[], present: BranchOutcome[]): void {
  const isTaken = ({ set, index }: BranchOutcome): boolean => Boolean(set.counts[index]);
  const isOrdered = ({ set }: BranchOutcome): boolean => set.block !== UNORDERED_BLOCK;
  const numberings = new Set([earlier[0], present[0]].flatMap(({ set }) => set.numbering ?? []));
  if (
    earlier.length === present.length &&
    numberings.size < 2 &&
    earlier.every(isOrdered) &&
    present.every(isOrdered)
  ) {
    present.forEach((one, i) => shiftOf(shifts, isTaken(earlier[i]), isTaken(one))?.branches.push(one));
    return;
  }
  const moreHits = present.filter(isTaken).length - earlier.filter(isTaken).length;
  const moreMisses = present.length - earlier.length - moreHits;
  if (moreHits * moreMisses >= 0) return;
  const candidates = present.filter((one) => isTaken(one) === moreHits > 0);
  const shifted = candidates.slice(0, Math.min(Math.abs(moreHits), Math.abs(moreMisses)));
  for (const one of shifted)
    shifts[moreHits > 0 ? "gained" : "lost"].branches.push(
      shifted.length < candidates.length ? { ...one, isStandIn: true } : one,
    );
}

function compareConditions({ before, after, alignment, shifts }: FilePair): void {
  const present = new Map<string, FileCoverage["conditions"]>();
  for (const condition of after.conditions) {
    const { line, index, terms } = condition;
    append(present, `${line} #${index}`, condition);
    if (terms) append(present, `${terms[0].line}:${terms[0].column}`, condition);
  }
  // Instances of a template that are counted apart have one key, and are paired in their order.
  const seen = new Map<string, number>();
  for (const { line, index, terms, coveredTrue, coveredFalse, unreachable } of before.conditions) {
    const spans = terms?.map((term) => alignment.span(term));
    const byText = spans?.every(Boolean) ? `${spans[0]!.line}:${spans[0]!.column}` : "";
    const key = present.has(byText) ? byText : `${alignment.line(line)?.first} #${index}`;
    seen.set(key, (seen.get(key) ?? -1) + 1);
    const condition = present.get(key)?.[seen.get(key)!];
    if (condition?.coveredTrue.length !== coveredTrue.length) continue;
    coveredTrue.forEach((_, term) => {
      // An outcome that is marked unreachable is stored as covered, though no test covers it.
      if (
        [unreachable, condition.unreachable]
          .flat()
          .some((outcome) => outcome !== undefined && outcome >> 1 === term)
      )
        return;
      shiftOf(shifts, coveredTrue[term], condition.coveredTrue[term])?.conditions.push({
        condition,
        term,
        value: true,
      });
      shiftOf(shifts, coveredFalse[term], condition.coveredFalse[term])?.conditions.push({
        condition,
        term,
        value: false,
      });
    });
  }
}

/** The shift in the order of its lines, with each item once. Undefined if it is empty. */
export function tidied({ lines, functions, branches, conditions }: Shift): Shift | undefined {
  const seen = new OutcomeSet();
  const shift = {
    lines: ascending(lines),
    functions: [...new Set(functions)].sort((a, b) => a.line - b.line),
    branches: branches.filter((one) => seen.add(one)).sort((a, b) => a.set.line - b.set.line),
    conditions: conditions.filter((one) => seen.add(one)).sort((a, b) => a.condition.line - b.condition.line),
  };
  return Object.values(shift).some(({ length }) => length > 0) ? shift : undefined;
}
