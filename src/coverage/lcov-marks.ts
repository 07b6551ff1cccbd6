// The marks that tsgcov puts into an lcov file, and takes off again when it reads one. Some tell in which order
// a compiler listed its branches. The others are for genhtml's sake, and report/lcov-genhtml.ts says when it needs
// them.
import type { BranchSet } from "./model.js";
import { LLVM_NUMBERING, markOf, MARKS } from "./numbering.js";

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

/**
 * A source-based build has the same lines as GCC's, but its branches come in another order. So their blocks start
 * here, which keeps every tool from adding the two by position. Some readers reject a comment or an unknown record.
 */
const FIRST_LLVM_BLOCK = 70_000;
/** Likewise for the notes of clang, whose order also differs from release to release. Each mark has its own blocks. */
const FIRST_MARKED_BLOCK = 100_000;

/** The block number for a set that is at position `block` on its own line. */
export function writtenBlock({ numbering }: BranchSet, block: number): number {
  if (numbering === undefined || block >= SETS_PER_LINE) return block;
  if (numbering === LLVM_NUMBERING) return FIRST_LLVM_BLOCK + block;
  const mark = markOf(numbering);
  return mark === undefined ? block : FIRST_MARKED_BLOCK + mark * SETS_PER_LINE + block;
}

export function isLlvmBlock(block: number): boolean {
  return block >= FIRST_LLVM_BLOCK && block < FIRST_LLVM_BLOCK + SETS_PER_LINE;
}

/** The true line and block of a `BRDA` record, and its mark if it has one. */
export function unmarkedBranch(line: number, block: number): { line: number; block: number; mark?: number } {
  if (isLlvmBlock(block)) return { line, block: block - FIRST_LLVM_BLOCK };
  const mark = Math.floor((block - FIRST_MARKED_BLOCK) / SETS_PER_LINE);
  if (mark >= 0 && mark < MARKS) return { line, block: block % SETS_PER_LINE, mark };
  const place = block - FIRST_MOVED_BLOCK;
  if (place < 0 || place >= LINE_LIMIT * SETS_PER_LINE) return { line, block };
  return { line: Math.floor(place / SETS_PER_LINE), block: place % SETS_PER_LINE };
}

/** genhtml guesses no end for a function whose name holds `{lambda(`. */
export const NO_END_MARK = " {lambda()}";

export function unmarkedName(name: string): string {
  return name.endsWith(NO_END_MARK) ? name.slice(0, -NO_END_MARK.length) : name;
}
