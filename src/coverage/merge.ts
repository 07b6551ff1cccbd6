import { compareText } from "../base/lists.js";
import {
  OUTCOME_KINDS,
  type BranchSet,
  type Condition,
  type Exclusion,
  type FileCoverage,
  type FunctionCoverage,
  type Instance,
  type LineCounts,
  type Outcome,
  type PathSet,
  type Span,
} from "./model.js";
import { mergeTests } from "./tests.js";

/**
 * Sums files of the same path, and sorts them by path. Associative and commutative, so the result is the
 * same however the work was split. The inputs are not changed.
 */
export function mergeFiles(files: readonly FileCoverage[]): FileCoverage[] {
  return combine(files, (a, b) => compareText(a.path, b.path), mergeFile);
}

function mergeFile(a: FileCoverage, b: FileCoverage): FileCoverage {
  return inOrder({
    path: a.path,
    digest: commonDigest(a.digest, b.digest),
    lines: mergeLines(a.lines, b.lines),
    functions: a.functions.concat(b.functions),
    branches: a.branches.concat(b.branches),
    spareBranches: both(a.spareBranches, b.spareBranches),
    conditions: a.conditions.concat(b.conditions),
    paths: a.paths.concat(b.paths),
    excludedLines: a.excludedLines.concat(b.excludedLines),
    tests: a.tests && b.tests ? mergeTests([a.tests, b.tests]) : (a.tests ?? b.tests),
    unmeasured: both(a.unmeasured, b.unmeasured),
    missedSpans: both(a.missedSpans, b.missedSpans),
    ranSpans: both(a.ranSpans, b.ranSpans),
    exclusions: both(a.exclusions, b.exclusions),
  });
}

/** Files of different texts are told apart before they are merged. The choice here only keeps order from showing. */
function commonDigest(a: string | undefined, b: string | undefined): string | undefined {
  return a === undefined || (b !== undefined && b < a) ? b : a;
}

function both<T>(a: T[] | undefined, b: T[] | undefined): T[] | undefined {
  return a && b ? a.concat(b) : (a ?? b);
}

/**
 * Brings a file whose `lines` and `tests` are in order to the model's form: each list sorted, and equal items summed.
 */
export function inOrder(file: FileCoverage): FileCoverage {
  const counted = new Set(file.excludedLines.length > 0 ? file.lines.numbers : []);
  const functions = combine(file.functions, (a, b) => compareText(a.id, b.id), mergeFunction);
  const ranSpans = distinctSpans(file.ranSpans);
  const missedSpans = withoutSpans(distinctSpans(file.missedSpans), ranSpans);
  return {
    path: file.path,
    ...(file.digest !== undefined && { digest: file.digest }),
    lines: file.lines,
    functions: functions.sort((a, b) => a.line - b.line || compareText(a.name, b.name)),
    branches: combine(file.branches, compareBranchSets, mergeBranchSet),
    ...(file.spareBranches?.length && {
      spareBranches: combine(file.spareBranches, compareBranchSets, mergeBranchSet),
    }),
    conditions: combine(file.conditions, compareConditions, mergeCondition),
    paths: combine(file.paths, comparePathSets, (a, b) => ({ ...a, covered: a.covered | b.covered })),
    excludedLines: ascending(file.excludedLines).filter((line) => !counted.has(line)),
    ...(file.tests && { tests: file.tests }),
    ...(file.unmeasured?.length && { unmeasured: distinctSpans(file.unmeasured) }),
    ...(missedSpans.length > 0 && { missedSpans }),
    ...(ranSpans.length > 0 && { ranSpans }),
    ...(file.exclusions?.length && {
      exclusions: combine(file.exclusions, compareExclusions, mergeExclusion),
    }),
  };
}

function distinctSpans(spans: readonly Span[] = []): Span[] {
  return combine(spans, compareSpans, (span) => span);
}

