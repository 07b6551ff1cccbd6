/** Writes the text of a source line as HTML, with its colours and its marks. */
import { countBelow } from "../../base/lists.js";
import type { TextScope } from "../../build/project-text.js";
import { type ByteWriter, type Snippet, snippet } from "../byte-writer.js";
import { escapeMarkup } from "../markup.js";
import { type Extent, readShownSource, type ShownSource } from "../shown-source.js";
import { PLAIN, TOKEN_CLASSES } from "./grammars.js";
import { highlight } from "./highlight.js";

/** A source, and for each of its bytes a style: its kind of token, and whether it is marked. */
export interface StyledSource {
  text: ShownSource;
  styles: Uint8Array;
  /** The HTML of the lines, where another thread has made it. */
  ready: ReadyLines | undefined;
}

export interface ReadyLines {
  html: DataView;
  /** Where each line starts in `html`, and then where the last one ends. */
  starts: Int32Array;
  /** 1 for each line whose HTML no longer holds, as it has been marked since. */
  isMarked: Uint8Array;
}

/** By its path in a report. Undefined when it cannot be read. */
export function readStyledSource(
  scope: TextScope,
  path: string,
  encoding?: string,
): StyledSource | undefined {
  const text = readShownSource(scope, path, encoding);
  return text && { text, styles: highlight(path, text.bytes), ready: undefined };
}

/** The bit of a style that is set within a mark. The bits below it are the kind of token. */
const MARKED = 8;
const STYLES = 2 * MARKED;

/** The tags between two bytes of different styles, at `STYLES * before + after`. */
const TAGS = Array.from({ length: STYLES * STYLES }, (_, i) =>
  tagsBetween(Math.floor(i / STYLES), i % STYLES),
);

function tagsBetween(before: number, after: number): Snippet {
  const closing = before % MARKED === PLAIN ? "" : "</i>";
  const mark = before >= MARKED === after >= MARKED ? "" : after >= MARKED ? "<mark>" : "</mark>";
  const opening = after % MARKED === PLAIN ? "" : `<i class="${TOKEN_CLASSES[after % MARKED]}">`;
  return snippet(closing + mark + opening);
}

/** What is written in place of each byte that cannot stand for itself. */
const REPLACEMENTS = Array.from({ length: 256 }, (_, byte): Snippet | undefined => {
  const character = String.fromCharCode(byte);
  if (byte >= 0x80 || character === '"' || escapeMarkup(character) === character) return undefined;
  // A form feed is white space to the compiler, not a character to show.
  return snippet(character === "\f" ? " " : byte < 0x20 ? "&#xfffd;" : escapeMarkup(character));
});
const IS_REPLACED = Uint8Array.from(REPLACEMENTS, (replacement) => (replacement ? 1 : 0));

/** Marks pieces of the source, which may overlap. */
export function mark({ text: { lineStarts }, styles, ready }: StyledSource, extents: Extent[]): void {
  let at = 0;
  for (const { start, end } of extents.sort((a, b) => a.start - b.start)) {
    at = Math.max(at, start);
    ready?.isMarked.fill(1, countBelow(lineStarts, at + 1) - 1, countBelow(lineStarts, end));
    for (; at < end; at++) styles[at] |= MARKED;
  }
}

/** Makes the HTML of all lines. `out` must be empty. */
export function readyLines(out: ByteWriter, source: StyledSource): ReadyLines {
  const starts = new Int32Array(source.text.lineStarts.length);
  for (let line = 1; line < starts.length; line++) {
    writeStyled(out, source, line);
    starts[line] = out.length;
  }
  // `ByteWriter.copy` reads past the end.
  out.text("   ");
  return {
    html: new DataView(new Uint8Array(out.take()).buffer),
    starts,
    isMarked: new Uint8Array(starts.length),
  };
}

/** No element spans two lines. */
export function writeCode(out: ByteWriter, source: StyledSource, line: number): void {
  const { ready } = source;
  if (!ready || ready.isMarked[line - 1]) writeStyled(out, source, line);
  else out.copy(ready.html, ready.starts[line - 1], ready.starts[line] - ready.starts[line - 1]);
}

function writeStyled(out: ByteWriter, { text, styles }: StyledSource, line: number): void {
  const { bytes, lineStarts } = text;
  const end = lineStarts[line] - 1;
  let style = PLAIN;
  for (let at = lineStarts[line - 1]; at < end;) {
    if (styles[at] !== style) {
      out.put(TAGS[STYLES * style + styles[at]]);
      style = styles[at];
    }
    if (IS_REPLACED[bytes[at]]) {
      out.put(REPLACEMENTS[bytes[at++]]!);
      continue;
    }
    out.reserve(end - at);
    const target = out.bytes;
    let { length } = out;
    do target[length++] = bytes[at++];
    while (at < end && styles[at] === style && !IS_REPLACED[bytes[at]]);
    out.length = length | 0;
  }
  if (style !== PLAIN) out.put(TAGS[STYLES * style]);
}
