// Reads expressions just far enough to find `&&`, `||` and `?:`. All else is passed over.
import { CONTROL_WORDS } from "../../source/macros/test-count.js";
import * as code from "../../source/vocabulary.js";
import { armsOf } from "./arms.js";
import { decide, type Expression, joined, type Logic, negated, tested } from "./condition.js";
import { type Cursor, isClosing, isOpening } from "./cursor.js";
import {
  afterTemplateArguments,
  bodyOfLambda,
  constantValue,
  isDeclarator,
  isInCapitals,
  withoutParentheses,
} from "./shapes.js";
import type { StepList } from "./steps.js";

const { WORD, isWord } = code;

/** What stands in parentheses after these is never run. */
const UNEVALUATED = new Set([
  ...[WORD.sizeof, WORD.alignof, WORD._Alignof, WORD.decltype, WORD.typeof, WORD.__typeof, WORD.__typeof__],
  ...[WORD.noexcept, WORD.static_assert, WORD._Static_assert, WORD.__attribute__, WORD._Pragma],
]);
/** The compiler adds tests of its own for these. */
const HIDES_TESTS = new Set([WORD.new, WORD.delete, WORD.dynamic_cast, WORD.co_await, WORD.co_yield]);
const STARTS_STATEMENT = new Set([...CONTROL_WORDS, WORD.return]);
const ASSERTION = /ASSERT|EXPECT|REQUIRE|CHECK|VERIFY/;

export function startsStatement(token: number): boolean {
  return STARTS_STATEMENT.has(token);
}

export class ExpressionReader {
  constructor(
    private readonly cursor: Cursor,
    private readonly steps: StepList,
    /** Reads statements within an expression, up to a position. */
    private readonly readStatements: (end: number) => void,
  ) {}

  /** Reads an expression whose result is not a condition. */
  value(): void {
    this.asValue(this.expression());
  }

  /** With commas. Its result is that of its last part. */
  expression(): Expression {
    let last = this.assignment();
    while (this.cursor.code === code.COMMA) {
      this.asValue(last);
      this.cursor.at++;
      last = this.assignment();
    }
    return last;
  }

  asValue({ start, logic }: Expression): void {
    if (logic) decide(logic, "value", start, this.cursor, this.steps).mayFold ||= logic.tests.length < 2;
  }

  /** Assignments and choices, which may follow one another without end. */
  private assignment(): Expression {
    const { cursor } = this;
    const start = cursor.at;
    let part = this.logical(false);
    if (cursor.code !== code.QUESTION && cursor.code !== code.ASSIGN) return part;
    const unfinished: ((end: number) => void)[] = [];
    for (; cursor.code === code.QUESTION || cursor.code === code.ASSIGN; part = this.logical(false)) {
      if (cursor.code === code.QUESTION) unfinished.push(this.choice(part));
      else {
        this.asValue(part);
        cursor.at++;
      }
    }
    this.asValue(part);
    for (const finish of unfinished) finish(cursor.at);
    return { start, end: cursor.at, logic: undefined };
  }

  /** Reads from the `?` to the `:`. The result is to be called with the end of the last arm. */
  private choice(condition: Expression): (end: number) => void {
    const { cursor, steps } = this;
    const question = cursor.at;
    const logic = tested(condition, cursor.tokens[question], cursor, steps);
    const decision = decide(logic, "choice", condition.start, cursor, steps);
    steps.addGap("no");
    cursor.at++;
    cursor.goIn();
    this.value();
    cursor.goOut();
    const colon = cursor.at;
    cursor.take(code.COLON);
    return (end) => {
      decision.lines.last = cursor.lineAt(end - 1);
      // `a < b ? a : b` and `a ? 1 : 0` need no branch.
      decision.mayFold = true;
      // `a ? b : false` becomes `a && b`, which tests `b` too.
      if ((constantValue(cursor, question + 1, colon) ?? constantValue(cursor, colon + 1, end)) !== undefined)
        steps.addGap("perhaps");
      decision.arms = armsOf(cursor, condition.start, question, colon, end);
    };
  }

  /** A chain of `&&`, or with `isAnd` false, a chain of `||` between such chains. */
  private logical(isAnd: boolean): Expression {
    const { cursor, steps } = this;
    const first = isAnd ? this.term() : this.logical(true);
    if (!this.isAtOperator(isAnd)) return first;
    let logic = tested(first, cursor.tokens[cursor.at], cursor, steps);
    while (this.isAtOperator(isAnd)) {
      const operator = cursor.tokens[cursor.at++];
      logic = joined(logic, tested(isAnd ? this.term() : this.logical(true), operator, cursor, steps), isAnd);
    }
    return { start: first.start, end: cursor.at, logic };
  }

  private isAtOperator(isAnd: boolean): boolean {
    const token = this.cursor.code;
    return isAnd ? token === code.AND_AND || token === WORD.and : token === code.OR_OR || token === WORD.or;
  }

