/** Writes the lines of a source as HTML, with their colours and marks, in one pass over the bytes. */
import { OPEN_PAREN, QUOTE, SPACE } from "../../base/ascii.js";
import type { Extent } from "../../source/c/token.js";
import { type ByteWriter, putSnippet, type Snippet, snippet } from "../byte-writer.js";
import { escapeMarkup } from "../markup.js";
import type { ShownSource } from "../shown-source.js";
import { FUNCTION, type Grammar, grammarOf, PLAIN, TOKEN_CLASSES } from "./grammars.js";
import { afterBlanks, IN_WORD, TOKEN_OPENERS, TokenFinder } from "./tokens.js";

/** The pieces of a source that are marked. They may overlap, and then the kind that is listed first shows. */
export interface Marks {
  missedOutcomes: Extent[];
  neverRan: Extent[];
  unmeasured: Extent[];
}

/** By the kind of mark, where 0 is none and the highest shows. */
const MARK_STARTS = ["", '<mark class="unmeasured">', '<mark class="never">', "<mark>"].map(snippet);
const MARK_END = snippet("</mark>");
const TOKEN_STARTS = TOKEN_CLASSES.map((name) => snippet(`<i class="${name}">`));
const TOKEN_END = snippet("</i>");

/** What is written in place of each byte that cannot stand for itself. */
const REPLACEMENTS = Array.from({ length: 256 }, (_, byte): Snippet | undefined => {
  const character = String.fromCharCode(byte);
  if (byte >= 0x80 || character === '"' || escapeMarkup(character) === character) return undefined;
  // A form feed is white space to the compiler, not a character to show.
  return snippet(character === "\f" ? " " : byte < 0x20 ? "&#xfffd;" : escapeMarkup(character));
});

/** What a byte does outside words and tokens. */
const IS_COPIED = 0;
const STARTS_WORD = 1;
const IS_REPLACED = 2;
const MAY_OPEN_TOKEN = 3;

/** The roles of the bytes in a text where nothing gets a colour, such as the inside of a comment. */
const TEXT_ROLES = Uint8Array.from(REPLACEMENTS, (replacement) => (replacement ? IS_REPLACED : IS_COPIED));
const CODE_ROLES: Partial<Record<Grammar["family"], Uint8Array>> = {};

function rolesIn({ family }: Grammar): Uint8Array {
  return (CODE_ROLES[family] ??= TEXT_ROLES.map((role, byte) => {
    if (TOKEN_OPENERS[family].includes(String.fromCharCode(byte))) return MAY_OPEN_TOKEN;
    return IN_WORD[byte] ? STARTS_WORD : role;
  }));
}

/** Room is made for this many bytes of a line at a time, at the most that each can take with its tags. */
const STRETCH = 1024;
const MOST_PER_BYTE = 32;

/** A place in a source from which on another mark shows, or none. */
interface MarkChange {
  at: number;
  mark: number;
}

/** Ascending. The last lies past the end of any source. */
function markChanges({ unmeasured, neverRan, missedOutcomes }: Marks): MarkChange[] {
  const edges: { at: number; mark: number; step: number }[] = [];
  [unmeasured, neverRan, missedOutcomes].forEach((extents, i) => {
    const mark = (i + 1) | 0;
    for (const { start, end } of extents)
      edges.push({ at: start | 0, mark, step: 1 }, { at: end | 0, mark, step: -1 });
  });
  edges.sort((a, b) => a.at - b.at);
  const changes: MarkChange[] = [];
  const depths = [1, 0, 0, 0];
  let shown = 0;
  for (let i = 0; i < edges.length; i++) {
    const { at, mark, step } = edges[i];
    depths[mark] += step;
    if (i + 1 < edges.length && edges[i + 1].at === at) continue;
    const highest = depths.findLastIndex((depth) => depth > 0) | 0;
    if (highest !== shown) changes.push({ at, mark: highest });
    shown = highest;
  }
  changes.push({ at: 0x7fffffff, mark: 0 });
  return changes;
}

/** Goes through one source from top to bottom, since a comment or a string colours the lines after it. */
export class CodeWriter {
  private readonly bytes: Buffer;
  private readonly lineStarts: Int32Array;
  /** Undefined for a language that is shown plain. */
  private readonly colors: Colors | undefined;
  private readonly changes: MarkChange[];
  private nextChange = 0;
  private mark = 0;
  private nextLine = 1;

  constructor(path: string, { bytes, lineStarts }: ShownSource, marks: Marks) {
    const grammar = grammarOf(path);
    this.bytes = bytes;
    this.lineStarts = lineStarts;
    this.colors = grammar && { grammar, roles: rolesIn(grammar), token: new TokenFinder(bytes, grammar) };
    this.changes = markChanges(marks);
  }

