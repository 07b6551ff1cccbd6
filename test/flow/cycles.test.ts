import fc from "fast-check";
import { expect, test } from "vitest";
import { searchCycles } from "../../src/flow/cycles.js";
import { FlowGraph } from "../../src/flow/graph.js";
import { latchFlow } from "../../src/flow/latch-flow.js";
import { readNotes } from "../../src/gcno/read.js";
import { loopsInALoop, objectBytes } from "../support/synthetic.js";

/** Each arc is `[from, to, count]`. */
function graphOf({ blockCount, arcs }) {
  const notes = readNotes(objectBytes({ blockCount, arcs, lineOf: () => 1 }).notes, "a.gcno");
  const graph = new FlowGraph().load(notes, notes.functions[0]);
  const counts = new Map(arcs.map(([from, to, count]) => [`${from} ${to}`, count]));
  for (let arc = 0; arc < graph.arcCount; arc++)
    graph.arcCounts[arc] = counts.get(`${graph.from[arc]} ${graph.to[arc]}`);
  return graph;
}

const SIZE = 8;
const block = fc.integer({ min: 2, max: SIZE + 1 });

/** The counts of a walk through random successors, which may have lost a count as in a race. */
const walked = fc
  .record({
    successors: fc.array(fc.tuple(block, block), { minLength: SIZE, maxLength: SIZE }),
    turns: fc.array(fc.nat(1), { minLength: 20, maxLength: 60 }),
    lost: fc.nat(200),
  })
  .map(({ successors, turns, lost }) => {
    const path = [0, 2];
    for (const turn of turns) path.push(successors[path.at(-1) - 2][turn]);
    path.push(1);
    const arcs = new Map();
    path.slice(1).forEach((to, step) => {
      const key = `${path[step]} ${to}`;
      arcs.set(key, [path[step], to, (arcs.get(key)?.[2] ?? 0) + Number(step !== lost)]);
    });
    return { blockCount: SIZE + 2, arcs: [...arcs.values()] };
  });

test("where the latches give a line's turns, gcov's search for cycles gives the same", () => {
  const line = fc.subarray([2, 3, 4, 5, 6, 7, 8, 9], { minLength: 5 });
  let looping = 0;
  for (const [fn, blocks] of fc.sample(fc.tuple(walked, line), { numRuns: 5000, seed: 1 })) {
    const graph = graphOf(fn);
    const turns = latchFlow(graph, blocks);
    if (turns === undefined) continue;
    expect(turns, JSON.stringify([fn.arcs, blocks])).toBe(searchCycles(graph, blocks));
    if (turns > 0) looping++;
  }
  expect(looping).toBeGreaterThan(1000);
});

test("loops side by side within another need no search", () => {
  const fn = loopsInALoop(50, { outerTurns: 3, innerTurns: 4 });
  const blocks = Array.from({ length: fn.blockCount - 3 }, (_, i) => i + 2);
  expect(latchFlow(graphOf(fn), blocks)).toBe(3 + 3 * 50 * 4);
});

test("a cycle with two ways in is left to the search", () => {
  // prettier-ignore
  const arcs = [[0, 2, 2], [2, 3, 1], [2, 4, 1], [3, 4, 5], [4, 3, 4], [4, 1, 2]];
  const graph = graphOf({ blockCount: 5, arcs });
  expect(latchFlow(graph, [2, 3, 4])).toBeUndefined();
  expect(searchCycles(graph, [2, 3, 4])).toBe(4);
});
