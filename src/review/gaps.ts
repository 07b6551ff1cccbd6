// A gap is one thing to test: a function that never ran, a run of missed lines in one that did, or a missed outcome on
// a line that ran.
import { append, compareText, countBelow } from "../base/lists.js";
import { covers } from "../coverage/exclude.js";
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
import type { BranchOutcome, ConditionOutcome, Review, Shift } from "./review.js";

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

function gapsIn(
  file: FileCoverage,
  uncompiled: UncompiledFile | undefined,
  changed: readonly number[],
  lost: Shift | undefined,
): Gap[] {
  const lostLines = lost?.lines ?? [];
  const statusOf = (line: number, endLine: number, isLost: boolean): Status =>
    firstChanged(changed, { line, endLine }) !== undefined ? "new" : isLost ? "lost" : "old";
  const ranges = functionRanges(file);
  const ownerOf = innermostFinder(ranges);

  // A lambda within a function that never ran is part of that gap.
  const gaps: Gap[] = [];
  const lostFunctions = new Set(lost?.functions);
  const absent = uncompiled ? asMissed(uncompiled).functions : [];
  const absentIds = new Set(absent.map(({ id }) => id));
  const inAbsent = covers(absent.map(({ line, endLine }) => [line, endLine]));
  const vanished = [...lostFunctions].filter((fn) => !ranges.has(fn) && !inAbsent(fn.line));
  const missed = [
    ...file.functions.filter(({ id, count }) => count === 0 && !absentIds.has(id)),
    ...absent,
    ...vanished,
  ];
  const missedRanges: LineRange[] = [];
  for (const fn of missed.sort((a, b) => a.line - b.line || b.endLine - a.endLine)) {
    const [line, end] = ranges.get(fn) ?? [fn.line, Math.max(fn.line, fn.endLine)];
    const endLine = end === Infinity ? Math.max(line, file.lines.numbers.at(-1) ?? 0) : end;
    const outer = missedRanges.at(-1);
    if (outer && outer[0] < line && endLine <= outer[1]) continue;
    missedRanges.push([line, endLine]);
    const isLost = lostFunctions.has(fn) || firstChanged(lostLines, { line, endLine }) !== undefined;
    const isCompiled = ranges.has(fn) && !absentIds.has(fn.id);
    gaps.push({
      kind: "function",
      line,
      endLine,
      status: statusOf(line, endLine, isLost),
      owner: fn,
      isCompiled,
    });
  }

  const inMissed = covers(missedRanges);
  const counts = new Map<number, number>(lostLines.map((line) => [line, 0]));
  file.lines.numbers.forEach((line, i) => counts.set(line, file.lines.counts[i]));
  let run: Gap | undefined;
  for (const line of [...counts.keys()].sort((a, b) => a - b)) {
    if (counts.get(line)! > 0 || inMissed(line)) {
      run = undefined;
      continue;
    }
    const [status, owner] = [
      statusOf(line, line, lostLines[countBelow(lostLines, line)] === line),
      ownerOf(line),
    ];
    if (run?.status === status && run.owner === owner) run.endLine = line;
    else gaps.push((run = { kind: "line", line, endLine: line, status, owner }));
  }
  for (const span of file.missedSpans ?? []) {
    const { line, endLine } = span;
    if (counts.get(line) && !inMissed(line))
      gaps.push({
        kind: "line",
        line,
        endLine,
        span,
        status: statusOf(line, endLine, false),
        owner: ownerOf(line),
      });
  }

  const isLost = lostOutcomeFinder(lost);
  const byId = new Map(file.functions.map((fn) => [fn.id, fn]));
  for (const outcome of missedOutcomes(file)) {
    const { span, branch, condition } = outcome;
    const owner = byId.get(branch?.set.owner ?? condition!.condition.owner) ?? ownerOf(outcome.line);
    if (owner?.count === 0 && branch?.set.owner) continue;
    const { line, endLine } = span ?? { line: outcome.line, endLine: outcome.line };
    const status = changedPlace(changed, outcome) === undefined ? (isLost(outcome) ? "lost" : "old") : "new";
    gaps.push({ kind: condition ? "condition" : "branch", line, endLine, status, owner, outcome });
  }
  return gaps;
}

/** The changed line that an outcome is on, if any. With no list of changes, every line counts as changed. */
export function changedPlace(
  changed: readonly number[] | undefined,
  { line, span }: MissedOutcome,
): number | undefined {
  return (span && firstChanged(changed, span)) ?? firstChanged(changed, { line, endLine: line });
}

export function lostOutcomeFinder(lost: Shift | undefined): (outcome: MissedOutcome) => boolean {
  const keys = new Map<object, string[]>();
  for (const { set, index } of lost?.branches ?? []) append(keys, set, `${index}`);
  for (const { condition, term, value } of lost?.conditions ?? [])
    append(keys, condition, `${term} ${value}`);
  return ({ branch, condition }) =>
    (!!branch && !!keys.get(branch.set)?.includes(`${branch.index}`)) ||
    (!!condition && !!keys.get(condition.condition)?.includes(`${condition.term} ${condition.value}`));
}

/** The missed outcomes of the lines that ran, in the order of the source. */
export function missedOutcomes({ lines, branches, conditions }: FileCoverage): MissedOutcome[] {
  const neverRan = (line: number): boolean => {
    const at = countBelow(lines.numbers, line);
    return lines.numbers[at] === line && lines.counts[at] === 0;
  };
  const found: MissedOutcome[] = [];
  const byText = new Map<string, MissedOutcome>();
  for (const set of branches)
    set.counts.forEach((count, index) => {
      if (count || neverRan(set.line)) return;
      const span = set.outcomes?.[index] ?? undefined;
      found.push({ line: set.line, span, branch: { set, index } });
      if (span) byText.set(`${span.line}:${span.column} ${span.kind}`, found.at(-1)!);
    });
  for (const condition of conditions.filter(({ line }) => !neverRan(line))) {
    const { line, terms, coveredTrue, coveredFalse } = condition;
    coveredTrue.forEach((_, term) => {
      const span = terms?.[term];
      for (const value of [true, false].filter((each) => !(each ? coveredTrue : coveredFalse)[term])) {
        const same = byText.get(`${span?.line}:${span?.column} ${value}`);
        if (!same) found.push({ line, span, condition: { condition, term, value } });
        // The case of a lone term is its branch, and nothing more.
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