/** Both lists are sorted. */
function withoutSpans(spans: Span[], unwanted: readonly Span[]): Span[] {
  let next = 0;
  return spans.filter((span) => {
    while (next < unwanted.length && compareSpans(unwanted[next], span) < 0) next++;
    return next === unwanted.length || compareSpans(unwanted[next], span) > 0;
  });
}

function compareExclusions(a: Exclusion, b: Exclusion): number {
  return (
    a.line - b.line || a.endLine - b.endLine || compareText(a.kind, b.kind) || compareText(a.reason, b.reason)
  );
}

function mergeExclusion(a: Exclusion, b: Exclusion): Exclusion {
  return { ...a, ran: ascending(a.ran.concat(b.ran)) };
}

/** The file with each function changed, and those that then have the same `id` summed. */
export function withFunctions(
  file: FileCoverage,
  change: (fn: FunctionCoverage) => FunctionCoverage,
): FileCoverage {
  const functions = file.functions.map(change);
  return functions.every((fn, i) => fn === file.functions[i]) ? file : inOrder({ ...file, functions });
}

/** The file with new ids for some functions. What they own follows them, and those that then share an id are summed. */
export function withIds(file: FileCoverage, newIds: ReadonlyMap<string, string>): FileCoverage {
  if (newIds.size === 0) return file;
  const reown = <T extends { owner: string }>(item: T): T => ({
    ...item,
    owner: newIds.get(item.owner) ?? item.owner,
  });
  return inOrder({
    ...file,
    functions: file.functions.map((fn) => ({ ...fn, id: newIds.get(fn.id) ?? fn.id })),
    branches: file.branches.map(reown),
    spareBranches: file.spareBranches?.map(reown),
    conditions: file.conditions.map(reown),
    paths: file.paths.map(reown),
  });
}

/** Line counts from pairs in any order, in which a line may repeat. */
export function lineCountsOf(pairs: readonly (readonly [line: number, count: number])[]): LineCounts {
  const summed = combine(
    pairs,
    (a, b) => a[0] - b[0],
    (a, b) => [a[0], a[1] + b[1]] as const,
  );
  return { numbers: summed.map(([line]) => line), counts: summed.map(([, count]) => count) };
}

/** The distinct numbers, in order. */
export function ascending(numbers: readonly number[]): number[] {
  return combine(
    numbers,
    (a, b) => a - b,
    (a) => a,
  );
}

/** Sorts the items, and merges those that compare equal. */
function combine<T>(items: readonly T[], compare: (a: T, b: T) => number, merge: (a: T, b: T) => T): T[] {
  const sorted = items.toSorted(compare);
  let last = 0;
  for (let i = 1; i < sorted.length; i++) {
    if (compare(sorted[last], sorted[i]) === 0) sorted[last] = merge(sorted[last], sorted[i]);
    else sorted[++last] = sorted[i];
  }
  if (last + 1 < sorted.length) sorted.length = last + 1;
  return sorted;
}

function mergeLines(a: LineCounts, b: LineCounts): LineCounts {
  const merged: LineCounts = { numbers: [], counts: [] };
  for (let i = 0, j = 0; i < a.numbers.length || j < b.numbers.length;) {
    const inA = i < a.numbers.length ? a.numbers[i] : Infinity;
    const inB = j < b.numbers.length ? b.numbers[j] : Infinity;
    merged.numbers.push(Math.min(inA, inB));
    merged.counts.push((inA <= inB ? a.counts[i++] : 0) + (inB <= inA ? b.counts[j++] : 0));
  }
  return merged;
}

/** Sorted by name, with those of one name summed. */
export function mergeInstances(instances: readonly Instance[]): Instance[] {
  return combine(
    instances,
    (a, b) => compareText(a.name, b.name),
    (a, b) => ({ name: a.name, count: a.count + b.count }),
  );
}

