// A function's prime paths with what gcov shows of them: each block's lines, and the arc that leaves it.
import type { FlowGraph } from "../../flow/graph.js";
import { GCC_PATH_LIMIT, primePaths } from "../../flow/prime-paths.js";
import { nextRun, runBlock, runLines, runSource } from "../../gcno/locations.js";
import type { PathStep, PrimePath, Source } from "./model.js";

/** Undefined if the paths are too long to list, or far more than the notes say, which only damage can cause. */
export function tracePaths(
  graph: FlowGraph,
  taken: bigint,
  sourceOf: (number: number) => Source,
): PrimePath[] | undefined {
  const locations = locationsByBlock(graph, sourceOf);
  // Paths share their steps: one for each arc, and one for each block as the end of a path.
  const ends = locations.map((here, block): PathStep => ({ block, locations: here, exitFlags: 0 }));
  const onward = ends.map(() => new Map<number, PathStep>());
  for (let arc = graph.arcCount - 1; arc >= 0; arc--) {
    onward[graph.from[arc]].set(graph.to[arc], { ...ends[graph.from[arc]], exitFlags: graph.flags[arc] });
  }
  const digits = taken.toString(2);
  // The build may have raised the limit, and there are more candidates than paths.
  const limit = Math.max(GCC_PATH_LIMIT, 4 * graph.fn.pathCount);
  return primePaths(graph, limit)?.map((path, number) => ({
    covered: digits[digits.length - 1 - number] === "1",
    steps: path.map((block, at) => onward[block].get(path[at + 1]) ?? ends[block]),
  }));
}

function locationsByBlock(graph: FlowGraph, sourceOf: (number: number) => Source): PathStep["locations"][] {
  const byBlock = Array.from({ length: graph.blockCount }, (): PathStep["locations"] => []);
  const { locations } = graph.tables;
  for (let run = graph.fn.locationsStart; run < graph.fn.locationsEnd; run = nextRun(locations, run)) {
    const lines = runLines(locations, run).sort((a, b) => a - b);
    if (lines.length > 0)
      byBlock[runBlock(locations, run)].push({ source: sourceOf(runSource(locations, run)), lines });
  }
  return byBlock;
}
