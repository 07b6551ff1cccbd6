// The JSON reports of one build are the same text but for their counts. So each function and branch set is kept
// once, as its text with gaps where the counts were. Later reports are compared with that text, which is many
// times quicker than parsing them, and their counts are summed by gap. In the end each item is parsed once.
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
} from "../base/ascii.js";
import { decodeName } from "../base/byte-names.js";
import { grown } from "../base/grow.js";
import { cached } from "../base/lists.js";
import { NameSet } from "../gcno/names.js";
import { addCounts, NEVER_RAN } from "./branch-sums.js";
import type { FileSums } from "./file-sums.js";
import type { JsonCursor } from "./json-cursor.js";

/** Stands for a count in an item's text. JSON has no such byte. */
const GAP = 0;
/** An item's text starts with the number of its list, so that no two lists share an item. */
const LIST_BYTES = 4;
const NONE = -1;
const [COUNT, COUNTS] = ['count":', 'counts":'].map((text) => Buffer.from(text));

/** One list of one source, such as its branch sets. */
interface RepeatedList {
  number: number;
  items: number[];
}

interface SourceLists {
  functions: RepeatedList;
  branches: RepeatedList;
  /** Takes each list as the text of a JSON array, with its items' summed counts. */
  receive: (lists: { functions: string; branches: string }) => void;
}

export class RepeatedItems {
  private readonly sources = new Map<FileSums, SourceLists>();
  private readonly texts = new NameSet();
  /** Per item, the one that followed it last time, which is tried first. */
  private readonly following: number[] = [];
  /** The gaps of item N are those from `firstGap[N]` to `firstGap[N + 1]`. */
  private readonly firstGap = [0];
  /** Per gap, its position in the texts, and the sum of its counts; `NEVER_RAN` while all were null. */
  private positions = new Int32Array(1024);
  private sums = new Float64Array(1024);
  /** The counts of the item at hand, and its text if it had to be scanned. */
  private readonly counts: number[] = [];
  private scanned = Buffer.alloc(1024);

  /** `onNew` hears the length of each new item. */
  constructor(private readonly onNew: (bytes: number) => void) {}

  /** The lists of one source. The first call's `receive` gets them in the end. */
  listsOf(source: FileSums, receive: SourceLists["receive"]): SourceLists {
    const number = 2 * this.sources.size;
    return cached(this.sources, source, () => ({
      functions: { number, items: [] },
      branches: { number: number + 1, items: [] },
      receive,
    }));
  }

  /** Adds the objects of the array that the cursor has just entered, and passes its end. */
  add(cursor: JsonCursor, list: RepeatedList): void {
    if (cursor.skipByte(CLOSE_BRACKET)) return;
    let previous = NONE;
    do {
      const start = cursor.at;
      let item = previous === NONE ? (list.items[0] ?? NONE) : this.following[previous];
      if (item === NONE || !this.matches(cursor, item)) {
        cursor.at = start;
        item = this.scan(cursor, list);
        if (previous !== NONE) this.following[previous] = item;
      }
      const { sums, counts } = this;
      for (let first = this.firstGap[item], gap = first, end = this.firstGap[item + 1]; gap < end; gap++)
        sums[gap] = addCounts(sums[gap], counts[gap - first]);
      previous = item;
    } while (cursor.skipByte(COMMA));
    cursor.expectByte(CLOSE_BRACKET);
  }

  finish(): void {
    const textOf = ({ items }: RepeatedList): string => `[${items.map((item) => this.textOf(item)).join()}]`;
    for (const { functions, branches, receive } of this.sources.values())
      receive({ functions: textOf(functions), branches: textOf(branches) });
  }

