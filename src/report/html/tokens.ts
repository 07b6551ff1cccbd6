/**
 * Finds the comments, strings, numbers and directives of C, C++, Fortran and Ada, as code.ts comes to them. Every scan
 * goes forward from where the last one stopped, or is bounded, so the time is linear in any text. The text ends in a
 * line feed, which stops each scan that ends with its line.
 */
import {
  APOSTROPHE,
  BACKSLASH,
  BANG,
  DASH,
  DOT,
  GREATER,
  HASH,
  LESS,
  LF,
  LOWER_C,
  LOWER_D,
  LOWER_E,
  LOWER_P,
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
import { isWordByte } from "../shown-source.js";
import { COMMENT, DIRECTIVE, type Grammar, NUMBER, PLAIN, STRING } from "./grammars.js";

/** Setting this bit makes an ASCII letter lower case. */
const LOWER = 0x20;
/** The standard's limit. */
const MAX_RAW_DELIMITER = 16;

/** Whether each byte can be part of a word, as a table since it is asked of nearly every byte. */
export const IN_WORD = Uint8Array.from({ length: 256 }, (_, byte) => Number(isWordByte(byte)));

/** The characters with which a token may start, in each family of languages. */
export const TOKEN_OPENERS: Record<Grammar["family"], string> = {
  c: "0123456789\"'#/",
  fortran: "0123456789\"'#!",
  ada: "0123456789\"'#-",
};

/** The latest token that was found in a source. It may run over several lines. */
export class TokenFinder {
  kind: number = PLAIN;
  end = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly grammar: Grammar,
  ) {}

  /** Whether a token starts at this byte, which is one of the `TOKEN_OPENERS` and lies in no word. */
  findsAt(start: number): boolean {
    const { bytes, grammar } = this;
    const byte = bytes[start];
    if (byte >= ZERO && byte <= NINE) return this.take(NUMBER, start, numberEnd(bytes, grammar, start));
    if (byte === QUOTE || byte === APOSTROPHE)
      return this.take(STRING, start, quotedEnd(bytes, grammar, start));
    if (byte === HASH) return this.take(DIRECTIVE, start, directiveEnd(bytes, start));
    return this.take(COMMENT, start, commentEnd(bytes, start));
  }

  /** In Fortran's fixed form, the first column can make a comment of the line. */
  findsCommentLineAt(start: number): boolean {
    const { bytes } = this;
    const isComment = bytes[start] === STAR || (bytes[start] | LOWER) === LOWER_C;
    return isComment && this.take(COMMENT, start, lineEnd(bytes, start));
  }

  /** Whether the word from `start` up to a quotation mark opens a raw string of C++. */
  findsRawStringAt(start: number, quote: number): boolean {
    return (
      this.bytes[quote - 1] === UPPER_R && this.take(STRING, start, rawStringEnd(this.bytes, start, quote))
    );
  }

  /** An end that equals the start means that there is no token, as the functions below this class give it. */
  private take(kind: number, start: number, end: number): boolean {
    this.kind = kind;
    this.end = end | 0;
    return end > start;
  }
}

export function afterBlanks(bytes: Buffer, at: number): number {
  while (bytes[at] === SPACE || bytes[at] === TAB) at++;
  return at;
}

function afterWord(bytes: Buffer, at: number): number {
  while (IN_WORD[bytes[at]]) at++;
  return at;
}

function lineEnd(bytes: Buffer, at: number): number {
  while (bytes[at] !== LF) at++;
  return at;
}

/** After a directive's name and the `<header>` that may follow it. A macro's body then reads as code. */
function directiveEnd(bytes: Buffer, hash: number): number {
  let before = hash - 1;
  while (bytes[before] === SPACE || bytes[before] === TAB) before--;
  if (before >= 0 && bytes[before] !== LF) return hash;
  const end = afterWord(bytes, afterBlanks(bytes, hash + 1));
  let at = afterBlanks(bytes, end);
  if (bytes[at] !== LESS) return end;
  while (bytes[at] !== GREATER && bytes[at] !== LF) at++;
  return bytes[at] === GREATER ? at + 1 : end;
}

function numberEnd(bytes: Buffer, grammar: Grammar, at: number): number {
  for (; ; at++) {
    const byte = bytes[at];
    if (IN_WORD[byte]) continue;
    const before = bytes[at - 1] | LOWER;
    const isSign = byte === PLUS || byte === DASH;
    if (
      isSign &&
      (before === LOWER_E || before === LOWER_P || (before === LOWER_D && grammar.family === "fortran"))
    )
      continue;
    // A dot also starts Ada's range in 1..9 and Fortran's operator in 1.and.b.
    if (byte === DOT && (grammar.family === "c" || (bytes[at + 1] >= ZERO && bytes[at + 1] <= NINE)))
      continue;
    // The digits of 1'000 and of Ada's 16#FF# are set apart.
    if (grammar.family === "c" ? byte !== APOSTROPHE || !IN_WORD[bytes[at + 1]] : byte !== HASH) return at;
  }
}

function rawStringEnd(bytes: Buffer, start: number, quote: number): number {
  const opening = bytes.toString("latin1", start, Math.min(quote, start + 3) + MAX_RAW_DELIMITER + 2);
  const delimiter = /^(?:u8|[uUL])?R"([^\s()\\]*)\(/.exec(opening)?.[1];
  if (delimiter === undefined) return start;
  const closing = bytes.indexOf(`)${delimiter}"`, quote + 1 + delimiter.length, "latin1");
  return closing < 0 ? bytes.length - 1 : closing + delimiter.length + 2;
}

/** A literal that is not closed ends with its line. */
function quotedEnd(bytes: Buffer, { family }: Grammar, start: number): number {
  const quote = bytes[start];
  if (quote === APOSTROPHE && family === "ada") {
    // After a name it starts an attribute, as in X'Last.
    const isCharacter =
      bytes[start + 1] !== LF && bytes[start + 2] === APOSTROPHE && !IN_WORD[bytes[start - 1]];
    return isCharacter ? start + 3 : start;
  }
  let at = start + 1;
  for (let byte = bytes[at]; byte !== quote; byte = bytes[(at = (at + 1) | 0)]) {
    if (byte === LF) return at;
    if (byte === BACKSLASH && family === "c" && at + 2 < bytes.length) at++;
  }
  return at + 1;
}

function commentEnd(bytes: Buffer, start: number): number {
  const first = bytes[start];
  const second = bytes[start + 1];
  if (first !== SLASH) return first === BANG || second === DASH ? lineEnd(bytes, start) : start;
  const last = bytes.length - 1;
  if (second === STAR) {
    let slash = start + 2;
    do slash = bytes.indexOf(SLASH, slash + 1);
    while (slash >= 0 && bytes[slash - 1] !== STAR);
    return slash < 0 ? last : slash + 1;
  }
  if (second !== SLASH) return start;
  let end = lineEnd(bytes, start);
  // A backslash at the end of a line joins the next to it.
  while (end < last && bytes[end - 1] === BACKSLASH) end = lineEnd(bytes, end + 1);
  return end;
}
