// A gap is one thing to test: a function that never ran, a run of missed lines in one that did, or a missed outcome on
// a line that ran.
import { compareText, countBelow } from "../base/lists.js";
import { covers } from "../coverage/exclude.js";
import { ascending } from "../coverage/merge.js";
import { neverRan } from "../coverage/missing.js";
import {
  emptyFile,
  type FileCoverage,
  type FunctionCoverage,
  type Span,
  type UncompiledFile,
} from "../coverage/model.js";
import { functionRanges } from "../coverage/parts.js";
import { asMissed } from "../coverage/uncompiled.js";
import type { LineRange } from "../source/markers.js";
import { firstChanged } from "./patch.js";
import { type BranchOutcome, type ConditionOutcome, OutcomeSet, type Review, type Shift } from "./review.js";

/** `new` is on a changed line, and `lost` is what the baseline had covered. */
export type Status = "new" | "lost" | "old";

/** A missed branch, a missed case of MC/DC, or both where one test would give both. */
export interface MissedOutcome {
  /** The line that it is counted on. */
  line: number;
  span: Span | undefined;
  branch?: BranchOutcome;
  condition?: ConditionOutcome;
}

export type Gap = { line: number; endLine: number; status: Status; owner: FunctionCoverage | undefined } & (
  | { kind: "function"; isCompiled: boolean }
  /** With a span, only that part of its lines never ran. */
  | { kind: "line"; span?: Span }
  | { kind: "branch" | "condition"; outcome: MissedOutcome }
);

/** The gaps of each file that has any, by path and line. With a diff or a baseline, old ones are left out. */
export function* gapsOf({
  coverage,
  changes,
  comparison,
}: Review): Generator<{ file: FileCoverage; gaps: Gap[] }> {
  const files = new Map(coverage.files.map((file) => [file.path, file]));
  const uncompiled = new Map(coverage.uncompiled?.map((entry) => [entry.path, entry]));
  const isReview = changes !== undefined || comparison !== undefined;
  const paths = isReview
    ? [...(changes?.keys() ?? []), ...(comparison?.lost.keys() ?? [])]
    : [...files.keys(), ...uncompiled.keys()];
  for (const path of [...new Set(paths)].sort(compareText)) {
    const file = files.get(path) ?? emptyFile(path);
    const all = gapsIn(file, uncompiled.get(path), changes?.get(path) ?? [], comparison?.lost.get(path));
    const gaps = all.filter(({ status }) => !isReview || status !== "old").sort((a, b) => a.line - b.line);
    if (gaps.length > 0) yield { file, gaps };
  }
}

/** What the gaps of one file are judged against. */
interface FileReview {
  file: FileCoverage;
  changed: readonly number[];
  lost: Shift | undefined;
  ranges: Map<FunctionCoverage, LineRange>;
  ownerOf: (line: number) => FunctionCoverage | undefined;
}

function gapsIn(
  file: FileCoverage,
  uncompiled: UncompiledFile | undefined,
  changed: readonly number[],
  lost: Shift | undefined,
): Gap[] {
  const ranges = functionRanges(file);
  const reviewed = { file, changed, lost, ranges, ownerOf: innermostFinder(ranges) };
  const functions = functionGaps(reviewed, uncompiled);
  const inFunctionGap = covers(functions.map(({ line, endLine }) => [line, endLine]));
  const outcomes = outcomeGaps(reviewed);
  // A missed part of a line is no gap of its own if the whole line is missed, or an outcome on it explains the miss.
  const explained = new Set([
    ...outcomes.map(({ line }) => line),
    ...file.lines.numbers.filter((_, i) => file.lines.counts[i] === 0),
  ]);
  const parts = (file.missedSpans ?? [])
    .filter(({ line }) => !explained.has(line) && !inFunctionGap(line))
    .map((span): Gap => {
      const { line, endLine } = span;
      return {
        kind: "line",
        line,
        endLine,
        span,
        status: statusOf(reviewed, [line, endLine], false),
        owner: reviewed.ownerOf(line),
      };
    });
  return [...functions, ...lineGaps(reviewed, inFunctionGap), ...parts, ...outcomes];
}

function statusOf({ changed }: FileReview, [line, endLine]: LineRange, isLost: boolean): Status {
  return firstChanged(changed, { line, endLine }) !== undefined ? "new" : isLost ? "lost" : "old";
}

function hasLostLine({ lost }: FileReview, [line, endLine]: LineRange): boolean {
  return firstChanged(lost?.lines ?? [], { line, endLine }) !== undefined;
}

/** A lambda within a function that never ran is part of that gap. */
function functionGaps(reviewed: FileReview, uncompiled: UncompiledFile | undefined): Gap[] {
  const { file, ranges } = reviewed;
  const lost = new Set(reviewed.lost?.functions);
  const absent = uncompiled ? asMissed(uncompiled).functions : [];
  const absentIds = new Set(absent.map(({ id }) => id));
  const inAbsent = covers(absent.map(({ line, endLine }) => [line, endLine]));
  const missed = [
    ...file.functions.filter(({ id, count }) => count === 0 && !absentIds.has(id)),
    ...absent,
    ...[...lost].filter((fn) => !ranges.has(fn) && !inAbsent(fn.line)),
  ];
  const gaps: Gap[] = [];
  for (const fn of missed.sort((a, b) => a.line - b.line || b.endLine - a.endLine)) {
    const [line, end] = ranges.get(fn) ?? [fn.line, Math.max(fn.line, fn.endLine)];
    const endLine = end === Infinity ? Math.max(line, file.lines.numbers.at(-1) ?? 0) : end;
    const outer = gaps.at(-1);
    if (outer && outer.line < line && endLine <= outer.endLine) continue;
    const status = statusOf(
      reviewed,
      [line, endLine],
      lost.has(fn) || hasLostLine(reviewed, [line, endLine]),
    );
    gaps.push({ kind: "function", line, endLine, status, owner: fn, isCompiled: ranges.has(fn) });
  }
  return gaps;
}