  /** Lines must be asked for in ascending order. No element spans two lines. */
  writeLine(out: ByteWriter, line: number): void {
    for (const { length } = out; this.nextLine < line; out.length = length) this.writeNextLine(out);
    this.writeNextLine(out);
  }

  private writeNextLine(out: ByteWriter): void {
    const { bytes, colors, changes, nextLine } = this;
    let at = this.lineStarts[(nextLine - 1) | 0] | 0;
    const end = (this.lineStarts[nextLine] - 1) | 0;
    this.nextLine = (nextLine + 1) | 0;
    if (colors?.grammar.isFixedForm) colors.token.findsCommentLineAt(at);
    while (at < end) {
      for (; changes[this.nextChange].at <= at; this.nextChange = (this.nextChange + 1) | 0)
        this.mark = changes[this.nextChange].mark;
      let stop = Math.min(end, changes[this.nextChange].at, (at + STRETCH) | 0) | 0;
      // Tags are written at the stop, so it must not lie within a character of several bytes.
      while ((bytes[stop] & 0xc0) === 0x80) stop = (stop + 1) | 0;
      // A word is written whole, and may run on to the end of the line.
      out.reserve((STRETCH * MOST_PER_BYTE + end - at) | 0);
      if (this.mark !== 0) out.put(MARK_STARTS[this.mark]);
      if (colors === undefined) at = writeText(out, bytes, at, stop);
      else
        while (at < stop)
          at =
            at < colors.token.end
              ? writeToken(out, bytes, at, stop, colors.token)
              : writeCode(out, bytes, at, stop, colors);
      if (this.mark !== 0) out.put(MARK_END);
    }
  }
}

interface Colors {
  grammar: Grammar;
  roles: Uint8Array;
  token: TokenFinder;
}

// The functions below write into room that was reserved, and give the position in the source that they have reached.

function writeText(out: ByteWriter, bytes: Buffer, start: number, end: number): number {
  const { bytes: target } = out;
  let { length } = out;
  for (let at = start; at < end; at = (at + 1) | 0) {
    const byte = bytes[at] | 0;
    if (TEXT_ROLES[byte] === IS_COPIED) {
      target[length] = byte;
      length = (length + 1) | 0;
    } else length = putSnippet(out.view, length, REPLACEMENTS[byte]!);
  }
  out.length = length;
  return end;
}

/** As much of the token as lies before `stop`. */
function writeToken(
  out: ByteWriter,
  bytes: Buffer,
  start: number,
  stop: number,
  { kind, end }: TokenFinder,
): number {
  out.length = putSnippet(out.view, out.length, TOKEN_STARTS[kind]);
  const at = writeText(out, bytes, start, end < stop ? end : stop);
  out.length = putSnippet(out.view, out.length, TOKEN_END);
  return at;
}

/** Words and signs, up to `stop` or to the start of a token. Most of the time of the pages is spent in this loop. */
function writeCode(
  out: ByteWriter,
  bytes: Buffer,
  start: number,
  stop: number,
  { grammar, roles, token }: Colors,
): number {
  const { bytes: target, view } = out;
  const { words } = grammar;
  // In the other languages, parentheses also index arrays.
  const isC = grammar.family === "c";
  let { length } = out;
  let at = start;
  while (at < stop) {
    let byte = bytes[at] | 0;
    const role = roles[byte] | 0;
    if (role === STARTS_WORD) {
      const word = at;
      const before = length;
      do {
        target[length] = byte;
        length = (length + 1) | 0;
        at = (at + 1) | 0;
        byte = bytes[at] | 0;
      } while (IN_WORD[byte] !== 0);
      let kind = words.valueAt(bytes, word, at);
      if (kind === PLAIN && isC && byte <= OPEN_PAREN) {
        if (byte === QUOTE && token.findsRawStringAt(word, at)) {
          out.length = before;
          return word;
        }
        if (byte === OPEN_PAREN || (byte <= SPACE && bytes[afterBlanks(bytes, at)] === OPEN_PAREN))
          kind = FUNCTION;
      }
      if (kind === PLAIN) continue;
      // Most words have no colour, so it is quicker to write the others a second time than to look at each first.
      length = putSnippet(view, before, TOKEN_STARTS[kind]);
      for (let i = word; i < at; i = (i + 1) | 0, length = (length + 1) | 0) target[length] = bytes[i];
      length = putSnippet(view, length, TOKEN_END);
      continue;
    }
    if (role === IS_REPLACED) length = putSnippet(view, length, REPLACEMENTS[byte]!);
    else if (role === MAY_OPEN_TOKEN && token.findsAt(at)) break;
    else {
      target[length] = byte;
      length = (length + 1) | 0;
    }
    at = (at + 1) | 0;
  }
  out.length = length;
  return at;
}
