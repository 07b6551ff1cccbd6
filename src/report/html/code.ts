/** Writes the text of a source line as HTML, with its colours and its marks. */
import { type ByteWriter, type Snippet, snippet } from "../byte-writer.js";
import { escapeMarkup } from "../markup.js";
import type { Extent, SourceText } from "../source-text.js";
import { PLAIN, TOKEN_CLASSES } from "./grammars.js";

/** A source, and for each of its bytes a style: its kind of token, and whether it is marked. */
export interface StyledSource {
  text: SourceText;
  styles: Uint8Array;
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
export function mark({ styles }: StyledSource, extents: Extent[]): void {
  let at = 0;
  for (const { start, end } of extents.sort((a, b) => a.start - b.start))
    for (at = Math.max(at, start); at < end; at++) styles[at] |= MARKED;
}

/** No element spans two lines. */
export function writeCode(out: ByteWriter, { text, styles }: StyledSource, line: number): void {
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
    out.length = length;
  }
  if (style !== PLAIN) out.put(TAGS[STYLES * style]);
}
