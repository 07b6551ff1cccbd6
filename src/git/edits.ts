// Finds the edits between two texts, and takes edits back.
import library from "diff-sequences";
import { cached } from "../base/lists.js";
import type { Edit } from "./change.js";

/** The library is CommonJS with a default export, which some loaders unwrap and Node does not. */
const diffSequences = library.default ?? library;

/** The search takes time with the square of the number of edits. After so many steps, the rest counts as one edit. */
const MAX_STEPS = 1e8;

/** The positions in `a` and in `b` of each item of a longest common subsequence, ascending. */
export function commonItems(a: readonly string[], b: readonly string[]): [inA: number, inB: number][] {
  // An item that the other side lacks cannot be common. Without those, little is left of a text that was rewritten.
  const numbers = new Map<string, number>();
  const [aNumbers, bNumbers] = [a, b].map((items) =>
    items.map((item) => cached(numbers, item, () => numbers.size)),
  );
  const shared = (own: number[], others: Set<number>): number[] =>
    [...own.keys()].filter((i) => others.has(own[i]));
  const [aKept, bKept] = [shared(aNumbers, new Set(bNumbers)), shared(bNumbers, new Set(aNumbers))];
  const pairs: [number, number][] = [];
  const tooLong = new RangeError();
  let steps = 0;
  try {
    diffSequences(
      aKept.length,
      bKept.length,
      (i, j) => {
        if (++steps > MAX_STEPS) throw tooLong;
        return aNumbers[aKept[i]] === bNumbers[bKept[j]];
      },
      (length, i, j) => {
        for (let k = 0; k < length; k++) pairs.push([aKept[i + k], bKept[j + k]]);
      },
    );
  } catch (error) {
    if (error !== tooLong) throw error;
  }
  return pairs;
}

/** The edits that turn one list of lines into another. */
export function editsBetween(before: readonly string[], after: readonly string[]): Edit[] {
  const edits: Edit[] = [];
  let [oldFrom, newFrom] = [0, 0];
  for (const [oldAt, newAt] of [...commonItems(before, after), [before.length, after.length]]) {
    if (oldAt > oldFrom || newAt > newFrom) {
      const [removed, added] = [before.slice(oldFrom, oldAt), after.slice(newFrom, newAt)];
      edits.push({ oldLine: oldFrom + 1, removed, newLine: newFrom + 1, added });
    }
    [oldFrom, newFrom] = [oldAt + 1, newAt + 1];
  }
  return edits;
}

/**
 * Whether each line that the edits add stands at its place. Spaces are ignored, and so are lines with characters
 * beyond ASCII, which a diff may encode otherwise.
 */
export function holdsAdded(lines: readonly string[], edits: readonly Edit[]): boolean {
  const plain = (line: string): string => line.replace(/\s+/g, "");
  const fits = (line: string, own = ""): boolean => /[^\t -~]/.test(line + own) || plain(line) === plain(own);
  return edits.every(({ newLine, added }) => added.every((line, i) => fits(line, lines[newLine - 1 + i])));
}

/** The lines as they were before the edits. Undefined if these are not the lines that the edits gave. */
export function undone(lines: readonly string[], edits: readonly Edit[]): string[] | undefined {
  return holdsAdded(lines, edits) ? withoutEdits(lines, edits) : undefined;
}

/** As `undone`, for lines that are known to be those that the edits gave. */
export function withoutEdits(lines: readonly string[], edits: readonly Edit[]): string[] {
  let from = 0;
  const parts = edits.flatMap(({ newLine, added, removed }) => {
    const kept = lines.slice(from, newLine - 1);
    from = newLine - 1 + added.length;
    return [kept, removed];
  });
  return [...parts, lines.slice(from)].flat();
}
