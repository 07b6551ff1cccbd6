// A quick look at only the lines that have tests, to find those that hold more than are written. A wrong answer
// costs time or keeps a branch, and never loses one.
import { AMPERSAND, APOSTROPHE, BAR, QUOTE, SLASH, SPACE } from "../../base/ascii.js";
import type { MacroTable } from "../../source/macros/table.js";
import { TestCount } from "../../source/macros/test-count.js";
import { nextCode } from "../../source/macros/token.js";
import type { SourceText } from "../../source/store.js";
import { Lexer } from "../../source/tokens.js";
import * as code from "../../source/vocabulary.js";
import { LONGEST_LINE } from "./function-tokens.js";

/** How many lines before a test's own may belong to its statement. */
const LONGEST_LEAD = 4;
/** Likewise after it. */
const LONGEST_TAIL = 12;

export interface Estimate {
  /** The lines that may hold more tests than are written, ascending. */
  inDoubt: number[];
  /** The lines that hold the C library's `assert` and nothing else. */
  assertions: number[];
}

/** `lines` has the line of each test, ascending. */
export function estimateLines(
  source: SourceText,
  lines: readonly number[],
  macros: () => MacroTable,
  vocabulary: code.Vocabulary,
): Estimate {
  const { bytes, lineStarts } = source;
  const estimate: Estimate = { inDoubt: [], assertions: [] };
  if (lines[lines.length - 1] > lineStarts.length) return estimate;
  const endOf = (line: number): number => (line < lineStarts.length ? lineStarts[line] : bytes.length);
  // Each turn takes the tests of one statement, or of a few that the line ends do not tell apart.
  for (let at = 0, next = 0; at < lines.length; at = next) {
    const first = firstLineOf(source, lines[at], at > 0 ? lines[at - 1] : 0);
    do next++;
    while (next < lines.length && firstLineOf(source, lines[next], lines[next - 1] - 1) <= lines[next - 1]);
    const start = lineStarts[first - 1];
    let last = lines[next - 1];
    const isShort = (): boolean => endOf(last) - start <= LONGEST_LINE * (last - first + 1);
    if (isShort() && plainTests(bytes, start, endOf(last)) >= next - at) continue;
    if (isShort() && first === last && isAssertion(source, start, endOf(last), macros())) {
      estimate.assertions.push(last);
      continue;
    }
    // The tests in a call's arguments may have the line of the call.
    const limit = Math.min(last + LONGEST_TAIL, next < lines.length ? lines[next] - 1 : lineStarts.length);
    while (last < limit && !endsStatement(source, last)) last++;
    if (isShort() && testsWithMacros(source, start, endOf(last), macros(), vocabulary) >= next - at) continue;
    for (let i = at; i < next; i++) estimate.inDoubt.push(lines[i]);
  }
  return estimate;
}

function isAssertion(source: SourceText, start: number, end: number, macros: MacroTable): boolean {
  const isAlone = /^\s*assert ?\([^;?{]*\);\s*(\/\/.*|\/\*[^*]*\*\/)?\s*$/.test(
    source.bytes.toString("latin1", start, end),
  );
  return isAlone && !macros.find(code.WORD.assert, source, start);
}

/** Where the statement on a line seems to start. It is after the line `floor`. */
function firstLineOf(source: SourceText, line: number, floor: number): number {
  let first = line;
  while (first > floor + 1 && first > line - LONGEST_LEAD && !endsStatement(source, first - 1)) first--;
  return first;
}

/** Whether a line is empty, or its last character is one that ends a statement or a comment, or opens a block. */
function endsStatement({ bytes, lineStarts }: SourceText, line: number): boolean {
  const start = lineStarts[line - 1];
  let at = lineStarts[line] - 1;
  while (at >= start && bytes[at] <= SPACE) at--;
  const last = at < start ? code.SEMICOLON : bytes[at];
  return last === code.SEMICOLON || last === code.OPEN_BRACE || last === code.CLOSE_BRACE || last === SLASH;
}

/**
 * Counts the tests of `if`, `for`, `while`, `?`, `&&` and `||` up to the first comment. That is enough for nearly
 * every line, at a fraction of the cost of making tokens.
 */
function plainTests(bytes: Buffer, start: number, end: number): number {
  let decisions = 0;
  let operators = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte > code.QUESTION && byte !== BAR) continue;
    if (byte === code.OPEN_PAREN) decisions += Number(followsKeyword(bytes, at));
    else if (byte === code.QUESTION) decisions++;
    else if ((byte === AMPERSAND || byte === BAR) && bytes[at + 1] === byte) operators++;
    else if (byte === SLASH && bytes[at + 1] <= SLASH && bytes[at + 1] > SPACE) break;
    else if (byte === QUOTE || byte === APOSTROPHE) while (++at < end && bytes[at] !== byte);
  }
  // `return a && b` has a test for each term. The same in a call's arguments may be an assertion's.
  const isValue =
    decisions === 0 &&
    operators > 0 &&
    /^\s*return\b|^[^(]*[^=!<>]=[^=]/.test(bytes.toString("latin1", start, end));
  return decisions + operators + Number(isValue);
}

const [IF, FOR, WHILE] = ["if", "for", "while"].map((word) => Buffer.from(word));

function followsKeyword(bytes: Buffer, parenthesis: number): boolean {
  const end = bytes[parenthesis - 1] === SPACE ? parenthesis - 1 : parenthesis;
  const last = bytes[end - 1];
  const keyword = last === IF[1] ? IF : last === FOR[2] ? FOR : WHILE;
  const start = end - keyword.length;
  for (let i = 0; i < keyword.length; i++) if (bytes[start + i] !== keyword[i]) return false;
  return bytes[start - 1] <= SPACE;
}

/** 0 where that depends on which definition of a macro was compiled. */
function testsWithMacros(
  source: SourceText,
  start: number,
  end: number,
  macros: MacroTable,
  vocabulary: code.Vocabulary,
): number {
  const lexer = new Lexer(source.bytes, vocabulary);
  const tests = new TestCount();
  lexer.seek(start, 0, start);
  for (let token = nextCode(lexer); token !== code.END && lexer.start < end; token = nextCode(lexer)) {
    tests.add(token);
    const macro = code.isWord(token) ? macros.find(token, source, lexer.start) : undefined;
    if (macro?.isSure === false) return 0;
    tests.count += macro?.tests ?? 0;
  }
  return tests.count;
}
