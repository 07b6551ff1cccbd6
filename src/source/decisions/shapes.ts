// What the tokens of an expression show of it, without any knowledge of its names and types.
import { isTruthValue } from "../macros/test-count.js";
import { ORDERING } from "../macros/token.js";
import * as code from "../vocabulary.js";
import { type Cursor, isClosing } from "./cursor.js";
import type { Arms } from "./model.js";

const { WORD, isWord } = code;
const [AMPERSAND, STAR, MINUS] = [38, 42, 45];
/** How far to look ahead for a pattern. It keeps the time linear. */
const REACH = 48;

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

/** Whether the expression starts with nothing that is surely known only at run time. */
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

/** How simple GCC finds an operand. Of a choice's arms, it puts the simpler last. */
const [COMPUTED, VARIABLE, ADDRESS, LITERAL] = [0, 1, 2, 3];

/** The least and the most that it may be. */
function simplicity(cursor: Cursor, from: number, to: number): [number, number] {
  const [start, end] = withoutParentheses(cursor, from, to);
  const codes = cursor.codes.slice(start, Math.min(end, start + REACH));
  const isLiteral = (token: number): boolean =>
    token === code.NUMBER || isTruthValue(token) || token === WORD.NULL || token === WORD.nullptr;
  if (
    codes.length === 1 ? isLiteral(codes[0]) : codes.length === 2 && codes[0] === MINUS && isLiteral(codes[1])
  )
    return [LITERAL, LITERAL];
  if (codes.every((token) => token === code.STRING)) return [ADDRESS, ADDRESS];
  if (codes.length === 1 && isInCapitals(cursor, codes[0])) return [ADDRESS, LITERAL];
  if (codes.length === 1) return [COMPUTED, VARIABLE];
  if (codes[0] === AMPERSAND) return [COMPUTED, ADDRESS];
  // A cast leaves a literal a literal, and may leave a variable a variable.
  const afterType =
    codes[0] === code.OPEN_PAREN
      ? cursor.after(start)
      : codes[1] === code.LESS
        ? afterTemplateArguments(cursor, start + 1)
        : 0;
  const operand = cursor.codes[afterType];
  if (
    afterType > start &&
    afterType < end &&
    end - start < REACH &&
    (isWord(operand) || isLiteral(operand) || operand === code.OPEN_PAREN)
  )
    return [COMPUTED, simplicity(cursor, afterType, end)[1]];
  const mayBeMacro = isInCapitals(cursor, codes[0]) && codes[1] === code.OPEN_PAREN;
  return mayBeMacro || mayBeConstant(cursor, start, end) ? [COMPUTED, LITERAL] : [COMPUTED, COMPUTED];
}

function holdsCall(cursor: Cursor, start: number, end: number): boolean | undefined {
  if (end - start > REACH) return undefined;
  const codes = cursor.codes.slice(start, end);
  if (codes.some((token, i) => isWord(token) && codes[i + 1] === code.OPEN_PAREN)) return true;
  return codes.some((token) => token === code.OPEN_BRACE || token === WORD.new || token === WORD.throw)
    ? undefined
    : false;
}

/** The condition starts at `start`. The other positions are those of the `?` and the `:`, and the end. */
export function armsOf(cursor: Cursor, start: number, question: number, colon: number, end: number): Arms {
  const [whenTrue, whenFalse] = [simplicity(cursor, question + 1, colon), simplicity(cursor, colon + 1, end)];
  const calls: Arms["calls"] = [holdsCall(cursor, question + 1, colon), holdsCall(cursor, colon + 1, end)];
  const areTruthValues =
    constantValue(cursor, question + 1, colon) !== undefined &&
    constantValue(cursor, colon + 1, end) !== undefined;
  if (colon === question + 1 || whenTrue[1] <= whenFalse[0]) return { order: "kept", areTruthValues, calls };
  // An ordering of floating-point numbers has no opposite, so there the arms stay.
  const mayOrder = (token: number): boolean =>
    token === code.LESS || token === code.GREATER || token === ORDERING;
  const isSwapped =
    whenTrue[0] > whenFalse[1] &&
    question - start < REACH &&
    !cursor.codes.slice(start, question).some(mayOrder);
  return { order: isSwapped ? "swapped" : "unknown", areTruthValues, calls };
}
