// Builds decisions from terms and the operators between them, as a compiler does: each term gets the places that
// it leads to once they are known.
import type { Extent, Token } from "../../source/c/token.js";
import * as code from "../../source/c/vocabulary.js";
import type { Cursor } from "./cursor.js";
import { type Decision, FAILS, HOLDS, type Test } from "./model.js";
import { constantValue, mayBeConstant, withoutParentheses } from "./shapes.js";
import type { StepList } from "./steps.js";

/** An expression that has been read: the positions of its tokens, and its tests if it is made of `&&` and `||`. */
export interface Expression {
  start: number;
  end: number;
  logic: Logic | undefined;
}

/** A way out of a test whose goal is not known yet. */
interface Exit {
  test: Test;
  when: "onTrue" | "onFalse";
}

/** Terms joined by `&&` and `||`, while they are read. `whenTrue` and `whenFalse` are the ways out that give that result. */
export interface Logic {
  /** Empty for a constant, which then has a `value`. */
  tests: Test[];
  value: boolean | undefined;
  whenTrue: Exit[];
  whenFalse: Exit[];
  /** The ways that lead from one of its tests to another. */
  links: { exit: Exit; to: Test }[];
  mayFold: boolean;
}

/** Stands in a test until `decide` gives it its decision. */
const UNDECIDED: Decision = {
  kind: "value",
  tests: [],
  lines: { first: 0, last: 0 },
  mayFold: false,
  followsBody: false,
  arms: undefined,
  labels: undefined,
  witness: undefined,
};

/** The logic of an expression whose truth `operator` needs. A single term becomes a test here. */
export function tested(
  { start, end, logic }: Expression,
  operator: Token,
  cursor: Cursor,
  steps: StepList,
): Logic {
  if (logic) return logic;
  const value = start < end ? constantValue(cursor, start, end) : true;
  if (value !== undefined)
    return { tests: [], value, whenTrue: [], whenFalse: [], links: [], mayFold: false };
  const extent = extentOf(cursor, start, end);
  const [first, last] = withoutParentheses(cursor, start, end);
  const test: Test = {
    decision: UNDECIDED,
    lines: steps.lines,
    isInHandler: steps.isInHandler,
    start: extent.start,
    end: extent.end,
    onTrue: HOLDS,
    onFalse: FAILS,
    operator,
    first: cursor.tokens[first],
    last: cursor.tokens[last - 1],
    atRunTime: valueAtRunTime(cursor, first, last),
  };
  steps.add(test);
  return {
    tests: [test],
    value,
    whenTrue: [{ test, when: "onTrue" }],
    whenFalse: [{ test, when: "onFalse" }],
    links: [],
    mayFold: mayBeConstant(cursor, start, end),
  };
}

/** What a term always is at run time if it is `std::is_constant_evaluated()`, with or without a `!`. */
function valueAtRunTime({ codes, vocabulary }: Cursor, start: number, end: number): boolean | undefined {
  const isCall =
    end - start <= 7 && end - start >= 3 && codes[end - 2] === code.OPEN_PAREN && code.isWord(codes[end - 3]);
  if (!isCall) return undefined;
  const isNegated = codes[start] === code.NOT || codes[start] === code.WORD.not;
  const words = codes.slice(start + Number(isNegated), end - 2).filter((token) => token !== code.SCOPE);
  const name = words.map((word) => (code.isWord(word) ? vocabulary.textOf(word) : "?")).join(" ");
  return /^(std |__builtin_)?is_constant_evaluated$/.test(name) ? isNegated : undefined;
}

/** The text of some tokens. Those from a macro's body stand for all of its call, and its arguments lie within that. */
export function extentOf({ tokens }: Cursor, start: number, end: number): Extent {
  return {
    start: Math.min(tokens[start].start, tokens[end - 1].start),
    end: Math.max(tokens[start].end, tokens[end - 1].end),
  };
}

/** `left && right`, or with `isAnd` false, `left || right`. It changes both, so neither may be used again. */
export function joined(left: Logic, right: Logic, isAnd: boolean): Logic {
  if (left.value !== undefined || right.value !== undefined) {
    const [constant, other] = left.value === undefined ? [right, left] : [left, right];
    if (constant.value === isAnd) return other;
    // The other terms cannot change the result. They are compiled only if they have effects.
    return other.value === undefined ? { ...other, mayFold: true } : constant;
  }
  const [onward, shortCircuit] = isAnd
    ? (["whenTrue", "whenFalse"] as const)
    : (["whenFalse", "whenTrue"] as const);
  for (const exit of left[onward]) left.links.push({ exit, to: right.tests[0] });
  left[onward] = right[onward];
  for (const exit of right[shortCircuit]) left[shortCircuit].push(exit);
  for (const link of right.links) left.links.push(link);
  for (const test of right.tests) left.tests.push(test);
  left.mayFold ||= right.mayFold;
  return left;
}

export function negated(logic: Logic): Logic {
  const value = logic.value === undefined ? undefined : !logic.value;
  return { ...logic, value, whenTrue: logic.whenFalse, whenFalse: logic.whenTrue };
}

/** Ends a decision that starts at the token `start`. One without tests is not compiled, and nothing refers to it. */
export function decide(logic: Logic, kind: Decision["kind"], start: number, cursor: Cursor): Decision {
  const { tests } = logic;
  const lines = { first: cursor.lineAt(start), last: cursor.lineAt(cursor.at - 1) };
  const decision: Decision = {
    kind,
    tests,
    lines,
    mayFold: logic.mayFold,
    followsBody: false,
    arms: undefined,
    labels: undefined,
    witness: undefined,
  };
  for (const test of tests) test.decision = decision;
  for (const { test, when } of logic.whenTrue) test[when] = HOLDS;
  for (const { test, when } of logic.whenFalse) test[when] = FAILS;
  if (tests.length < 2) return decision;
  const positions = new Map(tests.map((test, position) => [test, position]));
  for (const { exit, to } of logic.links) exit.test[exit.when] = positions.get(to)!;
  return decision;
}
