// Puts back the arcs that clang leaves out of its notes. Each branch and line then gets the count that it certainly had,
// so where the notes cannot tell which of two ways was taken, both show as missed, with a warning.
import { firstLinesOf } from "../../branches/blocks.js";
import type { FunctionPass, JudgedFunction } from "../../branches/judged.js";
import { ARC_BRANCH } from "../../flow/graph.js";
import { entriesStart, entryBlock, nextRow } from "../../flow/line-rows.js";
import { lineCount } from "../../flow/lines.js";
import { type Bounds, boundsOf, findOrphans } from "../../flow/lost-arcs.js";
import { ENTRY_BLOCK } from "../../gcno/notes.js";
import type { FunctionFacts } from "../../measure/run.js";
import type { FunctionPassContext } from "../context.js";

/** The work grows with the square of the lost arcs, times all arcs. Beyond this, a function only gets the warning. */
const MOST_STEPS = 1e7;

export function lostArcs({ verdicts }: FunctionPassContext): FunctionPass {
  return (fn) => {
    const { plan, graph } = fn;
    const orphans = plan.clang ? findOrphans(graph) : undefined;
    if (!orphans?.size) return;
    const firstLines = firstLinesOf(fn);
    const lineOf = (block: number): number => firstLines[block] || plan.startLine;
    if (orphans.size ** 2 * graph.arcCount > MOST_STEPS)
      return verdicts.addMiscount(fn.path, { cause: "lost-arc", line: lineOf(orphans.keys().next().value!) });
    const counts = fn.instances.map(({ facts }) =>
      facts?.arcCounts.filter((_, arc) => graph.counter[arc] >= 0),
    );
    const lost = restoreArcs(fn, orphans);
    fn.instances = fn.instances.map(({ name, facts }, i) => {
      if (!facts) return { name, facts };
      const bounds = boundsOf(graph, new Set(lost.keys()), counts[i]!);
      const { least, most } = bounds;
      const line = lineOf([...lost].find(([arc]) => most[arc] > least[arc])?.[1] ?? ENTRY_BLOCK);
      for (let arc = 0; arc < graph.arcCount; arc++)
        if (graph.flags[arc] & ARC_BRANCH && least[arc] === 0 && most[arc] > 0)
          (fn.uncertainMisses ??= new Map()).set(arc, lost.has(arc) ? lineOf(lost.get(arc)!) : line);
      return { name, facts: factsWithin(fn, facts, bounds) };
    });
  };
}

/** To be called after all passes: a branch that they have left out, as of the loop that destroys an array, needs no warning. */
export function warnOfUncertainMisses(fn: JudgedFunction, { verdicts }: FunctionPassContext): void {
  for (const [arc, line] of fn.uncertainMisses ?? [])
    if (!fn.branchesLeftOut?.[arc]) return verdicts.addMiscount(fn.path, { cause: "lost-arc", line });
}

/**
 * `orphans` are the blocks that clang left without an arc into them, each with the block that should lead there. This gives
 * the function a plan in which each orphan's own arc starts at that block. It returns the orphan of each such arc.
 */
function restoreArcs(fn: JudgedFunction, orphans: ReadonlyMap<number, number>): Map<number, number> {
  const { plan, graph } = fn;
  const arcs = plan.arcs.slice(plan.arcsStart, plan.arcsEnd);
  const targets = Array.from(orphans.keys(), (orphan) => graph.to[graph.firstArc[orphan]]);
  for (let at = 0; at < arcs.length; at += 3) arcs[at] = orphans.get(arcs[at]) ?? arcs[at];
  fn.plan = { ...plan, arcs, arcsStart: 0, arcsEnd: arcs.length };
  graph.load(fn.plan, fn.plan);
  return new Map(
    Array.from(orphans, ([orphan, parent], i) => [
      graph.to.indexOf(targets[i], graph.firstArc[parent]),
      orphan,
    ]),
  );
}

/** The facts with each count at the least that it certainly was. */
function factsWithin(
  { plan, graph }: JudgedFunction,
  facts: FunctionFacts,
  { least, leastOfBlocks }: Bounds,
): FunctionFacts {
  graph.arcCounts.set(least);
  graph.blockCounts.set(leastOfBlocks);
  const lineCounts: number[] = [];
  for (let { rows, rowsStart: row } = plan; row < plan.rowsEnd; row = nextRow(rows, row)) {
    // A block may be known to have run, though none of the arcs into it is.
    const entries = rows.subarray(entriesStart(row), nextRow(rows, row));
    lineCounts.push(
      entries.reduce(
        (most, entry) => Math.max(most, leastOfBlocks[entryBlock(entry)]),
        lineCount(graph, rows, row),
      ),
    );
  }
  graph.clearCounts();
  return { ...facts, calls: leastOfBlocks[ENTRY_BLOCK], arcCounts: least, lineCounts };
}
