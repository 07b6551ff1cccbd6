import type { NotesFunction } from "../gcno/notes.js";

/**
 * For each function, whether it is in a group: whether another starts on the same line of the same source.
 * `sources` is as for `LineTable.add`. Artificial functions are in no group.
 */
export function findGroups(functions: readonly NotesFunction[], sources: Int32Array): Uint8Array {
  const grouped = new Uint8Array(functions.length);
  const firstAt = new Map<number, number>();
  for (let i = 0; i < functions.length; i++) {
    const { artificial, source, startLine } = functions[i];
    if (artificial || sources[source] < 0) continue;
    const place = sources[source] * 2 ** 32 + startLine;
    const first = firstAt.get(place);
    if (first === undefined) firstAt.set(place, i);
    else grouped[first] = grouped[i] = 1;
  }
  return grouped;
}