  /** All up to the next operator that binds no tighter than `&&`. */
  private term(): Expression {
    const { cursor, steps } = this;
    const start = cursor.at;
    const end = this.endOfTerm(start);
    const inner = this.wrapped(start, end);
    if (inner) {
      const logic = this.insideParentheses(inner.open, inner.isNegated);
      cursor.at = end;
      if (logic) return { start, end, logic };
    } else {
      const parts: number[] = [];
      while (cursor.at < end) {
        const before = steps.length;
        this.piece();
        if (steps.length > before) parts.push(before);
      }
      steps.mayBeMirrored(parts);
    }
    const [first, last] = withoutParentheses(cursor, start, end);
    // Parentheses from a macro's body stay, so that the term has the text of the macro's call.
    return cursor.tokens[start]?.call
      ? { start, end, logic: undefined }
      : { start: first, end: last, logic: undefined };
  }

  private endOfTerm(start: number): number {
    const { cursor } = this;
    for (let at = start; ;) {
      const token = cursor.codes[at];
      if (token === code.AND_AND || token === code.OR_OR || token === WORD.and || token === WORD.or) {
        // At the start it takes the address of a label.
        if (at > start && !isDeclarator(cursor, at)) return at;
      } else if (token === code.LESS && isWord(cursor.codeAt(at - 1))) {
        at = afterTemplateArguments(cursor, at) || at + 1;
        continue;
      } else if (token === code.OPEN_BRACKET) at = bodyOfLambda(cursor, at) || at;
      else if (isWord(token) ? startsStatement(token) : endsTerm(token)) return at;
      at = cursor.after(at);
    }
  }

  /**
   * If the term only wraps the truth of what some parentheses hold, the position of those. The compiler looks
   * through `!`, `!= 0` and `__builtin_expect`.
   */
  private wrapped(start: number, end: number): { open: number; isNegated: boolean } | undefined {
    const { codes } = this.cursor;
    let open = start;
    while (codes[open] === code.NOT || codes[open] === WORD.not) open++;
    const isNegated = (open - start) % 2 === 1;
    if (codes[open] === WORD.__builtin_expect) open++;
    if (open >= end || codes[open] !== code.OPEN_PAREN || codes[open + 1] === code.OPEN_BRACE)
      return undefined;
    const after = this.cursor.after(open);
    // Within a macro's body it is not known whether a comparison is `==` or `!=`, but there the terms get no names.
    const isCompared =
      after + 2 === end && codes[after] === code.COMPARISON && codes[after + 1] === WORD.false;
    return after === end || (isCompared && this.cursor.tokens[after].call) ? { open, isNegated } : undefined;
  }

  private insideParentheses(open: number, isNegated: boolean): Logic | undefined {
    const { cursor } = this;
    const close = cursor.closingOf(open);
    const isHint = cursor.codeAt(open - 1) === WORD.__builtin_expect;
    cursor.goIn();
    cursor.at = open + 1;
    let inside: Expression | undefined = isHint ? this.assignment() : this.expression();
    if (cursor.at !== close && !isHint) {
      this.asValue(inside);
      inside = undefined;
      this.list(close, false);
    }
    cursor.goOut();
    return inside?.logic && isNegated ? negated(inside.logic) : inside?.logic;
  }

  /** One token of a term, or a pair of brackets with all that they hold. */
  private piece(): void {
    const { cursor } = this;
    const { at, code: token } = cursor;
    const body = token === code.OPEN_BRACKET ? bodyOfLambda(cursor, at) : 0;
    if (body > 0) cursor.at = cursor.after(body);
    else if (isOpening(token)) this.brackets();
    else if (!isWord(token)) cursor.at++;
    else if (cursor.codes[at + 1] === code.OPEN_PAREN && UNEVALUATED.has(token))
      cursor.at = cursor.after(at + 1);
    else {
      if (HIDES_TESTS.has(token)) this.steps.addGap("yes");
      cursor.at++;
    }
  }

  private brackets(): void {
    const { cursor, steps } = this;
    const open = cursor.at++;
    const close = cursor.closingOf(open);
    const isCall = cursor.codes[open] === code.OPEN_PAREN;
    const firstStep = steps.length;
    cursor.goIn();
    this.list(close, isCall);
    cursor.goOut();
    cursor.at = cursor.after(open);
    if (!isCall || !this.isAssertion(cursor.codeAt(open - 1))) return;
    // No test can make an assertion fail and pass, so the terms of its condition are the macro's own branches.
    steps.keepFrom(firstStep, (step) => step.decision?.kind !== "value");
    steps.addGap("yes");
  }

  /** A macro of the project's would have been expanded, had its arguments held a decision. */
  private isAssertion(name: number): boolean {
    return (
      name === WORD.assert ||
      (isInCapitals(this.cursor, name) && ASSERTION.test(this.cursor.vocabulary.textOf(name)))
    );
  }

  /** Expressions up to a closing bracket. A macro's arguments, and GNU C's `({ })`, may hold statements too. */
  private list(close: number, isUnordered: boolean): void {
    const { cursor, steps } = this;
    const parts: number[] = [];
    while (cursor.at < close) {
      const before = steps.length;
      this.asValue(this.assignment());
      if (steps.length > before) parts.push(before);
      if (cursor.code === code.SEMICOLON || startsStatement(cursor.code)) return this.readStatements(close);
      if (cursor.at < close) cursor.at++;
    }
    if (isUnordered) steps.mayBeMirrored(parts);
  }
}

function endsTerm(token: number): boolean {
  switch (token) {
    case code.END:
    case code.QUESTION:
    case code.COLON:
    case code.COMMA:
    case code.ASSIGN:
    case code.SEMICOLON:
      return true;
    default:
      return isClosing(token);
  }
}