/** A gap for each run of missed lines. A run also ends where another function starts, or the status changes. */
function lineGaps(reviewed: FileReview, inFunctionGap: (line: number) => boolean): Gap[] {
  const { numbers, counts } = reviewed.file.lines;
  const ran = new Set(numbers.filter((_, i) => counts[i] > 0));
  const gaps: Gap[] = [];
  let run: Gap | undefined;
  for (const line of ascending(numbers.concat(reviewed.lost?.lines ?? []))) {
    if (ran.has(line) || inFunctionGap(line)) {
      run = undefined;
      continue;
    }
    const [status, owner] = [
      statusOf(reviewed, [line, line], hasLostLine(reviewed, [line, line])),
      reviewed.ownerOf(line),
    ];
    if (run?.status === status && run.owner === owner) run.endLine = line;
    else gaps.push((run = { kind: "line", line, endLine: line, status, owner }));
  }
  return gaps;
}

function outcomeGaps({ file, changed, lost, ownerOf }: FileReview): Gap[] {
  const isLost = lostOutcomeFinder(lost);
  const byId = new Map(file.functions.map((fn) => [fn.id, fn]));
  return missedOutcomes(file).flatMap((outcome): Gap | [] => {
    const { span, branch, condition } = outcome;
    const owner = byId.get(branch?.set.owner ?? condition!.condition.owner);
    // A lambda that never ran is one gap, though its line did run.
    if (owner?.count === 0) return [];
    const { line, endLine } = span ?? { line: outcome.line, endLine: outcome.line };
    const status = changedPlace(changed, outcome) !== undefined ? "new" : isLost(outcome) ? "lost" : "old";
    return {
      kind: condition ? "condition" : "branch",
      line,
      endLine,
      status,
      owner: owner ?? ownerOf(outcome.line),
      outcome,
    };
  });
}

/** The changed line that an outcome is on, if any. With no list of changes, every line counts as changed. */
export function changedPlace(
  changed: readonly number[] | undefined,
  { line, span }: MissedOutcome,
): number | undefined {
  return (span && firstChanged(changed, span)) ?? firstChanged(changed, { line, endLine: line });
}

export function lostOutcomeFinder(lost: Shift | undefined): (outcome: MissedOutcome) => boolean {
  const outcomes = new OutcomeSet([...(lost?.branches ?? []), ...(lost?.conditions ?? [])]);
  return ({ branch, condition }) => outcomes.has(branch) || outcomes.has(condition);
}

/** The missed outcomes of the lines that ran, in the order of the source. */
export function missedOutcomes({ lines, branches, conditions }: FileCoverage): MissedOutcome[] {
  const found: MissedOutcome[] = [];
  const byText = new Map<string, MissedOutcome>();
  for (const set of branches)
    set.counts.forEach((count, index) => {
      if (count || neverRan(lines, set.line)) return;
      const span = set.outcomes?.[index] ?? undefined;
      found.push({ line: set.line, span, branch: { set, index } });
      if (span) byText.set(`${span.line}:${span.column} ${span.kind}`, found.at(-1)!);
    });
  const partlyHit = new Set(found.map(({ line }) => line));
  for (const condition of conditions.filter(({ line }) => !neverRan(lines, line))) {
    const { line, terms, coveredTrue, coveredFalse } = condition;
    coveredTrue.forEach((_, term) => {
      const span = terms?.[term];
      for (const value of [true, false].filter((each) => !(each ? coveredTrue : coveredFalse)[term])) {
        const same = byText.get(`${span?.line}:${span?.column} ${value}`);
        // With one term, a case of MC/DC is the same as a branch, which is listed already.
        if (!span && coveredTrue.length === 1 && partlyHit.has(line)) continue;
        if (!same) found.push({ line, span, condition: { condition, term, value } });
        else if (coveredTrue.length > 1) same.condition = { condition, term, value };
      }
    });
  }
  const isFalse = ({ branch, condition }: MissedOutcome): number =>
    Number(condition ? !condition.value : branch!.set.outcomes?.[branch!.index]?.kind === "false");
  const last = { line: Infinity, column: 0 };
  return found.sort((a, b) => {
    const [one, other] = [a.span ?? last, b.span ?? last];
    return a.line - b.line || one.line - other.line || one.column - other.column || isFalse(a) - isFalse(b);
  });
}

/** Gives the function that holds a line, or the lambda within it. */
function innermostFinder(
  ranges: ReadonlyMap<FunctionCoverage, LineRange>,
): (line: number) => FunctionCoverage | undefined {
  const functions = [...ranges.keys()];
  const starts = functions.map(({ line }) => line);
  const endOf = (at: number): number => ranges.get(functions[at])![1];
  /** For each function, the position of the nearest before it that ends later. */
  const outer: number[] = [];
  const around = (at: number, line: number): number => {
    while (at >= 0 && endOf(at) < line) at = outer[at];
    return at;
  };
  functions.forEach((_, at) => outer.push(around(at - 1, endOf(at) + 1)));
  return (line) => functions[around(countBelow(starts, line + 1) - 1, line)];
}
