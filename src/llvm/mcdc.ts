// MC/DC. A decision is a graph whose nodes are its terms. A run sets one bit for each way through it that it takes.
import { append, countWhile } from "../base/lists.js";
import { DECISION, type RegionDecision, encloses, expansionsOf, type Region, TERM } from "./regions.js";

export interface Bitmap {
  bytes: Uint8Array;
  /** As `LlvmProfile.hasOldBitmaps`. */
  isOld: boolean;
}

/** By the id of a term, from 0: the term that follows when it is false and when it is true, or -1 at an end. */
type Graph = [whenFalse: number, whenTrue: number][];

/** One evaluation of a decision: the value of each term that it reached, in order. The last is also the result. */
type Evaluation = Map<number, number>;

/** A term's decision is looked for among so many that start before it. */
const NEAREST_DECISIONS = 256;

/** The decisions among a function's regions. One whose terms do not form a graph is left out. */
export function decisionsOf(regions: readonly Region[], bitmap: Bitmap | undefined): RegionDecision[] {
  if (!regions.some(({ kind }) => kind === DECISION)) return [];
  return [...termsByDecision(regions)].flatMap(([region, byId]): RegionDecision[] => {
    const terms = [...byId.values()];
    const graph: Graph = [];
    for (const [id, { mcdc }] of byId) graph[id] = [mcdc![2] - 1, mcdc![1] - 1];
    const order = terms.length === region.mcdc![1] ? orderOf(graph) : undefined;
    if (!order) return [];
    const ways = bitmap ? waysTaken(graph, order, region.mcdc![0], bitmap) : [];
    const deciding = ways.map((way) => decidingTerms(graph, order, way));
    const paired = pairedTerms(ways);
    // Regions within a macro do not lie in the order of evaluation, which is the order of the source.
    const ids = evaluationOrder(graph, order);
    const decided = (value: number): boolean[] =>
      ids.map((id) => ways.some((way, i) => way.get(id) === value && deciding[i].has(id)));
    return [
      {
        region,
        terms: ids.map((id) => byId.get(id)!),
        decidedTrue: decided(1),
        decidedFalse: decided(0),
        paired: ids.map((id) => paired.has(id)),
      },
    ];
  });
}

/** A term belongs to the innermost decision around it, or around its macro's call, that still lacks its id. */
function termsByDecision(regions: readonly Region[]): Map<Region, Map<number, Region>> {
  const expansions = expansionsOf(regions);
  const terms = new Map<Region, Map<number, Region>>();
  const byFile = new Map<number, Region[]>();
  for (const region of regions) {
    if (region.kind !== DECISION) continue;
    terms.set(region, new Map());
    append(byFile, region.file, region);
  }
  for (const term of regions) {
    if (term.kind !== TERM) continue;
    const id = term.mcdc![0] - 1;
    let owner: Region | undefined;
    for (let place: Region | undefined = term; place && !owner; place = expansions[place.file]) {
      const decisions = byFile.get(place.file) ?? [];
      const { line, column } = place;
      const started = countWhile(
        decisions.length,
        (i) => (decisions[i].line - line || decisions[i].column - column) <= 0,
      );
      for (const decision of decisions.slice(Math.max(0, started - NEAREST_DECISIONS), started)) {
        if (!encloses(decision, place) || id < 0 || id >= decision.mcdc![1] || terms.get(decision)!.has(id))
          continue;
        if (!owner || !encloses(decision, owner)) owner = decision;
      }
    }
    if (owner) terms.get(owner)!.set(id, term);
  }
  return terms;
}

/** The terms in the order in which LLVM numbers the ways: each as soon as all that lead to it have come. */
function orderOf(graph: Graph): number[] | undefined {
  const waiting = graph.map(() => 0);
  for (const next of graph.flat()) {
    if (next === 0 || next >= graph.length) return undefined;
    if (next > 0) waiting[next]++;
  }
  const order = [0];
  for (const id of order)
    for (const next of graph[id] ?? []) if (next > 0 && --waiting[next] === 0) order.push(next);
  return order.length === graph.length ? order : undefined;
}

/**
 * The terms in the order of the source. Each can lead to the next one, so the longest way to a term gives its position.
 */
function evaluationOrder(graph: Graph, order: readonly number[]): number[] {
  const depths = graph.map(() => 0);
  for (const id of order)
    for (const next of graph[id]) if (next > 0) depths[next] = Math.max(depths[next], depths[id] + 1);
  return order.toSorted((a, b) => depths[a] - depths[b]);
}

/** `place` is where the decision's bytes start in an old bitmap, and where its bits end in a new one. */
function waysTaken(
  graph: Graph,
  order: readonly number[],
  place: number,
  { bytes, isOld }: Bitmap,
): Evaluation[] {
  const { steps, total } = isOld
    ? { steps: graph.map((_, id) => [0, 2 ** id]), total: 2 ** graph.length }
    : numberWays(graph, order);
  const first = isOld ? 8 * place : place - total;
  if (first < 0 || first + total > 8 * bytes.length) return [];
  const ways: Evaluation[] = [];
  const follow = (id: number, bit: number, way: Evaluation): void => {
    graph[id].forEach((next, value) => {
      const sum = bit + steps[id][value];
      way.set(id, value);
      if (next >= 0) follow(next, sum, way);
      else if (bytes[sum >> 3] & (1 << (sum & 7))) ways.push(new Map(way));
    });
    way.delete(id);
  };
  follow(0, first, new Map());
  return ways;
}

/** The number of a way is the sum of the steps that it takes. Ends that more ways reach get the lower numbers. */
function numberWays(graph: Graph, order: readonly number[]): { steps: number[][]; total: number } {
  const steps = graph.map(() => [0, 0]);
  const waysTo = graph.map((_, id) => Number(id === 0));
  const ends: [id: number, value: number][] = [];
  for (const id of order) {
    graph[id].forEach((next, value) => {
      if (next < 0) return void ends.push([id, value]);
      steps[id][value] = waysTo[next];
      waysTo[next] += waysTo[id];
    });
  }
  let total = 0;
  for (const [id, value] of ends.sort(([a], [b]) => waysTo[b] - waysTo[a])) {
    steps[id][value] = total;
    total += waysTo[id];
  }
  return { steps, total };
}

/**
 * The terms that are not masked in an evaluation: with its other value alone, each could have led to the other result.
 */
function decidingTerms(graph: Graph, order: readonly number[], way: Evaluation): Set<number> {
  const result = [...way.values()].at(-1);
  const canDiffer: boolean[] = [];
  const leadsElsewhere = (id: number, value: number): boolean =>
    graph[id][value] < 0 ? value !== result : canDiffer[graph[id][value]];
  for (const id of order.toReversed())
    canDiffer[id] = way.has(id)
      ? leadsElsewhere(id, way.get(id)!)
      : leadsElsewhere(id, 0) || leadsElsewhere(id, 1);
  return new Set([...way].flatMap(([id, value]) => (leadsElsewhere(id, 1 - value) ? [id] : [])));
}

/** llvm-cov's rule: the terms for which two evaluations differed in that term alone, and in their result. */
function pairedTerms(ways: readonly Evaluation[]): Set<number> {
  const endingIn = (result: number): Evaluation[] =>
    ways.filter((way) => [...way.values()].at(-1) === result);
  const paired = new Set<number>();
  const failing = endingIn(0);
  for (const holding of endingIn(1)) {
    for (const other of failing) {
      const differing = [...holding].filter(([id, value]) => other.get(id) === 1 - value);
      if (differing.length === 1) paired.add(differing[0][0]);
    }
  }
  return paired;
}
