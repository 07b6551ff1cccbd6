// `Notes.locations` is a flat table of runs. A run is the lines that one block has in one source, in the
// order that the compiler met them. It is known by its position, and only this file knows its layout.

const BLOCK = 0;
const SOURCE = 1;
const LINE_COUNT = 2;
const LINES = 3;

export function runBlock(locations: Int32Array, run: number): number {
  return locations[run + BLOCK] | 0;
}

export function runSource(locations: Int32Array, run: number): number {
  return locations[run + SOURCE] | 0;
}

/** The position of the run's first line. Its lines go on up to `nextRun`, and are signed words. */
export function linesStart(run: number): number {
  return (run + LINES) | 0;
}

export function nextRun(locations: Int32Array, run: number): number {
  return (run + LINES + (locations[run + LINE_COUNT] | 0)) | 0;
}

export function runLines(locations: Int32Array, run: number): number[] {
  return Array.from(locations.subarray(linesStart(run), nextRun(locations, run)), (line) => line >>> 0);
}

/** Fills in the head of a run whose lines have been written up to the position `end`. */
export function writeRun(
  locations: Int32Array,
  run: number,
  block: number,
  source: number,
  end: number,
): void {
  locations[run + BLOCK] = block;
  locations[run + SOURCE] = source;
  locations[run + LINE_COUNT] = end - run - LINES;
}

/** For each block of a function, the position of its first run, or -1. Its other runs follow that. */
export function firstRunsOf(locations: Int32Array, blockCount: number): number[] {
  const firstRuns = new Array<number>(blockCount).fill(-1);
  for (let run = 0; run < locations.length; run = nextRun(locations, run))
    if (firstRuns[runBlock(locations, run)] < 0) firstRuns[runBlock(locations, run)] = run;
  return firstRuns;
}
