/**
 * Colours C, C++, Fortran and Ada in one pass over the bytes. Every scan goes forward from where the last one
 * stopped, or is bounded, so the time is linear in any text. The text ends in a line feed, which stops each scan
 * that ends with its line.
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
  OPEN_PAREN,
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
import { COMMENT, DIRECTIVE, FUNCTION, type Grammar, grammarOf, NUMBER, PLAIN, STRING } from "./grammars.js";

/** Setting this bit makes an ASCII letter lower case. */
const LOWER = 0x20;
/** The standard's limit. */
const MAX_RAW_DELIMITER = 16;

/** Whether each byte can be part of a word, as a table since it is asked of nearly every byte. */
const IN_WORD = Uint8Array.from({ length: 256 }, (_, byte) => Number(isWordByte(byte)));

/** For each byte of a source, the kind of token that it is part of. */
export function highlight(path: string, bytes: Buffer): Uint8Array {
  const kinds = new Uint8Array(bytes.length);
  const grammar = grammarOf(path);
  if (!grammar) return kinds;
  const source = { bytes, kinds, grammar };
  for (let at = 0; at < bytes.length;) at = paintLine(source, at);
  return kinds;
}

interface Canvas {
  bytes: Buffer;
  kinds: Uint8Array;
  grammar: Grammar;
}

/** Gives the start of the next line. A token that runs over several lines takes them all in. */
function paintLine(source: Canvas, start: number): number {
  const { bytes, grammar } = source;
  if (grammar.isFixedForm && (bytes[start] === STAR || (bytes[start] | LOWER) === LOWER_C))
    return paint(source, start, lineEnd(bytes, start), COMMENT) + 1;
  let at = afterBlanks(bytes, start);
  if (bytes[at] === HASH) at = paint(source, at, directiveEnd(bytes, at), DIRECTIVE);
  for (let byte = bytes[at]; byte !== LF; byte = bytes[at]) {
    if (byte === SPACE) at++;
    else if (byte >= ZERO && byte <= NINE) at = paint(source, at, numberEnd(source, at), NUMBER);
    else if (IN_WORD[byte]) at = paintWord(source, at);
    else if (byte === QUOTE || byte === APOSTROPHE) at = paintQuoted(source, at);
    else if (byte === SLASH || byte === DASH || byte === BANG) at = paintComment(source, at);
    else at++;
  }
  return at + 1;
}

/** Gives `end`. */
function paint({ kinds }: Canvas, start: number, end: number, kind: number): number {
  for (let i = start; i < end; i++) kinds[i] = kind;
  return end;
}

function afterBlanks(bytes: Buffer, at: number): number {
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
  const end = afterWord(bytes, afterBlanks(bytes, hash + 1));
  let at = afterBlanks(bytes, end);
  if (bytes[at] !== LESS) return end;
  while (bytes[at] !== GREATER && bytes[at] !== LF) at++;
  return bytes[at] === GREATER ? at + 1 : end;
}

function numberEnd({ bytes, grammar }: Canvas, at: number): number {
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

function paintWord(source: Canvas, start: number): number {
  const { bytes, grammar } = source;
  const end = afterWord(bytes, start);
  const kind = grammar.words.valueAt(bytes, start, end);
  if (kind !== PLAIN) return paint(source, start, end, kind);
  // In the other languages, parentheses also index arrays.
  if (grammar.family !== "c") return end;
  if (bytes[end] === QUOTE && bytes[end - 1] === UPPER_R)
    return paint(source, start, rawStringEnd(bytes, start, end), STRING);
  return bytes[afterBlanks(bytes, end)] === OPEN_PAREN ? paint(source, start, end, FUNCTION) : end;
}

/** `quote` itself where the word before it opens no raw string. */
function rawStringEnd(bytes: Buffer, start: number, quote: number): number {
  const opening = bytes.toString("latin1", start, Math.min(quote, start + 3) + MAX_RAW_DELIMITER + 2);
  const delimiter = /^(?:u8|[uUL])?R"([^\s()\\]*)\(/.exec(opening)?.[1];
  if (delimiter === undefined) return quote;
  const closing = bytes.indexOf(`)${delimiter}"`, quote + 1 + delimiter.length, "latin1");
  return closing < 0 ? bytes.length - 1 : closing + delimiter.length + 2;
}

/** A literal that is not closed ends with its line. */
function paintQuoted(source: Canvas, start: number): number {
  const { bytes, grammar } = source;
  const quote = bytes[start];
  if (quote === APOSTROPHE && grammar.family === "ada") {
    // After a name it starts an attribute, as in X'Last.
    const isCharacter =
      bytes[start + 1] !== LF && bytes[start + 2] === APOSTROPHE && !IN_WORD[bytes[start - 1]];
    return isCharacter ? paint(source, start, start + 3, STRING) : start + 1;
  }
  let at = start + 1;
  for (; bytes[at] !== quote && bytes[at] !== LF; at++)
    if (bytes[at] === BACKSLASH && grammar.family === "c" && at + 2 < bytes.length) at++;
  return paint(source, start, bytes[at] === quote ? at + 1 : at, STRING);
}

/** Passes over the character at `start` if it opens no comment. */
function paintComment(source: Canvas, start: number): number {
  const { bytes, grammar } = source;
  const first = bytes[start];
  const second = bytes[start + 1];
  if (grammar.family !== "c") {
    const opens = grammar.family === "ada" ? first === DASH && second === DASH : first === BANG;
    return opens ? paint(source, start, lineEnd(bytes, start), COMMENT) : start + 1;
  }
  if (first !== SLASH || (second !== SLASH && second !== STAR)) return start + 1;
  const last = bytes.length - 1;
  let end = start + 2;
  if (second === STAR) {
    while (end < last && (bytes[end] !== STAR || bytes[end + 1] !== SLASH)) end++;
    return paint(source, start, Math.min(end + 2, last), COMMENT);
  }
  // A backslash at the end of a line joins the next to it.
  for (end = lineEnd(bytes, end); end < last && bytes[end - 1] === BACKSLASH;) end = lineEnd(bytes, end + 1);
  return paint(source, start, end, COMMENT);
}
