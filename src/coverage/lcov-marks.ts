// The marks that tsgcov puts into an lcov file for genhtml's sake, and takes off again when it reads one.
// report/lcov-genhtml.ts says when genhtml needs them.

const FIRST_MOVED_BLOCK = 1_000_000_000;
const SETS_PER_LINE = 100;
/** Keeps block numbers below 2^31, which is as far as some readers count. */
const LINE_LIMIT = 10_000_000;

/** The block number for a set of branches that is listed on another line than its own. Undefined if none fits. */
export function movedBlock(line: number, block: number): number | undefined {
  return line < LINE_LIMIT && block < SETS_PER_LINE
    ? FIRST_MOVED_BLOCK + line * SETS_PER_LINE + block
    : undefined;
}

/** The true line and block of a `BRDA` record. */
export function unmovedBranch(line: number, block: number): { line: number; block: number } {
  const place = block - FIRST_MOVED_BLOCK;
  if (place < 0 || place >= LINE_LIMIT * SETS_PER_LINE) return { line, block };
  return { line: Math.floor(place / SETS_PER_LINE), block: place % SETS_PER_LINE };
}

/** genhtml guesses no end for a function whose name holds `{lambda(`. */
export const NO_END_MARK = " {lambda()}";

export function unmarkedName(name: string): string {
  return name.endsWith(NO_END_MARK) ? name.slice(0, -NO_END_MARK.length) : name;
}