function mergeFunction(a: FunctionCoverage, b: FunctionCoverage): FunctionCoverage {
  const instances = mergeInstances(a.instances.concat(b.instances));
  // Defined in both arms of an #ifdef, it is placed where it ran, so that a called function has a line that ran.
  const order = Number(b.count > 0) - Number(a.count > 0) || a.line - b.line || b.endLine - a.endLine;
  const { line, endLine } = order <= 0 ? a : b;
  return { id: a.id, name: instances[0].name, line, endLine, count: a.count + b.count, instances };
}

/** Sets are equal only in all but their counts. Whether any others are of the same branches is for `joinBranches`. */
function compareBranchSets(a: BranchSet, b: BranchSet): number {
  const order =
    a.line - b.line ||
    compareText(a.owner, b.owner) ||
    a.block - b.block ||
    a.counts.length - b.counts.length ||
    (a.numbering ?? -1) - (b.numbering ?? -1);
  return order || compareLists(a.counts.length, a.outcomes, b.outcomes, compareOutcomes);
}

/** Compares lists of one length, in which what is absent comes first. */
function compareLists<T>(
  length: number,
  a: readonly (T | null)[] | undefined,
  b: readonly (T | null)[] | undefined,
  compare: (a: T, b: T) => number,
): number {
  for (let i = 0; a !== b && i < length; i++) {
    const [left, right] = [a?.[i], b?.[i]];
    const order = left && right ? compare(left, right) : Number(Boolean(left)) - Number(Boolean(right));
    if (order !== 0) return order;
  }
  return 0;
}

/** The order of the source, with true before false. */
export function compareOutcomes(a: Outcome, b: Outcome): number {
  return (
    compareSpans(a, b) ||
    OUTCOME_KINDS.indexOf(a.kind) - OUTCOME_KINDS.indexOf(b.kind) ||
    compareText(a.condition ?? "", b.condition ?? "") ||
    Number(a.when === false) - Number(b.when === false)
  );
}

/** Adds by position. The result has the place and the numbering of `a`, and each name that either has. */
export function mergeBranchSet(a: BranchSet, b: BranchSet): BranchSet {
  const counts = a.counts.map((count, i) => addBranchCounts(count, b.counts[i]));
  const merged = { ...a, counts, throws: ascending(a.throws.concat(b.throws)) };
  if (b.outcomes) merged.outcomes = b.outcomes.map((outcome, i) => a.outcomes?.[i] ?? outcome);
  return merged;
}

export function compareSpans(a: Span, b: Span): number {
  return a.line - b.line || a.column - b.column || a.endLine - b.endLine || a.endColumn - b.endColumn;
}

export function addBranchCounts(a: number | null, b: number | null): number | null {
  return a === null ? b : a + (b ?? 0);
}

function compareConditions(a: Condition, b: Condition): number {
  return (
    a.line - b.line ||
    compareText(a.owner, b.owner) ||
    a.index - b.index ||
    a.coveredTrue.length - b.coveredTrue.length ||
    compareLists(a.coveredTrue.length, a.terms, b.terms, compareSpans)
  );
}

/** An outcome stays unreachable only if it is so in both. */
export function mergeCondition(a: Condition, b: Condition): Condition {
  const unreachable = a.unreachable?.filter((outcome) => b.unreachable?.includes(outcome)) ?? [];
  const covered = (list: "coveredTrue" | "coveredFalse"): boolean[] =>
    a[list].map((_, term) => {
      const outcome = 2 * term + Number(list === "coveredFalse");
      const covers = (each: Condition): boolean => each[list][term] && !each.unreachable?.includes(outcome);
      return covers(a) || covers(b) || unreachable.includes(outcome);
    });
  const terms = a.terms ?? b.terms;
  return {
    line: a.line,
    owner: a.owner,
    index: a.index,
    coveredTrue: covered("coveredTrue"),
    coveredFalse: covered("coveredFalse"),
    ...(terms && { terms }),
    ...(unreachable.length > 0 && { unreachable }),
  };
}

function comparePathSets(a: PathSet, b: PathSet): number {
  return (
    a.line - b.line || compareText(a.owner, b.owner) || a.cfgChecksum - b.cfgChecksum || a.total - b.total
  );
}