  /** Whether the item is at the cursor. If so, reads its counts and passes it. */
  private matches(cursor: JsonCursor, item: number): boolean {
    const { positions, counts, firstGap } = this;
    const { list } = this.texts;
    const { view } = list;
    const first = firstGap[item];
    const end = firstGap[item + 1];
    let from = list.startOf(item) + LIST_BYTES;
    for (let gap = first; gap < end; gap++) {
      const to = positions[gap];
      // A single byte between two gaps can only be the comma of a list.
      if (!(to === from + 1 ? cursor.skipByte(COMMA) : cursor.skipSame(view, from, to))) return false;
      counts[gap - first] = countAt(cursor);
      from = to + 1;
    }
    return cursor.skipSame(view, from, list.endOf(item));
  }

  /** Reads the object at the cursor and its counts, which are the values of `count` and `counts`. Gives its number. */
  private scan(cursor: JsonCursor, list: RepeatedList): number {
    const { bytes } = cursor;
    if (this.scanned.length < LIST_BYTES + cursor.end - cursor.at)
      this.scanned = Buffer.alloc(2 * (LIST_BYTES + cursor.end - cursor.at));
    const { scanned } = this;
    const gaps: number[] = [];
    let length = scanned.writeInt32LE(list.number);
    const addGap = (): void => {
      this.counts[gaps.length] = countAt(cursor);
      gaps.push(length);
      scanned[length++] = GAP;
    };
    let [depth, stringStart] = [0, NONE];
    do {
      const byte = cursor.nextByte();
      scanned[length++] = byte;
      if (stringStart === NONE) {
        if (byte === QUOTE) stringStart = cursor.at;
        else if (byte === OPEN_BRACE) depth++;
        else if (byte === CLOSE_BRACE) depth--;
      } else if (byte === BACKSLASH) scanned[length++] = cursor.nextByte();
      else if (byte === QUOTE) {
        const key = stringStart;
        stringStart = NONE;
        if (!hasAt(bytes, key, COUNT) && !hasAt(bytes, key, COUNTS)) continue;
        scanned[length++] = cursor.nextByte();
        if (bytes[cursor.at] !== OPEN_BRACKET) addGap();
        else if (bytes[cursor.at + 1] !== CLOSE_BRACKET) {
          do {
            scanned[length++] = cursor.nextByte();
            addGap();
          } while (bytes[cursor.at] === COMMA);
        }
      }
    } while (depth > 0);
    return this.numberOf(length, gaps, list);
  }

  /** The number of the item that was scanned, which is added if it is new. */
  private numberOf(length: number, gaps: readonly number[], list: RepeatedList): number {
    const item = this.texts.numberOf(new DataView(this.scanned.buffer, this.scanned.byteOffset), 0, length);
    if (item < this.following.length) return item;
    const first = this.firstGap[item];
    if (first + gaps.length > this.sums.length) {
      this.sums = grown(this.sums, first + gaps.length);
      this.positions = grown(this.positions, first + gaps.length);
    }
    gaps.forEach((offset, i) => {
      this.positions[first + i] = this.texts.list.startOf(item) + offset;
      this.sums[first + i] = NEVER_RAN;
    });
    this.firstGap.push(first + gaps.length);
    this.following.push(NONE);
    list.items.push(item);
    this.onNew(length);
    return item;
  }

  private textOf(item: number): string {
    const { list } = this.texts;
    const text = decodeName(Buffer.from(list.view.buffer), list.startOf(item) + LIST_BYTES, list.endOf(item));
    let gap = this.firstGap[item];
    return text.replaceAll("\0", () =>
      this.sums[gap++] === NEVER_RAN ? "null" : String(this.sums[gap - 1]),
    );
  }
}

function hasAt(bytes: Buffer, start: number, text: Buffer): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[start + i] !== text[i]) return false;
  return true;
}

/** Only the count of a branch may be null, and it stands in a list. */
function countAt(cursor: JsonCursor): number {
  return cursor.bytes[cursor.at - 1] !== COLON && cursor.skipNull() ? NEVER_RAN : cursor.numberAt(cursor.at);
}
