// The values of `BranchSet.numbering`. They are stored in JSON reports, so each keeps its meaning. The low two bits
// give the kind, and the whole fits in 30 bits, which V8 holds without a box.

/** A set that was joined by outcome from sets in several orders. Its own order is that of the source. */
export const MIXED_NUMBERING = 0;
/** LLVM's regions: term by term from left to right, true before false. */
export const LLVM_NUMBERING = 1;

const [REPORTED, UNOPTIMIZED, OPTIMIZED] = [1, 2, 3];

function numbering(hash: number, kind: number): number {
  return ((hash & 0xfffffff) << 2) | kind;
}

/** For branches from notes, where `hash` stands for the compiler and what it made of the line. */
export function measuredNumbering(hash: number, isOptimized: boolean): number {
  return numbering(hash, isOptimized ? OPTIMIZED : UNOPTIMIZED);
}

/** For a report that does not name its compiler, where `hash` stands for the lines that it lists. */
export function reportedNumbering(hash: number): number {
  return numbering(hash | 1, REPORTED);
}

/** How many marks there are. */
export const MARKS = 9000;
/**
 * The hash of GCC's unoptimized code, and of any code in a raw report, is the compiler's version, and is below this.
 */
const VERSION_HASHES = 2 ** 16;

/**
 * A mark is a short form of one of clang's numberings, which fits in the block numbers of an lcov file. Others have
 * none.
 */
export function markOf(value: number): number | undefined {
  const hash = value >> 2;
  if ((value & 3) === UNOPTIMIZED) return hash < VERSION_HASHES ? undefined : hash % MARKS;
  return isMarked(value) ? hash / 2 - 1 : undefined;
}

/** For branches that an lcov file has with a mark. The hash is even, where that of `reportedNumbering` is odd. */
export function markedNumbering(mark: number): number {
  return numbering(2 * (mark + 1), REPORTED);
}

export function isMarked(value: number): boolean {
  return (value & 7) === REPORTED && value !== LLVM_NUMBERING;
}

/** Whether the branches were read from notes, and are still in the order that gcov lists them. */
export function isInGcovOrder(value: number): boolean {
  return (value & 3) >= UNOPTIMIZED;
}

/** An optimizer merges and copies tests, so such branches may not be the written ones though they are as many. */
export function mayBeOptimized(value: number | undefined): boolean {
  return value !== undefined && (value & 3) === OPTIMIZED;
}

/** A hash of some numbers, in their order. */
export function hashOfLines(lines: readonly number[], first = 0, end = lines.length): number {
  let hash = 0;
  for (let at = first; at < end; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ lines[at], 0x2c1b3c6d);
  return hash >> 2;
}
