// Follows places from an earlier text of a source to today's. White space is ignored, line ends among it, so that
// code is followed through reformatting. Code that was edited is not followed.
import { LF, SPACE } from "../base/ascii.js";
import { countBelow, countWhile } from "../base/lists.js";
import type { Span } from "../coverage/model.js";
import { commonItems } from "../git/edits.js";
import { decodeText } from "../io/text.js";
import type { LineRange } from "../source/markers.js";

export interface Alignment {
  /** Where the code of an earlier line is now. */
  line(line: number): AlignedLines | undefined;
  span(span: Span): Span | undefined;
}

interface AlignedLines {
  first: number;
  last: number;
  /** Whether those lines hold nothing else. */
  isWhole: boolean;
}

export const UNCHANGED: Alignment = {
  line: (line) => ({ first: line, last: line, isWhole: true }),
  span: (span) => span,
};

/** A text without its white space. An offset is a position in `text`. */
export class DenseText {
  readonly text: string;
  /** The offset at which each line starts, by its number, and then the end. */
  private readonly starts = [0];
  /** The column of each offset, in bytes. */
  private readonly columns: Int32Array;

  constructor(saved: Buffer) {
    const bytes = Buffer.from(decodeText(saved));
    const kept = Buffer.allocUnsafe(bytes.length);
    this.columns = new Int32Array(bytes.length);
    this.starts.push(0);
    let length = 0;
    for (let at = 0, column = 1; at < bytes.length; at++, column++) {
      if (bytes[at] > SPACE) {
        this.columns[length] = column;
        kept[length++] = bytes[at];
      } else if (bytes[at] === LF) {
        this.starts.push(length);
        column = 0;
      }
    }
    this.starts.push(length);
    this.text = kept.toString("latin1", 0, length);
  }

  get lastLine(): number {
    return this.starts.length - 2;
  }

  startOf(line: number): number {
    return this.starts[Math.min(line, this.lastLine + 1)];
  }

  startsLine(offset: number): boolean {
    return this.starts[countBelow(this.starts, offset)] === offset;
  }

  /** The first offset at or after a column. */
  offsetOf(line: number, column: number): number {
    const start = this.startOf(line);
    return start + countBelow(this.columns.subarray(start, this.startOf(line + 1)), column);
  }

  placeOf(offset: number): { line: number; column: number } {
    return { line: countBelow(this.starts, offset + 1) - 1, column: this.columns[offset] };
  }
}

/** A run of text that both sides have. */
interface CommonStretch {
  from: number;
  to: number;
  length: number;
}

/** Aligns two texts, or only a range of the lines of each. */
export function align(
  before: DenseText,
  after: DenseText,
  oldRange: LineRange = [1, before.lastLine],
  newRange: LineRange = [1, after.lastLine],
): Alignment {
  const stretches = commonStretches(before, after, oldRange, newRange);
  /** The new offset of some old text, if all of it was kept in one piece. */
  const follow = (start: number, end: number): number | undefined => {
    const stretch = stretches[countWhile(stretches.length, (i) => stretches[i].from <= start) - 1];
    return start < end && stretch && end <= stretch.from + stretch.length
      ? stretch.to + start - stretch.from
      : undefined;
  };
  return {
    line(line) {
      const [start, end] = [before.startOf(line), before.startOf(line + 1)];
      const at = follow(start, end);
      if (at === undefined) return undefined;
      const [first, last] = [after.placeOf(at).line, after.placeOf(at + end - start - 1).line];
      return { first, last, isWhole: after.startOf(last + 1) - after.startOf(first) === end - start };
    },
    span({ line, column, endLine, endColumn }) {
      const [start, end] = [before.offsetOf(line, column), before.offsetOf(endLine, endColumn)];
      const at = follow(start, end);
      if (at === undefined) return undefined;
      const last = after.placeOf(at + end - start - 1);
      return { ...after.placeOf(at), endLine: last.line, endColumn: last.column + 1 };
    },
  };
}

/** A part of a text, from one offset up to another. */
type Part = [start: number, end: number];

/** Tells whether a piece starts at an offset. */
type Cut = (source: DenseText, offset: number) => boolean;

/**
 * The ways to cut a text into pieces. Statements come first, as layout does not change them. Lines then match parts of
 * edited statements.
 */
const CUTS: Cut[] = [
  ({ text }, offset) => ";{}".includes(text[offset - 1]),
  (source, offset) => source.startsLine(offset),
];

/**
 * Finds the text that two versions have in common. Pieces that are equal in both serve as anchors, and each anchor then
 * grows in both directions for as long as the characters agree.
 */
function commonStretches(
  before: DenseText,
  after: DenseText,
  oldRange: LineRange,
  newRange: LineRange,
): CommonStretch[] {
  const [oldStart, newStart] = [before.startOf(oldRange[0]), after.startOf(newRange[0])];
  let anchors: CommonStretch[] = [
    { from: oldStart, to: newStart, length: 0 },
    { from: before.startOf(oldRange[1] + 1), to: after.startOf(newRange[1] + 1), length: 0 },
  ];
  for (const cut of CUTS)
    anchors = anchors.flatMap((anchor, i) => {
      if (i === 0) return anchor;
      const { from, to, length } = anchors[i - 1];
      const [older, newer] = [
        piecesOf(before, [from + length, anchor.from], cut),
        piecesOf(after, [to + length, anchor.to], cut),
      ];
      if (older.texts.length * newer.texts.length === 0) return anchor;
      const found = commonItems(older.texts, newer.texts);
      return [
        ...found.map(([j, k]) => ({
          from: older.starts[j],
          to: newer.starts[k],
          length: older.texts[j].length,
        })),
        anchor,
      ];
    });
  const stretches = anchors.splice(0, 1);
  for (const anchor of anchors) {
    const last = stretches.at(-1)!;
    const room = (): number => Math.min(anchor.from - last.from, anchor.to - last.to) - last.length;
    while (room() > 0 && before.text[last.from + last.length] === after.text[last.to + last.length])
      last.length++;
    for (; room() > 0 && before.text[anchor.from - 1] === after.text[anchor.to - 1]; anchor.length++) {
      anchor.from--;
      anchor.to--;
    }
    const touches = anchor.from === last.from + last.length && anchor.to === last.to + last.length;
    if (touches) last.length += anchor.length;
    else stretches.push(anchor);
  }
  return stretches.map((stretch) => trimmed(stretch, before, after)).filter(({ length }) => length > 0);
}

/**
 * Cuts a part of a text into pieces. One without a word, such as `}`, occurs too often to be an anchor, and is left
 * out.
 */
function piecesOf(source: DenseText, [start, end]: Part, cut: Cut): { starts: number[]; texts: string[] } {
  const pieces = { starts: [] as number[], texts: [] as string[] };
  for (let at = start + 1; at <= end; at++) {
    if (at < end && !cut(source, at)) continue;
    const text = source.text.slice(start, at);
    if (/\w/.test(text)) {
      pieces.starts.push(start);
      pieces.texts.push(text);
    }
    start = at;
  }
  return pieces;
}

/**
 * Cuts a stretch to where a line starts and ends on both sides. `return 1` would otherwise be followed into
 * `return 1 + n`, or a statement into a new `if` that is put before it.
 */
function trimmed({ from, to, length }: CommonStretch, before: DenseText, after: DenseText): CommonStretch {
  const isBreak = (at: number): boolean => before.startsLine(from + at) && after.startsLine(to + at);
  let start = 0;
  while (start < length && !isBreak(start)) start++;
  while (length > start && !isBreak(length)) length--;
  return { from: from + start, to: to + start, length: length - start };
}
