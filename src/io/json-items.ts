// Reads a JSON document of any size that is mostly a few long lists, item by item, so that memory follows the size of
// an item. Only strings and brackets are followed here. `JSON.parse` checks each item, and what is left around them.
import { BACKSLASH, CLOSE_BRACE, CLOSE_BRACKET, LF, OPEN_BRACE, OPEN_BRACKET, QUOTE } from "../base/ascii.js";
import { FormatError } from "../base/error.js";
import { MAX_JSON_PART_BYTES, MAX_JSON_VALUES, MAX_NESTING } from "../base/limits.js";
import type { Chunks } from "./chunks.js";
import { parseJson } from "./json.js";
import { decodeWithPaths } from "./text.js";

/** Stands for each item that was taken out. */
export const TAKEN = 0;

/**
 * An item that is taken out leaves its line ends behind, so that a syntax error after it is given the right line. Past
 * this line it does not, as they would take much memory.
 */
const MOST_KEPT_LINES = 2 ** 20;
/** The key before a value, at the end of the text so far. */
const KEY = /"([^"]*)"\s*:\s*$/;

/** A list whose objects are taken out of the document. */
export interface ItemList {
  /** The way to it from the top, such as `["data", 0, "files"]`. 0 stands for any position in a list. */
  place: readonly (string | number)[];
  /** Without it, the objects are passed over unread, and may be of any size. */
  onItem?: (item: unknown) => void;
}

/** Hands over each object in the `wanted` lists, and gives the rest of the document. Throws a `FormatError`. */
export function readJsonItems(chunks: Chunks, name: string, wanted: readonly ItemList[]): unknown {
  const [rest, item] = [new GatheredText(name), new GatheredText(name)];
  const deepest = Math.max(...wanted.map(({ place }) => place.length));
  const place: string[] = [];
  /** The wanted list that is open, and the depth of its items, which is -1 outside such a list. */
  let list: ItemList | undefined;
  let itemDepth = -1;
  let depth = 0;
  let opened = 0;
  let line = 1;
  let itemLine = 1;
  let inString = false;
  let inItem = false;
  let at = 0;
  for (const chunk of chunks) {
    let start = 0;
    for (const { length } = chunk; at < length; at++) {
      const byte = chunk[at];
      if (inString) {
        if (byte === QUOTE) inString = false;
        else if (byte === BACKSLASH) at++;
      } else if (byte === QUOTE) inString = true;
      else if (byte === LF) line++;
      else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
        if (byte === OPEN_BRACE && depth === itemDepth && itemDepth >= 0) {
          rest.add(chunk, start, (start = at));
          inItem = true;
          itemLine = line;
        } else if (itemDepth < 0 && depth > 0 && depth <= deepest) {
          if (++opened > MAX_JSON_VALUES / 8)
            throw new FormatError(name, "it has too many values outside its sources");
          rest.add(chunk, start, (start = at));
          place.splice(depth - 1, Infinity, KEY.exec(rest.tail())?.[1] ?? "0");
          list =
            byte === OPEN_BRACKET ? wanted.find((each) => each.place.join() === place.join()) : undefined;
          if (list) itemDepth = depth + 1;
        }
        if (++depth > MAX_NESTING) throw new FormatError(name, `it is nested more than ${MAX_NESTING} deep`);
      } else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) {
        if (--depth < itemDepth) itemDepth = -1;
        else if (inItem && depth === itemDepth) {
          if (list!.onItem) item.add(chunk, start, at + 1);
          start = at + 1;
          inItem = false;
          rest.add(Buffer.from(`${TAKEN}${line < MOST_KEPT_LINES ? "\n".repeat(line - itemLine) : ""}`));
          list!.onItem?.(parseJson(item.take(), name, itemLine));
        }
      }
    }
    if (!inItem) rest.add(chunk, start);
    else if (list!.onItem) item.add(chunk, start);
    // A backslash at the very end has passed over the next chunk's first byte.
    at -= chunk.length;
  }
  if (inItem) throw new FormatError(name, `not valid JSON: it is cut short on line ${line}`);
  return parseJson(rest.take(), name);
}

/** Text that is gathered from several chunks. */
class GatheredText {
  private bytes = Buffer.allocUnsafeSlow(2 ** 16);
  private length = 0;

  constructor(private readonly name: string) {}

  add(chunk: Buffer, start = 0, end = chunk.length): void {
    const needed = this.length + end - start;
    if (needed > MAX_JSON_PART_BYTES)
      throw new FormatError(
        this.name,
        `it has more than ${MAX_JSON_PART_BYTES / 2 ** 20} MiB for one source, or outside its sources`,
      );
    if (needed > this.bytes.length)
      this.bytes = Buffer.concat(
        [this.bytes.subarray(0, this.length)],
        Math.min(2 * needed, MAX_JSON_PART_BYTES),
      );
    this.length += chunk.copy(this.bytes, this.length, start, end);
  }

  tail(): string {
    return this.bytes.toString("latin1", Math.max(0, this.length - 256), this.length);
  }

  take(): string {
    const text = decodeWithPaths(this.bytes.subarray(0, this.length));
    this.length = 0;
    return text;
  }
}
