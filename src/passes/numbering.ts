// The `numbering` of a measured set of branches: what must agree before two sets are added by position.
import type { JudgedFunction } from "../branches/judged.js";
import { measuredNumbering } from "../coverage/numbering.js";
import { ARC_LISTED_FIRST } from "../flow/graph.js";

/** One compiler lists the branches of one text in one order, so long as it does not optimize. */
export function numberingOfCompiler({ plan }: JudgedFunction): number {
  return measuredNumbering(2 * plan.header.version.level + Number(plan.clang), false);
}

/**
 * For the first `size` of `arcs`. An optimizer turns tests round and empties arms, which moves a branch in the list.
 * Both show in the graph: in which arc is the true one, and in which lead straight to where the arms meet.
 */
export function numberingOf(fn: JudgedFunction, arcs: readonly number[], size = arcs.length): number {
  let hash = numberingOfCompiler(fn);
  if (fn.plan.isUnoptimized) return hash;
  const { flags, to, firstIn, nextIn } = fn.graph;
  for (let i = 0; i < size; i++) {
    const leadsToJoin = nextIn[firstIn[to[arcs[i]]]] >= 0;
    hash = Math.imul(hash, 0x01000193) ^ (flags[arcs[i]] & ARC_LISTED_FIRST) ^ Number(leadsToJoin);
  }
  return measuredNumbering(hash, true);
}

/** Likewise for all the ways out of a block. */
export function numberingOfBlock(fn: JudgedFunction, block: number): number {
  const { firstArc } = fn.graph;
  const arcs = Array.from({ length: firstArc[block + 1] - firstArc[block] }, (_, i) => firstArc[block] + i);
  return numberingOf(fn, arcs);
}
