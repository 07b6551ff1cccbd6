/** Writes the text of a source line as HTML, with its colours and its marks. */
import type { Int } from "../../base/int.js";
import type { Extent } from "../../source/c/token.js";
import { type ByteWriter, putSnippet, type Snippet, snippet } from "../byte-writer.js";
import { escapeMarkup } from "../markup.js";
import type { ShownSource } from "../shown-source.js";
import { PLAIN, TOKEN_CLASSES } from "./grammars.js";

/** A source, and for each of its bytes a style: its kind of token, plus its mark. */
export interface StyledSource {
  text: ShownSource;
  styles: Uint8Array;
}

/** The kinds of token are below this, and the marks are its multiples. */
const TOKENS = 8;

/** The marks of a decision that was not measured, of code that never ran, and of a missed outcome. The higher one shows. */
export const [UNMEASURED_MARK, NEVER_RAN_MARK, OUTCOME_MARK] = [TOKENS, 2 * TOKENS, 3 * TOKENS];
const MARK_TAGS = ["", '<mark class="unmeasured">', '<mark class="never">', "<mark>"];
const STYLES = MARK_TAGS.length * TOKENS;

/** The tags between two bytes of different styles, at `STYLES * before + after`. Each is made when it is first needed. */
const TAGS = new Array<Snippet | undefined>(STYLES * STYLES).fill(undefined);

function tagsBetween(before: number, after: number): Snippet {
  const [oldMark, newMark] = [before, after].map((style) => MARK_TAGS[Math.floor(style / TOKENS)]);
  const closing = before % TOKENS === PLAIN ? "" : "</i>";
  const marks = oldMark === newMark ? "" : (oldMark && "</mark>") + newMark;
  const opening = after % TOKENS === PLAIN ? "" : `<i class="${TOKEN_CLASSES[after % TOKENS]}">`;
  return (TAGS[STYLES * before + after] = snippet(closing + marks + opening));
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
export function mark({ styles }: StyledSource, extents: Extent[], kind = OUTCOME_MARK): void {
  let at = 0;
  for (const { start, end } of extents.sort((a, b) => a.start - b.start))
    for (at = Math.max(at, start); at < end; at++)
      styles[at] = Math.max(styles[at], kind + (styles[at] % TOKENS));
}

/** Room is made for this many bytes of a line at a time, at the most that each can take with its tags. */
const STRETCH = 256;
const MOST_PER_BYTE = 80;

/** No element spans two lines. */
export function writeCode(out: ByteWriter, { text, styles }: StyledSource, line: number): void {
  const { bytes, lineStarts } = text;
  const end = (lineStarts[line] - 1) | 0;
  let style: Int = PLAIN;
  for (let at: Int = lineStarts[line - 1] | 0; at < end;) {
    const stop: Int = end - at > STRETCH ? (at + STRETCH) | 0 : end;
    out.reserve(STRETCH * MOST_PER_BYTE);
    const { bytes: target, view } = out;
    let { length } = out;
    for (; at < stop; at = (at + 1) | 0) {
      const next = styles[at] | 0;
      if (next !== style) {
        length = putSnippet(view, length, TAGS[(STYLES * style + next) | 0] ?? tagsBetween(style, next));
        style = next;
      }
      const byte = bytes[at] | 0;
      if (IS_REPLACED[byte] === 0) {
        target[length] = byte;
        length = (length + 1) | 0;
      } else length = putSnippet(view, length, REPLACEMENTS[byte]!);
    }
    out.length = length;
  }
  if (style !== PLAIN) out.put(TAGS[STYLES * style] ?? tagsBetween(style, PLAIN));
}
