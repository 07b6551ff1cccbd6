// The model's functions, sets of branches and conditions, from what the regions of a function were found to be.
import { cached } from "../../base/lists.js";
import type { Witness } from "../../branches/witness.js";
import {
  type Condition,
  type FileCoverage,
  modelCount,
  type Outcome,
  type Span,
} from "../../coverage/model.js";
import { LLVM_NUMBERING } from "../../coverage/numbering.js";
import {
  bodyOf,
  type CountedFunction,
  type RegionDecision,
  NEVER_FALSE,
  NEVER_TRUE,
  type Region,
} from "../../llvm/regions.js";
import type { Places } from "./places.js";

/** One way that a decision can go. */
export interface Way {
  path: string;
  /** The line of its term, of its `switch`, or of its macro's call. */
  line: number;
  outcome: Outcome | null;
  count: number;
  /** Whether the decision was made at all. */
  wasReached: boolean;
  /** The branch that it comes from: of several labels the last. For a handler, its body. */
  region: Region;
  /** Set where it does not count. */
  witness: Witness | undefined;
}

export function wayOf(
  path: string,
  line: number,
  outcome: Outcome | null,
  region: Region,
  side: boolean,
): Way {
  const wasReached = region.count > 0 || region.falseCount > 0;
  return {
    path,
    line,
    outcome,
    count: side ? region.count : region.falseCount,
    wasReached,
    region,
    witness: undefined,
  };
}

export function spanOf({ line, column, endLine, endColumn }: Span): Span {
  return { line, column, endLine, endColumn };
}

export function outcomeAt(kind: Outcome["kind"], { line, column, endLine, endColumn }: Span): Outcome {
  return { kind, line, column, endLine, endColumn };
}

/** The sides of a branch as the map has them, without those that can never be taken. */
export function plainWays(path: string, branch: Region, line: number): Way[] {
  const ways: Way[] = [];
  if (!(branch.never & NEVER_TRUE)) ways.push(wayOf(path, line, outcomeAt("true", branch), branch, true));
  if (!(branch.never & NEVER_FALSE)) ways.push(wayOf(path, line, outcomeAt("false", branch), branch, false));
  return ways;
}

/**
 * Sums the ways of a template's instances. A term may be a constant in some, so they are matched by place and not by
 * order.
 */
export function sumWays(lists: readonly Way[][]): Way[] {
  if (lists.length === 1) return lists[0];
  const sums = new Map<string, Way>();
  for (const ways of lists) {
    const seen = new Map<string, number>();
    for (const way of ways) {
      const { path, line, region, outcome } = way;
      const place = `${line} ${region.line} ${region.column} ${outcome?.column} ${outcome?.kind} ${path}`;
      seen.set(place, (seen.get(place) ?? 0) + 1);
      const sum = cached(sums, `${seen.get(place)} ${place}`, () => ({ ...way, count: 0 }));
      sum.count += way.count;
      sum.wasReached ||= way.wasReached;
    }
  }
  return [...sums.values()];
}

export function addFunction(
  file: FileCoverage,
  id: string,
  name: string,
  fn: CountedFunction,
  line: number,
): void {
  const count = modelCount(fn.regions[0].count);
  file.functions.push({
    id,
    name,
    line,
    endLine: Math.max(line, bodyOf(fn).endLine),
    count,
    instances: [{ name, count }],
  });
}

/** Adds one set for each line, in the order of the text. It sorts `ways`. */
export function addBranchSets(file: FileCoverage, owner: string, ways: Way[], namesOutcomes: boolean): void {
  ways.sort(
    (a, b) =>
      a.line - b.line ||
      (a.outcome && b.outcome ? a.outcome.line - b.outcome.line || a.outcome.column - b.outcome.column : 0),
  );
  for (let first = 0, end = 0; first < ways.length; first = end) {
    const { line } = ways[first];
    // From clang 20 a label does not say how often its switch went elsewhere.
    let wasSwitched = false;
    for (; end < ways.length && ways[end].line === line; end++)
      wasSwitched ||= ways[end].wasReached && isOfSwitch(ways[end]);
    const counts = new Array<number | null>(end - first);
    for (let i = 0; i < counts.length; i++) {
      const way = ways[first + i];
      counts[i] = way.wasReached || (wasSwitched && isOfSwitch(way)) ? modelCount(way.count) : null;
    }
    const [block, numbering] = [0, LLVM_NUMBERING];
    if (!namesOutcomes) file.branches.push({ line, owner, block, numbering, counts, throws: [] });
    else {
      const outcomes = ways.slice(first, end).map(({ outcome }) => outcome);
      file.branches.push({ line, owner, block, numbering, counts, throws: [], outcomes });
    }
  }
}

function isOfSwitch({ outcome }: Way): boolean {
  return outcome?.kind === "case" || outcome?.kind === "default";
}

type PlacedCondition = Omit<Condition, "owner" | "index">;

/** What the conditions of a function need to know of its text. */
interface Terms {
  ways: readonly Way[];
  /** The span that the branch of each written term has in the report. */
  terms: ReadonlyMap<Region, Span>;
  places: Places;
}

/** Without the decisions of assertions, and without constant terms, which cannot be shown to decide anything. */
export function writtenConditions(decisions: readonly RegionDecision[], written: Terms): PlacedCondition[] {
  const leftOut = new Set(
    written.ways.flatMap(({ region, witness }) => (witness && witness.kind !== "marker" ? region : [])),
  );
  return decisions.flatMap(({ region, terms, decidedTrue, decidedFalse }) => {
    const place = written.places.placeOf(region);
    if (place.file !== 0 || terms.some((term) => leftOut.has(term))) return [];
    const counts = (_: unknown, i: number): boolean => !terms[i]?.never;
    const spans = terms.filter(counts).map((term) => written.terms.get(term));
    const isNamed = spans.length > 0 && spans.every((span) => span !== undefined);
    const covered = { coveredTrue: decidedTrue.filter(counts), coveredFalse: decidedFalse.filter(counts) };
    return { line: place.line, ...covered, ...(isNamed && { terms: spans }) };
  });
}

export function addConditions(
  file: FileCoverage,
  owner: string,
  conditions: readonly PlacedCondition[],
): void {
  const onLine = new Map<number, number>();
  for (const condition of conditions) {
    if (condition.coveredTrue.length === 0) continue;
    const index = onLine.get(condition.line) ?? 0;
    onLine.set(condition.line, index + 1);
    file.conditions.push({ ...condition, owner, index });
  }
}
