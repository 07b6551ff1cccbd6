// The `numbering` of a measured set of branches: what must agree before two sets are added by position.
import type { JudgedFunction } from "../branches/judged.js";
import { measuredNumbering } from "../coverage/numbering.js";
import { ARC_LISTED_FIRST } from "../flow/graph.js";
import { waysOut } from "../flow/shape.js";

/** GCC lists the branches of one text in one order, so long as it does not optimize. */
export function numberingOfCompiler({ plan }: JudgedFunction): number {
  return measuredNumbering(2 * plan.header.version.level + Number(plan.clang), false);
}

/**
 * For the first `size` of `arcs`. gcov lists branches by the blocks that they lead to, so whatever moves a block moves
 * a branch. GCC's optimizer turns tests round and empties arms, which shows in which arc is the true one, and in which
 * lead straight to where the arms meet. clang keeps the written tests, but puts blocks of its own on some arcs, more of
 * them when it optimizes. Its notes do not say which arc is the true one, so there the whole graph must be as large.
 */
export function numberingOf(fn: JudgedFunction, arcs: readonly number[], size = arcs.length): number {
  const { clang, isUnoptimized, blockCount } = fn.plan;
  let hash = numberingOfCompiler(fn);
  if (isUnoptimized && !clang) return hash;
  const { flags, from, to, firstIn, nextIn } = fn.graph;
  if (clang) {
    hash = Math.imul(hash, 0x01000193) ^ blockCount;
    // clang 19 lists a block's arcs by how likely it guesses them to be, where clang 16 has them as they are written.
    const listed = arcs.slice(0, size);
    if (listed.some((arc, i) => i > 0 && from[arc] === from[listed[i - 1]] && to[arc] < to[listed[i - 1]]))
      for (const arc of listed) hash = Math.imul(hash, 0x01000193) ^ to[arc];
    return measuredNumbering(hash, false);
  }
  for (let i = 0; i < size; i++) {
    const arc = arcs[i];
    // The first arc of a switch does not tell the order of its others.
    const shape = waysOut(fn.graph, from[arc]) > 2 ? blockCount : Number(nextIn[firstIn[to[arc]]] >= 0);
    hash = Math.imul(hash, 0x01000193) ^ (flags[arc] & ARC_LISTED_FIRST) ^ (shape << 8);
  }
  return measuredNumbering(hash ^ (hash >>> 16), true);
}

/** As `numberingOf`, for all the ways out of a block. */
export function numberingOfBlock(fn: JudgedFunction, block: number): number {
  const { firstArc } = fn.graph;
  const arcs = Array.from({ length: firstArc[block + 1] - firstArc[block] }, (_, i) => firstArc[block] + i);
  return numberingOf(fn, arcs);
}
