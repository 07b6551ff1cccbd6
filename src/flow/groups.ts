import type { FunctionBody } from "../gcno/notes.js";
import { LineIndex } from "./line-index.js";

/**
 * For each function, whether it is in a group: whether another starts on the same line of the same source.
 * gcov counts the lines within each member of a group apart. Artificial functions are in no group, and
 * neither is a gap in the list.
 */
export function findGroups(
  functions: readonly (FunctionBody | undefined)[],
  starts = new LineIndex(),
): Uint8Array {
  const grouped = new Uint8Array(functions.length);
  const firstAt: number[] = [];
  starts.clear();
  for (let i = 0; i < functions.length; i++) {
    const fn = functions[i];
    if (!fn || fn.artificial) continue;
    const slot = starts.slotOf(fn.source, fn.startLine);
    if (slot === firstAt.length) firstAt.push(i);
    else grouped[firstAt[slot]] = grouped[i] = 1;
  }
  return grouped;
}

/** Whether a line lies between the first and last line of a function. */
export function isWithinFunction(fn: FunctionBody, source: number, line: number): boolean {
  return source === fn.source && line >= fn.startLine && line <= fn.endLine;
}
