// GCC may swap the arms of a choice (`?:`) before it makes the graph, and the notes do not say so. It puts the simpler arm last
// where it can test the opposite of the condition, and it drops a `!` that it cannot fold into a comparison.
import { AMPERSAND, DASH } from "../../base/ascii.js";
import * as code from "../../source/c/vocabulary.js";
import { isWord, WORD } from "../../source/c/vocabulary.js";
import type { Cursor } from "./cursor.js";
import type { DeclaredType } from "./declarations.js";
import type { Arms } from "./model.js";
import {
  afterTemplateArguments,
  constantValue,
  isInCapitals,
  mayBeConstant,
  REACH,
  withoutParentheses,
} from "./shapes.js";
import { isStructure, isTruthValue } from "./words.js";

/** The condition starts at `start`. The other positions are those of the `?` and the `:`, and the end. */
export function armsOf(
  cursor: Cursor,
  start: number,
  question: number,
  colon: number,
  end: number,
  isCxx: boolean,
): Arms {
  const [whenTrue, whenFalse] = [simplicity(cursor, question + 1, colon), simplicity(cursor, colon + 1, end)];
  const { hasOpposite, isNegated } = conditionOf(cursor, start, question, isCxx);
  const mayAlwaysSwap = isNegated && !hasOpposite;
  const areAlike = areVariablesOfOneType(cursor, question + 1, colon, end);
  const isKept = !mayAlwaysSwap && (colon === question + 1 || areAlike || whenTrue[1] <= whenFalse[0]);
  const isSwapped = hasOpposite && whenTrue[0] > whenFalse[1];
  return {
    order: isKept ? "kept" : isSwapped ? "swapped" : "unknown",
    mayAlwaysSwap,
    startsWithString: whenTrue[0] === ADDRESS && whenTrue[1] === ADDRESS,
    calls: [holdsCall(cursor, question + 1, colon), holdsCall(cursor, colon + 1, end)],
  };
}

/** Two variables of one type are equally simple. With different types one is converted, which makes it less simple. */
function areVariablesOfOneType(cursor: Cursor, start: number, colon: number, end: number): boolean {
  if (colon !== start + 1 || end !== colon + 2) return false;
  const [a, b] = [start, colon + 1].map((at) => cursor.declarations.get(cursor.codes[at]));
  return a !== undefined && a.spelling === b?.spelling;
}

/** Whether a compiler may do without a branch, as it does for `a < b ? a : b`, `a ? 1 : 0` and, clang, `a ? 5 : 7`. */
export function mayNeedNoBranch(
  cursor: Cursor,
  start: number,
  question: number,
  colon: number,
  end: number,
): boolean {
  const arms = [
    [question + 1, colon],
    [colon + 1, end],
  ] as const;
  if (arms.some((arm) => constantValue(cursor, ...arm) !== undefined)) return true;
  if (arms.every((arm) => simplicity(cursor, ...arm)[1] >= ADDRESS)) return true;
  if (end - start > 3 * REACH) return false;
  const inCondition = new Set(cursor.codes.slice(start, question));
  return arms.every((arm) =>
    cursor.codes.slice(...arm).every((token) => !isWord(token) || inCondition.has(token)),
  );
}

export function isEquality(token: number): boolean {
  return token === code.EQUAL || token === code.NOT_EQUAL;
}

/**
 * `hasOpposite` says whether GCC can certainly test the opposite of the condition without a `!`. It cannot for what may be a
 * `bool`, or for an ordering of floating-point numbers.
 */
function conditionOf(
  cursor: Cursor,
  from: number,
  to: number,
  isCxx: boolean,
): { hasOpposite: boolean; isNegated: boolean } {
  const { codes } = cursor;
  const [first, last] = withoutParentheses(cursor, from, to);
  const operator = comparisonIn(cursor, first, last);
  if (operator < 0 && codes[first] === code.NOT && last - first < REACH)
    return { hasOpposite: conditionOf(cursor, first + 1, last, isCxx).hasOpposite, isNegated: true };
  const typeOf = (start: number, end: number): DeclaredType | undefined => {
    if (end - start !== 1) return undefined;
    return codes[start] === code.NUMBER || isTruthValue(codes[start])
      ? "integer"
      : cursor.declarations.get(codes[start])?.type;
  };
  if (operator < 0) {
    const isBitTest = last - first > 2 && codes[last - 2] === AMPERSAND;
    return { hasOpposite: isBitTest || (typeOf(first, last) ?? "bool") !== "bool", isNegated: false };
  }
  const sides = [typeOf(first, operator), typeOf(operator + 1, last)];
  // In C, `flag == 0` is `!flag` if the flag is a `_Bool`, and one that the function does not declare may be.
  const mayTestFlag =
    !isCxx &&
    sides.includes(undefined) &&
    [
      [first, operator],
      [operator + 1, last],
    ].some(([start, end]) => constantValue(cursor, start, end) !== undefined);
  const hasOpposite = isEquality(codes[operator])
    ? !sides.includes("bool") && !mayTestFlag
    : sides.every((type) => type === "integer");
  // `flag == false` may become `!flag`.
  return { hasOpposite, isNegated: sides.includes("bool") };
}

/** The position of the comparison that gives an expression its value, or -1. */
function comparisonIn(cursor: Cursor, start: number, end: number): number {
  let ordering = -1;
  for (let at = start, steps = 0; at < end && steps < REACH; steps++) {
    const token = cursor.codes[at];
    const afterArguments = token === code.LESS ? afterTemplateArguments(cursor, at) : 0;
    if (isEquality(token)) return at;
    if (!afterArguments && (token === code.LESS || token === code.GREATER || token === code.ORDERING))
      ordering = at;
    at = afterArguments || cursor.after(at);
  }
  return ordering;
}

/** How simple GCC finds an operand. Of a choice's arms, it puts the simpler last. */
const [COMPUTED, VARIABLE, ADDRESS, LITERAL] = [0, 1, 2, 3];

/** The lowest and the highest of those ranks that an operand may have, as its names may stand for anything. */
function simplicity(cursor: Cursor, from: number, to: number): [number, number] {
  const [start, end] = withoutParentheses(cursor, from, to);
  const codes = cursor.codes.slice(start, Math.min(end, start + REACH));
  const isLiteral = (token: number): boolean =>
    token === code.NUMBER || isTruthValue(token) || token === WORD.NULL || token === WORD.nullptr;
  if (
    codes.length === 1 ? isLiteral(codes[0]) : codes.length === 2 && codes[0] === DASH && isLiteral(codes[1])
  )
    return [LITERAL, LITERAL];
  if (codes.every((token) => token === code.STRING)) return [ADDRESS, ADDRESS];
  if (codes.length === 1 && isInCapitals(cursor, codes[0])) return [ADDRESS, LITERAL];
  // A name that the function does not declare may be an enumerator.
  if (codes.length === 1) return [COMPUTED, cursor.declarations.has(codes[0]) ? VARIABLE : LITERAL];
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

/** Whether an arm starts with a call, before any test of its own. */
function holdsCall(cursor: Cursor, start: number, end: number): boolean | undefined {
  if (end - start > REACH) return undefined;
  const codes = cursor.codes.slice(start, end);
  if (codes.some((token) => isStructure(token) || token === WORD.sizeof)) return undefined;
  if (codes.some((token, i) => isWord(token) && codes[i + 1] === code.OPEN_PAREN)) return true;
  return codes.some((token) => token === WORD.new || token === WORD.throw) ? undefined : false;
}
