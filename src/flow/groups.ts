import type { NotesFunction } from "../gcno/notes.js";
import { LineIndex } from "./line-index.js";

/** Reused from object to object. */
const starts = new LineIndex();

/**
 * For each function, whether it is in a group: whether another starts on the same line of the same source.
 * `sources` is as for `LineTable.add`. Artificial functions are in no group.
 */
export function findGroups(functions: readonly NotesFunction[], sources: Int32Array): Uint8Array {
  const grouped = new Uint8Array(functions.length);
  const firstAt: number[] = [];
  starts.clear();
  for (let i = 0; i < functions.length; i++) {
    const fn = functions[i];
    if (fn.artificial || sources[fn.source] < 0) continue;
    const slot = starts.slotOf(sources[fn.source], fn.startLine | 0);
    if (slot === firstAt.length) firstAt.push(i);
    else grouped[firstAt[slot]] = grouped[i] = 1;
  }
  return grouped;
}
