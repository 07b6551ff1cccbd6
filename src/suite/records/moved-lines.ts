// A record numbers the lines of a source as they were when its test ran. This follows them through later edits.
import { editsBetween } from "../../git/edits.js";
import { isFile, readBytes } from "../../io/read.js";
import { decodeText } from "../../io/text.js";
import { hashOf, type RecordStore } from "./store.js";

/**
 * For each line of the version of a source with this hash, its number in the source as it is now, or 0 if it is gone.
 * A line that was rewritten in place is still the same line. Undefined where nothing is known to have moved.
 */
export function movedLines(
  store: RecordStore,
  source: string,
  hash: string | undefined,
): number[] | undefined {
  const path = store.absolute(source);
  const now = isFile(path) ? readBytes(path) : undefined;
  if (!now || hashOf(now) === hash) return undefined;
  const stored = hash === undefined ? undefined : store.get(hash);
  if (!stored) return [];
  const before = decodeText(stored).split("\n");
  const edits = editsBetween(before, decodeText(now).split("\n"));
  const numbers = [0];
  let shift = 0;
  for (const { oldLine, removed, added } of edits) {
    while (numbers.length < oldLine) numbers.push(numbers.length + shift);
    for (let i = 0; i < removed.length; i++)
      numbers.push(removed.length === added.length ? numbers.length + shift : 0);
    shift += added.length - removed.length;
  }
  while (numbers.length <= before.length) numbers.push(numbers.length + shift);
  return numbers;
}
