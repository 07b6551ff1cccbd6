// Whether a decision or a handler in a library's macro is the library's own business. It is, unless code of the
// caller's lies in its arms and would not show as missed without it.
import type { Expansion, Token } from "../../source/c/token.js";
import * as code from "../../source/c/vocabulary.js";
import { WORD } from "../../source/c/vocabulary.js";
import type { Witness } from "../witness.js";
import type { Cursor } from "./cursor.js";
import { CONTROL_WORDS } from "./words.js";

/** The tokens by which code does something, and is more than a value that the macro reads. */
const ACTS = new Set([
  ...CONTROL_WORDS,
  ...[WORD.return, WORD.break, WORD.continue, WORD.goto, WORD.throw, WORD.new, WORD.delete],
  ...[WORD.co_return, WORD.co_await, WORD.co_yield, code.ASSIGN, code.STEP, code.SHIFT_LEFT],
]);
/** After a name of the caller's, these call it or change it. */
const ACTS_ON_NAME = new Set([code.OPEN_PAREN, code.ASSIGN, code.STEP]);
/** Statements that start with a test, which shows as missed if they never run. */
const OPENS_WITH_TEST = new Set([WORD.if, WORD.while, WORD.switch]);

export function isLibrarys(token: Token): boolean {
  return token.from?.isLibrary === true;
}

/**
 * A witness if the token `keyword`, which makes a decision, is a library's, and leaving that decision out hides nothing in
 * its arm. The arm is the tokens from `start` up to `end`.
 */
export function libraryWitness(
  cursor: Cursor,
  keyword: Token,
  start: number,
  end: number,
): Witness | undefined {
  if (!isLibrarys(keyword)) return undefined;
  // Where only some lines were read, the arm may go on past them.
  if (
    end >= cursor.tokens.length &&
    cursor.codes[end - 1] !== code.SEMICOLON &&
    cursor.codes[end - 1] !== code.CLOSE_BRACE
  )
    return undefined;
  const action = firstAction(cursor, start, end);
  if (action >= 0 && !showsByItself(cursor, start, action, end)) return undefined;
  return { kind: "library-macro", name: cursor.vocabulary.textOf(calledByProject(keyword.from!).name) };
}

/** Of a library's macros that call one another, the one that the project called. */
function calledByProject(expansion: Expansion): Expansion {
  while (expansion.parent?.isLibrary) expansion = expansion.parent;
  return expansion;
}

/** The position of the first token at which the caller's code does something, or -1. */
function firstAction(cursor: Cursor, start: number, end: number): number {
  const { tokens, codes } = cursor;
  cursor.budget.spend(end - start);
  for (let at = start; at < end; at++) {
    if (isLibrarys(tokens[at])) continue;
    let next = at + 1;
    while (codes[next] === code.CLOSE_PAREN && next < at + 4) next++;
    const acts = ACTS.has(codes[at]) || (code.isWord(codes[at]) && ACTS_ON_NAME.has(codes[next]));
    if (acts && !cameBefore(cursor, at, start)) return at;
  }
  return -1;
}

/** How far back a macro's other use of an argument is looked for. */
const LONGEST_MACRO = 400;

/** Whether the macro has already used an argument outside its arms, as `MIN` does with both. */
function cameBefore({ tokens }: Cursor, at: number, armsStart: number): boolean {
  const { start, from, origin } = tokens[at];
  if (from || !origin) return false;
  for (let before = armsStart - 1; before >= Math.max(0, armsStart - LONGEST_MACRO); before--) {
    const other = tokens[before];
    if (!other.origin || other.code === code.QUESTION || other.code === WORD.else) return false;
    if (other.start === start && !other.from) return true;
  }
  return false;
}

/** Whether the arm is one statement after the macro's call, which starts with a test or on a line of its own. */
function showsByItself(cursor: Cursor, start: number, action: number, end: number): boolean {
  const { tokens, codes } = cursor;
  if (isLibrarys(tokens[start]) || tokens[start].origin?.expansion.isLibrary) return false;
  if (OPENS_WITH_TEST.has(codes[action]) && action <= start + Number(codes[start] === code.OPEN_BRACE))
    return true;
  const { line } = tokens[action];
  return line > tokens[start - 1].line && (end >= tokens.length || line < tokens[end].line);
}
