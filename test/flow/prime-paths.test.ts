import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FlowGraph } from "../../src/flow/graph.js";
import { primePaths } from "../../src/flow/prime-paths.js";
import { ARC_FAKE, functionName } from "../../src/gcno/notes.js";
import { readNotes } from "../../src/gcno/read.js";
import { fixture, listFixtures } from "../support/fixtures.js";
import { earlyReturns, objectBytes } from "../support/synthetic.js";

function graphsOf({ notes: file }) {
  const notes = readNotes(readFileSync(file), file);
  return new Map(notes.functions.map((fn) => [functionName(notes, fn), new FlowGraph().load(notes, fn)]));
}

/** The definition, by brute force: every simple path or cycle that is part of no other. */
function byDefinition({ blockCount, arcCount, from, to, flags }) {
  const simple = Array.from({ length: blockCount }, (_, block) => [block]);
  for (const path of simple) {
    if (path.length > 1 && path[0] === path.at(-1)) continue;
    for (let arc = 0; arc < arcCount; arc++) {
      const leadsOn = from[arc] === path.at(-1) && !(flags[arc] & ARC_FAKE) && !path.includes(to[arc], 1);
      if (leadsOn) simple.push([...path, to[arc]]);
    }
  }
  const texts = simple.map((path) => ` ${path.join(" ")} `);
  return simple
    .filter((_, i) => !texts.some((text) => text !== texts[i] && text.includes(texts[i])))
    .map((path) => path.filter((block) => block > 1));
}

test.each(listFixtures().filter(({ program }) => program.endsWith("paths")))(
  "$name: each function has as many paths as the compiler counted",
  (build) => {
    for (const [name, graph] of graphsOf(build))
      expect(primePaths(graph), name).toHaveLength(graph.fn.pathCount);
  },
);

test.each(["mixed", "wide", "find"])("the paths of %s are those of the definition", (name) => {
  const graph = graphsOf(fixture("gcc-16", "paths")).get(name);
  expect(primePaths(graph).sort()).toEqual(byDefinition(graph).sort());
});

test("seven ifs in a row have 128 paths, and a lower limit gives up", () => {
  const graph = graphsOf(fixture("gcc-16", "paths")).get("bits");
  expect(primePaths(graph, 128)).toHaveLength(128);
  expect(primePaths(graph, 127)).toBeUndefined();
});

function graphOfReturns(size) {
  const notes = readNotes(objectBytes(earlyReturns(size)).notes, "generated.gcno");
  return new FlowGraph().load(notes, notes.functions[0]);
}

test("each of 1,000 early returns ends a path that passes all the tests before it", () => {
  const paths = primePaths(graphOfReturns(1000));
  expect(paths).toHaveLength(1001);
  expect(paths[2]).toEqual([2, 4, 6, 7, 2002]);
  expect(paths[1000]).toEqual(Array.from({ length: 1001 }, (_, i) => 2 + 2 * i));
});

test("paths that are few enough, but too long together, are given up", () => {
  expect(primePaths(graphOfReturns(8000))).toBeUndefined();
});
