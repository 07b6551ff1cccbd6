// A quick look at the bytes of the lines that have tests, to spare the parser. Most hold only an `if` or a loop with as many terms as tests, so that
// nothing can be left out of them, and a report without names need not read them. This never leaves anything out.
import { AMPERSAND, APOSTROPHE, BAR, QUOTE, SLASH, SPACE } from "../base/ascii.js";
import type { Lines } from "../source/c/function-tokens.js";
import * as code from "../source/c/vocabulary.js";
import type { SourceText } from "../source/store.js";
import type { TestBlock } from "./judged.js";

/** How many lines before a test's own, and after it, may belong to its statement. */
const LONGEST_REACH = 12;
/** In bytes. A longer statement is always in doubt, as its line may hold many functions. */
const LONGEST_STATEMENT = 2000;

/** The lines of the statement at a line, judged by how lines end. The first of them is after the line `floor`. */
export function statementAround(source: SourceText, line: number, floor: number): Lines {
  return { first: firstLineOf(source, line, floor), last: lastLineOf(source, line, Infinity) };
}

function lastLineOf(source: SourceText, line: number, ceiling: number): number {
  const limit = Math.min(line + LONGEST_REACH, source.lineStarts.length, ceiling);
  while (line < limit && !endsStatement(source, line)) line++;
  return line;
}

function firstLineOf(source: SourceText, line: number, floor: number): number {
  let first = line;
  while (first > floor + 1 && first > line - LONGEST_REACH && !endsStatement(source, first - 1)) first--;
  return first;
}

/**
 * Whether a line has no code, or its code ends with a brace, a comment, or a semicolon that is not the first of a `for`. A
 * comment or a directive within a statement cuts it in two, and then neither part accounts for its tests.
 */
function endsStatement({ bytes, lineStarts }: SourceText, line: number): boolean {
  let start = lineStarts[line - 1];
  let at = (lineStarts[line] ?? bytes.length) - 1;
  while (at >= start && bytes[at] <= SPACE) at--;
  while (start < at && bytes[start] <= SPACE) start++;
  if (at < start || bytes[start] === code.HASH || (bytes[start] === SLASH && bytes[start + 1] === SLASH))
    return true;
  const last = bytes[at];
  if (last !== code.SEMICOLON) return last === code.OPEN_BRACE || last === code.CLOSE_BRACE || last === SLASH;
  if (!isBefore(FOR, bytes, start + FOR.length + Number(bytes[start + FOR.length] === SPACE))) return true;
  return bytes.indexOf(code.SEMICOLON, start) < at;
}

/** Finds the statements that have more blocks than tests written out, and gives the lines of their blocks, ascending. */
export function linesInDoubt(source: SourceText, blocks: readonly TestBlock[]): number[] {
  const { bytes, lineStarts } = source;
  const lines = blocks.map(({ line }) => line).sort((a, b) => a - b);
  const inDoubt: number[] = [];
  for (let at = 0, next = 0; at < lines.length && lines[lines.length - 1] <= lineStarts.length; at = next) {
    const start = lineStarts[firstLineOf(source, lines[at], at > 0 ? lines[at - 1] : 0) - 1];
    do next++;
    while (next < lines.length && firstLineOf(source, lines[next], lines[next - 1] - 1) <= lines[next - 1]);
    const isWrittenOut = (last: number): boolean => {
      const end = lineStarts[last] ?? bytes.length;
      return end - start <= LONGEST_STATEMENT && writtenTests(bytes, start, end) >= next - at;
    };
    // The tests in a call's arguments may have the line of the call.
    const last = lines[next - 1];
    if (
      isWrittenOut(last) ||
      isWrittenOut(lastLineOf(source, last, next < lines.length ? lines[next] - 1 : Infinity))
    )
      continue;
    for (let i = at; i < next; i++) inDoubt.push(lines[i]);
  }
  return inDoubt;
}

/** Counts the tests of `if`, `for`, `while`, `switch`, `?`, `&&` and `||`, up to the first comment. -1 if some may be an assertion's. */
function writtenTests(bytes: Buffer, start: number, end: number): number {
  let decisions = 0;
  let operators = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte > code.QUESTION && byte !== BAR) continue;
    if (byte === code.OPEN_PAREN) {
      const word = BY_LAST_LETTER[bytes[at - (bytes[at - 1] === SPACE ? 2 : 1)]];
      if (!word || !isBefore(word, bytes, at)) continue;
      if (word === ASSERT || word === CONSTANT_EVALUATED) return -1;
      decisions++;
    } else if (byte === code.QUESTION) decisions++;
    else if ((byte === AMPERSAND || byte === BAR) && bytes[at + 1] === byte) operators++;
    else if (byte === SLASH && bytes[at + 1] <= SLASH && bytes[at + 1] > SPACE) break;
    else if (byte === QUOTE || byte === APOSTROPHE) while (++at < end && bytes[at] !== byte);
  }
  if (decisions > 0 || operators === 0) return decisions + operators;
  // `return a && b` has a test for each term. The same in a call's arguments may be an assertion's.
  return /^\s*return\b|^[^(]*[^=!<>]=[^=]/.test(bytes.toString("latin1", start, end)) ? operators + 1 : -1;
}

/** The keywords of decisions, and two names whose lines may have a witness though their tests are all written out. */
const WORDS = ["for", "assert", "is_constant_evaluated", "if", "while", "switch"].map((word) =>
  Buffer.from(word),
);
const [FOR, ASSERT, CONSTANT_EVALUATED] = WORDS;
const BY_LAST_LETTER = Array.from({ length: 128 }, (_, byte) => WORDS.find((word) => word.at(-1) === byte));

/** Whether a word stands before the position `parenthesis`, with one space between them at most. */
function isBefore(word: Buffer, bytes: Buffer, parenthesis: number): boolean {
  const start = (bytes[parenthesis - 1] === SPACE ? parenthesis - 1 : parenthesis) - word.length;
  for (let i = word.length - 1; i >= 0; i--) if (bytes[start + i] !== word[i]) return false;
  return word === CONSTANT_EVALUATED || !(bytes[start - 1] > code.SEMICOLON);
}
