import { joinComputedGotos } from "../../flow/computed-goto.js";
import type { FunctionFlow } from "../../flow/function-flow.js";
import { ARC_COMPUTED } from "../../flow/graph.js";
import { firstRunsOf, nextRun, runBlock, runLines, runSource } from "../../gcno/locations.js";

/** One function of a build, summed over the objects in which it has the same graph. */
export interface BuiltFunction {
  /** The assembler (mangled) name. */
  symbol: string;
  /** As in a report. */
  file: string;
  line: number;
  flow: FunctionFlow;
  /** Its part of `Notes.locations`. */
  locations: Int32Array;
  /** By the source numbers in `locations`: the path as in a report, or undefined outside the root. */
  sources: readonly (string | undefined)[];
  /** The notes files that hold it. */
  objects: string[];
}

export interface Place {
  file: string;
  line: number;
}

/** A function as it is analysed and drawn. */
export interface FunctionView {
  flow: FunctionFlow;
  /** The block that all its computed gotos pass through. */
  dispatcher: number | undefined;
  /** A block's lines under the root, in the order of its statements. */
  placesOf(block: number): Place[];
  /** Whether it has any line, under the root or not. */
  hasLines(block: number): boolean;
}

export function viewOf({ flow, locations, sources }: BuiltFunction): FunctionView {
  const firstRun = firstRunsOf(locations, flow.blockCount);
  const hasLines = (block: number): boolean => firstRun[block] >= 0;
  const placesOf = (block: number): Place[] => {
    const places: Place[] = [];
    for (
      let run = firstRun[block];
      run >= 0 && runBlock(locations, run) === block;
      run = nextRun(locations, run)
    ) {
      const file = sources[runSource(locations, run)];
      if (file !== undefined) for (const line of runLines(locations, run)) places.push({ file, line });
    }
    return places;
  };
  const joined = joinComputedGotos(flow, hasLines);
  return { flow: joined, dispatcher: joined.from[joined.flags.indexOf(ARC_COMPUTED)], placesOf, hasLines };
}
