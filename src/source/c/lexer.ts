import { isUtf8 } from "node:buffer";
import {
  AMPERSAND,
  APOSTROPHE,
  BACKSLASH,
  BAR,
  CR,
  DASH,
  LF,
  NINE,
  PLUS,
  QUOTE,
  SLASH,
  SPACE,
  STAR,
  TAB,
  UPPER_R,
  ZERO,
} from "../../base/ascii.js";
import { textStart } from "../line-starts.js";
import * as code from "./vocabulary.js";

/** The most characters that may stand between a raw string's quote and its parenthesis. */
const LONGEST_DELIMITER = 16;
/** An apostrophe that is not closed within so many bytes is prose, as in `#error don't`. */
const LONGEST_CHARACTER = 24;

/** By byte: 1 for those that may be part of a word or a number. All that are not ASCII may. */
export const WORD_BYTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte >= 128 || /[\w$]/.test(String.fromCharCode(byte))),
);

/** By byte: 1 for those that neither end a line nor may start a comment or a literal. */
const PLAIN_BYTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(!/[\r\n/\\"']/.test(String.fromCharCode(byte))),
);

/** A backslash at the end of a line joins it to the next, even within a word. */
const SPLICE = /\\[ \t]*(?:\r\n?|\n)/g;

export function withoutSplices(text: string): string {
  // eslint-disable-next-line no-restricted-syntax -- This backslash is C's, and not part of a path.
  return text.includes("\\") ? text.replace(SPLICE, "") : text;
}

/**
 * A cursor over the tokens of C or C++ source. It takes any bytes, in linear time. Comments and white space
 * lie in the gaps between tokens. Lines end as GCC has it: at LF, CRLF or a lone CR.
 */
export class Lexer {
  /** The bytes of the current token. */
  start = 0;
  end = 0;
  /** The line that the current token starts on. */
  line = 1;
  /** The line of the position `end`, which is a later one only after a token of several lines. */
  private endLine = 1;
  private isFirstOnLine = true;
  private inDirective = false;
  private mayHoldRawString: boolean | undefined = undefined;
  /** Hears of each comment that is passed, with its delimiters. */
  onComment: ((start: number, end: number) => void) | undefined = undefined;

  constructor(
    readonly bytes: Buffer,
    private readonly vocabulary: code.Vocabulary,
  ) {
    this.end = textStart(bytes);
  }

  /** Goes on from `position`, which must lie outside comments and literals, on the line that starts at `lineStart`. */
  seek(position: number, line: number, lineStart: number): void {
    this.end = position;
    this.endLine = line;
    this.isFirstOnLine = position === lineStart;
    this.inDirective = false;
  }

  /** Goes on from a position within a directive. Lines are not counted from there. */
  seekInDirective(position: number): void {
    this.seek(position, 0, -1);
    this.inDirective = true;
  }

  /** The text of the current token, with one character for each byte. */
  text(): string {
    return this.bytes.toString("latin1", this.start, this.end);
  }

  /** Moves to the next token, and gives its code from `vocabulary.ts`; at the end, `END` again and again. */
  next(): number {
    const { bytes } = this;
    const start = (this.start = this.end = this.skipSpace(this.end));
    this.line = this.endLine;
    const first = start < bytes.length ? bytes[start] : LF;
    if (first === LF || first === CR) {
      const ended = this.inDirective ? code.END_OF_DIRECTIVE : code.END;
      this.inDirective = false;
      return ended;
    }
    const { isFirstOnLine } = this;
    this.isFirstOnLine = false;
    if (WORD_BYTES[first] === 1)
      return first >= ZERO && first <= NINE ? this.number(start) : this.word(start);
    this.end = start + 1;
    if (first !== code.HASH || !isFirstOnLine) return this.symbol(first);
    this.inDirective = true;
    return code.DIRECTIVE;
  }

  /** Like `next`, but quicker, as it may pass over any tokens apart from `DIRECTIVE`, `END_OF_DIRECTIVE` and `END`. */
  skim(): number {
    const { bytes, inDirective } = this;
    const { length } = bytes;
    let { end, isFirstOnLine } = this;
    let at = end;
    for (; at < length; at++) {
      const byte = bytes[at];
      if (PLAIN_BYTES[byte] === 1) {
        if (!isFirstOnLine || byte <= SPACE) continue;
        if (byte === code.HASH) break;
        isFirstOnLine = false;
      } else if (byte === LF && !inDirective) {
        this.endLine++;
        end = at + 1;
        isFirstOnLine = true;
      } else break;
    }
    this.isFirstOnLine = isFirstOnLine;
    // What a quote means depends on the word or number before it, as in `R"(` and `1'000`.
    if (at < length && (bytes[at] === QUOTE || bytes[at] === APOSTROPHE))
      while (at > end && (WORD_BYTES[bytes[at - 1]] === 1 || bytes[at - 1] === code.DOT)) at--;
    this.end = at;
    return this.next();
  }

  /**
   * Moves to the next `DIRECTIVE`, and gives false if there is none. It is far quicker than `skim`, but loses count of
   * the lines.
   */
  nextDirective(): boolean {
    const { bytes } = this;
    for (
      let from = this.end, hash;
      (hash = bytes.indexOf(code.HASH, from)) >= 0;
      from = Math.max(hash + 1, this.end)
    ) {
      let lineStart = hash;
      while (lineStart > this.end && (bytes[lineStart - 1] === SPACE || bytes[lineStart - 1] === TAB))
        lineStart--;
      // Only white space or the end of a comment may stand before the `#` of a directive.
      if (lineStart > this.end && bytes[lineStart - 1] > SPACE && bytes[lineStart - 1] !== SLASH) continue;
      if (lineStart > this.end && this.startsLineOfCode(lineStart)) this.seek(lineStart, 0, lineStart);
      do if (this.skim() === code.DIRECTIVE) return true;
      while (this.end <= hash);
    }
    return false;
  }

  /**
   * Whether a line is certain to start at a later position, outside comments and literals. Only a splice, a raw string
   * or a block comment goes on past the end of a line, and no such comment is open if one has ended since the last one
   * began.
   */
  private startsLineOfCode(position: number): boolean {
    const { bytes, end } = this;
    if (bytes[position - 1] !== LF || (this.mayHoldRawString ??= bytes.includes('R"', 0, "latin1")))
      return false;
    let at = position - 1;
    while (at > end && bytes[at] <= SPACE) at--;
    if (bytes[at] === BACKSLASH) return false;
    for (; at >= end; at--) {
      if (bytes[at] !== SLASH) continue;
      if (bytes[at + 1] === STAR || bytes[at + 1] === BACKSLASH) return false;
      if (
        at >= end + 3 &&
        bytes[at - 1] === STAR &&
        bytes[at - 2] !== SLASH &&
        bytes[at - 2] !== LF &&
        bytes[at - 2] !== CR
      )
        return true;
    }
    return true;
  }

  /** Moves to the end of the directive that is being read, if it has not ended yet. */
  finishDirective(): void {
    while (this.inDirective) this.skim();
  }

  /** If `<name>` or `"name"` comes next, as it does after `#include`, moves to it. It holds no comments or escapes. */
  nextHeaderName(): boolean {
    const { bytes } = this;
    const start = (this.end = this.skipSpace(this.end));
    if (bytes[start] !== QUOTE && bytes[start] !== code.LESS) return false;
    const closing = bytes[start] === QUOTE ? QUOTE : code.GREATER;
    let end = start + 1;
    while (bytes[end] >= SPACE && bytes[end] !== closing) end++;
    if (bytes[end] !== closing) return false;
    this.start = start;
    this.end = end + 1;
    return true;
  }

  /** Passes over white space and comments. In a directive it stops at the line end that closes it. */
  private skipSpace(at: number): number {
    const { bytes } = this;
    const { length } = bytes;
    while (at < length) {
      const byte = bytes[at];
      if (byte === SPACE || byte === TAB) at++;
      else if (byte === LF || byte === CR) {
        if (this.inDirective) break;
        at = this.passLineEnd(at);
        this.isFirstOnLine = true;
      } else if (byte === SLASH) {
        const end = this.passComment(at);
        if (end === at) break;
        at = end;
      } else if (byte === BACKSLASH) at = this.passBackslash(at);
      else if (byte < SPACE || byte === 127) at++;
      else break;
    }
    return at;
  }

  private passLineEnd(at: number): number {
    const { bytes } = this;
    this.endLine++;
    return at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
  }

  /** A backslash joins its line to the next, even with spaces after it. Any other is passed alone. */
  private passBackslash(at: number): number {
    const end = this.afterSplices(at);
    return end > at ? this.passLines(at, end) : at + 1;
  }

  /** The position after the splices that start at `at`, if any do. */
  private afterSplices(at: number): number {
    const { bytes } = this;
    while (at < bytes.length && bytes[at] === BACKSLASH) {
      let end = at + 1;
      while (bytes[end] === SPACE || bytes[end] === TAB) end++;
      if (bytes[end] !== LF && bytes[end] !== CR) break;
      at = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
    }
    return at;
  }

  /** Counts the lines that end between two positions, and gives the second. */
  private passLines(at: number, end: number): number {
    const { bytes } = this;
    while (at < end) at = bytes[at] === LF || bytes[at] === CR ? this.passLineEnd(at) : at + 1;
    return end;
  }

  /** The position after the comment that the slash at `start` opens, or else `start`. */
  private passComment(start: number): number {
    const { bytes } = this;
    const second = this.afterSplices(start + 1);
    if (second === bytes.length || (bytes[second] !== STAR && bytes[second] !== SLASH)) return start;
    const at = this.passLines(start, second + 1);
    const end = bytes[second] === STAR ? this.blockComment(at) : this.restOfLine(at, -1);
    this.onComment?.(start, end);
    return end;
  }

  private blockComment(at: number): number {
    const { bytes } = this;
    const last = bytes.length - 1;
    while (at < last) {
      const byte = bytes[at];
      if (byte > STAR) at++;
      else if (byte === LF || byte === CR) at = this.passLineEnd(at);
      else if (byte !== STAR) at++;
      else if (bytes[(at = this.passLines(at, this.afterSplices(at + 1)))] === SLASH) return at + 1;
    }
    return bytes.length;
  }

  /** The position after the closing `quote`, or that of the line's end. With no quote, it reads a comment. */
  private restOfLine(at: number, quote: number): number {
    const { bytes } = this;
    const { length } = bytes;
    while (at < length) {
      const byte = bytes[at];
      if (byte === quote) return at + 1;
      if (byte === LF || byte === CR) return at;
      if (byte !== BACKSLASH || endsShiftJisCharacter(bytes, at)) at++;
      else {
        const after = this.passBackslash(at);
        at = after === at + 1 && quote >= 0 ? at + 2 : after;
      }
    }
    return length;
  }

  private word(start: number): number {
    const { bytes } = this;
    const { length } = bytes;
    let end = start;
    let hash = 0;
    while (end < length && WORD_BYTES[bytes[end]] === 1) hash = code.hashWith(hash, bytes[end++]);
    this.end = end;
    const next = end < length ? bytes[end] : 0;
    if (next === BACKSLASH && WORD_BYTES[bytes[this.afterSplices(end)]] === 1) return this.splicedWord();
    if ((next !== QUOTE && next !== APOSTROPHE) || end - start > 3 || !/^(u8|[uUL])?R?$/.test(this.text()))
      return this.vocabulary.codeAt(bytes, start, end, hash);
    if (next === QUOTE && bytes[end - 1] === UPPER_R && this.rawString(end + 1)) return code.STRING;
    this.end = end + 1;
    return this.symbol(next);
  }

  /** Reads on in a word that a splice has cut. */
  private splicedWord(): number {
    const { bytes } = this;
    for (let at; WORD_BYTES[bytes[(at = this.afterSplices(this.end))]] === 1;)
      this.end = this.passLines(this.end, at + 1);
    return this.vocabulary.codeOf(Buffer.from(withoutSplices(this.text()), "latin1").toString());
  }

  /** False if what follows `R"` is not the opening of a raw string. */
  private rawString(at: number): boolean {
    const { bytes } = this;
    const delimiter = /^[^\s()\\]*(?=\()/.exec(bytes.toString("latin1", at, at + LONGEST_DELIMITER + 1))?.[0];
    if (delimiter === undefined) return false;
    const closing = bytes.indexOf(`)${delimiter}"`, at + delimiter.length + 1, "latin1");
    this.end = this.passLines(at, closing < 0 ? bytes.length : closing + delimiter.length + 2);
    return true;
  }

  /** Reads a number. The sign of an exponent is left as a token of its own, which no reader minds. */
  private number(start: number): number {
    const { bytes } = this;
    let end = start + 1;
    for (; end < bytes.length; end++) {
      const byte = bytes[end];
      const separatesDigits = byte === APOSTROPHE && WORD_BYTES[bytes[end + 1]] === 1;
      if (WORD_BYTES[byte] !== 1 && byte !== code.DOT && !separatesDigits) break;
    }
    this.end = end;
    if (end > start + 1 || bytes[start] > ZERO + 1) return code.NUMBER;
    return bytes[start] === ZERO ? code.WORD.false : code.WORD.true;
  }

  /**
   * Reads a character literal, with `end` just past its first apostrophe. One that is never closed is a token by
   * itself.
   */
  private character(): number {
    const { bytes, end } = this;
    for (let at = end; at < end + LONGEST_CHARACTER && bytes[at] !== LF && bytes[at] !== CR; at++) {
      if (bytes[at] === BACKSLASH) at++;
      else if (bytes[at] === APOSTROPHE) {
        this.end = this.passLines(end, at + 1);
        return code.NUMBER;
      }
    }
    return APOSTROPHE;
  }

  /** Reads an operator or a literal, with `end` just past its `first` byte. */
  private symbol(first: number): number {
    const { bytes, end } = this;
    if (first === APOSTROPHE) return this.character();
    if (first === QUOTE) {
      this.end = this.restOfLine(end, first);
      return code.STRING;
    }
    const second = end < bytes.length ? bytes[end] : 0;
    const pair = second === first ? doubled(first, bytes[end + 1]) : paired(first, second);
    if (pair === code.END) return first;
    this.end = end + (pair === code.ELLIPSIS || (first === code.LESS && pair === code.ASSIGN) ? 2 : 1);
    return pair;
  }
}

/**
 * In Shift-JIS, the second byte of common characters is that of a backslash, which then escapes nothing. Their first
 * byte is a control in Latin-1, and in UTF-8 it cannot come without others before it, so no encoding need be named.
 */
function endsShiftJisCharacter(bytes: Buffer, backslash: number): boolean {
  if (!(bytes[backslash - 1] > 0x80 && bytes[backslash - 1] < 0xa0)) return false;
  let start = backslash - 1;
  while (bytes[start - 1] >= 0x80) start--;
  return !isUtf8(bytes.subarray(start, backslash));
}

/** The token that starts with one character twice, or `END` where they are two tokens. */
function doubled(byte: number, third: number): number {
  switch (byte) {
    case AMPERSAND:
      return code.AND_AND;
    case BAR:
      return code.OR_OR;
    case code.COLON:
      return code.SCOPE;
    case code.ASSIGN:
      return code.EQUAL;
    case PLUS:
    case DASH:
      return code.STEP;
    case code.HASH:
      return code.PASTE;
    case code.LESS:
      return third === code.ASSIGN ? code.ASSIGN : code.SHIFT_LEFT;
    case code.DOT:
      return third === code.DOT ? code.ELLIPSIS : code.END;
    default:
      return code.END;
  }
}

/** The token that starts with two different characters, or `END` where they are two tokens. */
function paired(first: number, second: number): number {
  if (second === code.GREATER) return first === DASH ? code.ARROW : code.END;
  if (second !== code.ASSIGN) return code.END;
  if (first === code.NOT) return code.NOT_EQUAL;
  if (first === code.LESS || first === code.GREATER) return code.ORDERING;
  return "+-*/%&|^".includes(String.fromCharCode(first)) ? code.ASSIGN : code.END;
}
