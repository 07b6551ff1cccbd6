// What the tokens of an expression show of it, without any knowledge of its names and types.
import { AMPERSAND, STAR } from "../../base/ascii.js";
import * as code from "../../source/c/vocabulary.js";
import { isWord, WORD } from "../../source/c/vocabulary.js";
import { type Cursor, isClosing } from "./cursor.js";
import { isTruthValue } from "./words.js";

/** How far to look ahead for a pattern. It keeps the time linear. */
export const REACH = 48;

/** The positions of an expression's tokens, without parentheses around all of it. */
export function withoutParentheses(cursor: Cursor, start: number, end: number): [number, number] {
  while (end - start > 2 && cursor.codes[start] === code.OPEN_PAREN && cursor.closingOf(start) === end - 1) {
    start++;
    end--;
  }
  return [start, end];
}

/** The truth of a literal such as `0` or `!(true)`; undefined for anything else. */
export function constantValue(cursor: Cursor, start: number, end: number): boolean | undefined {
  let isNegated = false;
  for (; start < end && end - start < REACH; start++, isNegated = !isNegated) {
    [start, end] = withoutParentheses(cursor, start, end);
    const token = cursor.codes[start];
    if (end - start === 1 && isTruthValue(token)) return (token === WORD.true) !== isNegated;
    if (token !== code.NOT) break;
  }
  return undefined;
}

/** By custom, the names of macros and of constants. */
export function isInCapitals(cursor: Cursor, word: number): boolean {
  return isWord(word) && cursor.vocabulary.isInCapitals(word);
}

/** Whether the compiler may know an expression's value: it has no plain name in small letters, or `sizeof` or `::` comes first. */
export function mayBeConstant(cursor: Cursor, start: number, end: number): boolean {
  for (let at = start; at < end && at < start + REACH; at++) {
    const token = cursor.codes[at];
    if (token === WORD.sizeof || token === code.SCOPE) return true;
    const isQualifier = cursor.codes[at + 1] === code.SCOPE;
    if (isWord(token) && !isTruthValue(token) && !isQualifier && !isInCapitals(cursor, token)) return false;
  }
  return true;
}

/** If the `<` at this position opens a template's arguments, the position after their `>`; otherwise 0. */
export function afterTemplateArguments(cursor: Cursor, start: number): number {
  for (let at = start, open = 0, steps = 0; steps < REACH; at = cursor.after(at), steps++) {
    const token = cursor.codes[at];
    const next = cursor.codeAt(at + 1);
    if (token === code.LESS) open++;
    else if (token === code.GREATER && --open === 0) return at + 1;
    else if (token === code.AND_AND && (next === code.GREATER || next === code.COMMA)) continue;
    else if (token === code.AND_AND || token === code.OR_OR || token === WORD.and || token === WORD.or) break;
    else if (
      token === code.QUESTION ||
      token === code.COLON ||
      token === code.SEMICOLON ||
      token === code.ASSIGN
    )
      break;
    else if (token === code.END || isClosing(token)) break;
  }
  return 0;
}

/** Whether an `&&` declares a reference, or `and` or `or` is a name in C. */
export function isDeclarator(cursor: Cursor, at: number): boolean {
  const [before, next, afterNext] = [cursor.codeAt(at - 1), cursor.codeAt(at + 1), cursor.codeAt(at + 2)];
  if (before === WORD.auto || before === WORD.const || before === WORD.operator) return true;
  if (before === code.DOT || before === code.ARROW || (isWord(next) && afterNext === code.ASSIGN))
    return true;
  return (
    isClosing(next) ||
    [code.GREATER, code.COMMA, code.SEMICOLON, code.ASSIGN, code.OPEN_BRACKET].includes(next)
  );
}

/** If the `[` at this position opens a lambda, the position of its body's `{`; otherwise 0. */
export function bodyOfLambda(cursor: Cursor, start: number): number {
  const before = cursor.codeAt(start - 1);
  const followsOperand = isWord(before)
    ? before !== WORD.return && before !== WORD.co_return
    : before === code.CLOSE_BRACKET;
  if (followsOperand) return 0;
  for (let at = cursor.after(start), steps = 0, open = 0; steps < REACH; at = cursor.after(at), steps++) {
    const token = cursor.codes[at];
    if (token === code.OPEN_BRACE) return at;
    if (token === code.LESS) open++;
    else if (token === code.GREATER) open--;
    else if (token === code.COMMA ? open <= 0 : token === code.SEMICOLON || token === code.ASSIGN) break;
    else if (token === code.END || token === code.QUESTION || token === code.COLON || isClosing(token)) break;
  }
  return 0;
}

/** In a condition such as `const T *p = find()`, the position of the name that is declared; otherwise `start`. */
export function declaredName(cursor: Cursor, start: number, end: number): number {
  if (!isWord(cursor.codes[start])) return start;
  for (let at = start + 2; at < end && at < start + REACH; at = cursor.after(at)) {
    if (cursor.codes[at] !== code.ASSIGN) continue;
    const type = cursor.codes[at - 2];
    const followsType = isWord(type) || [STAR, AMPERSAND, code.AND_AND, code.GREATER].includes(type);
    return followsType && isWord(cursor.codes[at - 1]) ? at - 1 : start;
  }
  return start;
}
