// Puts back the arcs that clang leaves out of its notes. Each branch and line then gets the count that it certainly had,
// so where the notes cannot tell which of two ways was taken, both show as missed, with a warning.
import { firstLinesOf } from "../../branches/blocks.js";
import type { FunctionPass, JudgedFunction } from "../../branches/judged.js";
import { ARC_BRANCH } from "../../flow/graph.js";
import { entriesStart, entryBlock, nextRow } from "../../flow/line-rows.js";
import { lineCount } from "../../flow/lines.js";
import { type Bounds, boundsOf, findOrphans } from "../../flow/lost-arcs.js";
import type { FunctionFacts } from "../../measure/run.js";
import type { FunctionPassContext } from "../context.js";

/** The work grows with the square of the lost arcs, times all arcs. Beyond this, a function only gets the warning. */
const MOST_STEPS = 1e7;

export function lostArcs({ verdicts }: FunctionPassContext): FunctionPass {
  return (fn) => {
    const { plan, graph } = fn;
    const orphans = plan.clang ? findOrphans(graph) : undefined;
    if (!orphans?.size) return;
    const warn = (block: number): void =>
      verdicts.addMiscount(fn.path, { cause: "lost-arc", line: firstLinesOf(fn)[block] || plan.startLine });
    if (orphans.size ** 2 * graph.arcCount > MOST_STEPS) return warn(orphans.keys().next().value!);
    const counts = fn.instances.map(({ facts }) =>
      facts?.arcCounts.filter((_, arc) => graph.counter[arc] >= 0),
    );
    const lost = restoreArcs(fn, orphans);
    fn.instances = fn.instances.map(({ name, facts }, i) => {
      if (!facts) return { name, facts };
      const bounds = boundsOf(graph, new Set(lost.keys()), counts[i]!);
      const isOpen = (arc: number): boolean =>
        (graph.flags[arc] & ARC_BRANCH) !== 0 && bounds.least[arc] === 0 && bounds.most[arc] > 0;
      if (bounds.least.some((_, arc) => isOpen(arc)))
        warn([...lost].find(([arc]) => bounds.most[arc] > bounds.least[arc])?.[1] ?? 0);
      return { name, facts: factsWithin(fn, facts, bounds) };
    });
  };
}

/** Gives the function a plan in which each orphan's arc starts at its parent. Gives the orphan of each such arc. */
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
  return { ...facts, calls: leastOfBlocks[0], arcCounts: least, lineCounts };
}
