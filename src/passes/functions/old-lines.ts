import type { FunctionPass } from "../../branches/judged.js";
import type { FlowGraph } from "../../flow/graph.js";
import { ANCHORED, entriesStart, entryBlock, hasOldLines, LISTED, nextRow } from "../../flow/line-rows.js";
import { arcsInto, endsInCall, predecessorsOf, waysOut } from "../../flow/shape.js";
import { ENTRY_BLOCK } from "../../gcno/notes.js";
import type { FunctionFacts } from "../../measure/run.js";

/**
 * Up to GCC 7, a block that has no place in the source looks in the notes like one that stays on the line named
 * last. So `gcov -a` counts a function's exit on its first line, and the empty block after an `if` on the last line
 * of its body, which then seems to have run. This takes what enters such blocks off those lines' counts.
 */
export function placelessBlocks(): FunctionPass {
  return (fn) => {
    const { plan, graph } = fn;
    if (!hasOldLines(plan)) return;
    const strays: number[][] = [];
    for (let row = plan.rowsStart; row < plan.rowsEnd; row = nextRow(plan.rows, row))
      strays.push(strayArcs(graph, plan.rows.subarray(entriesStart(row), nextRow(plan.rows, row))));
    fn.instances = fn.instances.map((instance) => ({
      ...instance,
      facts: instance.facts && withoutArcs(instance.facts, strays),
    }));
  };
}

/** The arcs that enter a line from elsewhere, and from which control may leave it again without running any of it. */
function strayArcs(graph: FlowGraph, entries: Int32Array): number[] {
  const { firstArc, from, to, exit } = graph;
  const blocksWith = (flag: number): Set<number> =>
    new Set(entries.filter((entry) => entry & flag).map(entryBlock));
  const [anchored, listed] = [blocksWith(ANCHORED), blocksWith(LISTED)];
  const onLine = new Set([...anchored].filter((block) => listed.has(block) || testsOrCalls(graph, block)));
  // Where the first block goes on to a later line, only the exit counts the calls on the function's first line.
  if (!anchored.has(to[firstArc[ENTRY_BLOCK]]) && anchored.has(exit)) onLine.add(exit);
  for (const block of onLine)
    for (const before of predecessorsOf(graph, block)) if (anchored.has(before)) onLine.add(before);
  return [...anchored]
    .filter((block) => !onLine.has(block))
    .flatMap((block) => arcsInto(graph, block))
    .filter((arc) => !anchored.has(from[arc]));
}

/** Such a block holds a statement, and so has a line. */
function testsOrCalls(graph: FlowGraph, block: number): boolean {
  return waysOut(graph, block) > 1 || endsInCall(graph, block);
}

function withoutArcs(facts: FunctionFacts, arcsByRow: readonly number[][]): FunctionFacts {
  const lineCounts = facts.lineCounts.map((count, row) =>
    Math.max(
      0,
      arcsByRow[row].reduce((left, arc) => left - facts.arcCounts[arc], count),
    ),
  );
  return { ...facts, lineCounts };
}
