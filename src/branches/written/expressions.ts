// Reads expressions just far enough to find `&&`, `||`, `?:` and what a compiler adds tests to. All else is passed over.
import { PERCENT, SLASH, STAR } from "../../base/ascii.js";
import type { Token } from "../../source/c/token.js";
import * as code from "../../source/c/vocabulary.js";
import { isWord, WORD } from "../../source/c/vocabulary.js";
import type { Assertion } from "../assertions.js";
import { construct, type Witness } from "../witness.js";
import { armsOf, isEquality, mayNeedNoBranch } from "./arms.js";
import { decide, type Expression, joined, type Logic, negated, tested } from "./condition.js";
import { type Cursor, isClosing, isOpening } from "./cursor.js";
import { isLibrarys, libraryWitness } from "./library.js";
import type { Added, Decision, Shape, Test } from "./model.js";
import {
  afterTemplateArguments,
  bodyOfLambda,
  constantValue,
  isDeclarator,
  isInCapitals,
  REACH,
  withoutParentheses,
} from "./shapes.js";
import type { StepList } from "./steps.js";
import { meaningOf, startsStatement } from "./words.js";

/** How the text was compiled. */
export interface Dialect {
  isCxx: boolean;
  isClang: boolean;
  /** Whether the compiler puts the test of a `while` or a `for` after the body. */
  testsLoopsLast: boolean;
  isSanitized: boolean;
  /** Whether a word is known to be the name of a function. It is slow, and is asked only of sanitized code. */
  isFunction: (word: number) => boolean;
  /** Whether a word with the name of a library's assertion is known to be that library's. */
  isFromLibrary: (word: number, assertion: Assertion) => boolean;
}

/** What stands in parentheses after these is never run. */
const UNEVALUATED = new Set([
  ...[WORD.sizeof, WORD.alignof, WORD._Alignof, WORD.decltype, WORD.typeof, WORD.__typeof, WORD.__typeof__],
  ...[WORD.noexcept, WORD.static_assert, WORD._Static_assert, WORD.__attribute__, WORD._Pragma],
]);

const TEMPORARY = construct("a temporary object");
const RETEST = construct("`&&` or `||`, whose value it tests again");
const TRUTH_ARM = construct("a `?:` with `true` or `false` as one arm");
const NEW = construct("`new`");
const DELETE = construct("`delete`");
const MEMBER_POINTER = construct("a pointer to a member");
export const COROUTINE = construct("a coroutine");
const SANITIZER: Witness = { kind: "sanitizer" };

/** The most tests of `new[]` or `delete[]`: for null, for an overflow of the size, and those of the loop. */
const ARRAY_TESTS = 4;
/** Whether the awaited value is ready, whether to suspend, and with clang whether the coroutine was resumed or destroyed. */
const AWAIT_TESTS = 6;
/** The most checks that a sanitizer makes for one token. */
const CHECKS_PER_TOKEN = 3;
/** The most on either side of the test of a range `for`: those of the calls of `begin` and `end`, or of `*` and `++`. */
const UNWRITTEN_CHECKS = 4 * CHECKS_PER_TOKEN;

export class ExpressionReader {
  /** Whether `co_await`, `co_yield` or `co_return` has been met. */
  isCoroutine = false;
  /** How many temporaries the current full expression may make only at times. Each has a flag that says whether to destroy it. */
  private flags = 0;
  /** How many lists in braces it holds. Each may be an array, whose elements are destroyed in a loop. */
  private lists = 0;
  /** The added tests of operators such as `delete`, which wait here because they come after the tests in their operands. */
  private readonly waiting: [Witness, number, Shape][] = [];

  constructor(
    private readonly cursor: Cursor,
    private readonly steps: StepList,
    private readonly dialect: Dialect,
    /** Reads statements within an expression, up to a position. */
    private readonly readStatements: (end: number) => void,
  ) {}

  /** Reads expressions with commas between them, whose results are not conditions. They may be declarators. */
  values(): void {
    do {
      this.asValue(this.assignment());
      this.expectTemporaries();
    } while (this.cursor.take(code.COMMA));
    this.flags = this.lists = 0;
  }

  /** The tests with which the temporaries that have been read are destroyed. Undefined if they need none. */
  private temporaries(): Added | undefined {
    const { flags, lists } = this;
    return flags + lists > 0
      ? this.steps.added(TEMPORARY, flags + 2 * lists, lists > 0 ? "temporaries" : "flag")
      : undefined;
  }

  private expectTemporaries(): void {
    const added = this.temporaries();
    if (added) this.steps.add(added);
  }

  /** Reads an expression that may have commas. Its result is that of its last part. */
  expression(): Expression {
    let last = this.assignment();
    while (this.cursor.code === code.COMMA) {
      this.asValue(last);
      this.cursor.at++;
      last = this.assignment();
    }
    return last;
  }

  /** Ends an expression whose result is no condition. If it is made of `&&` and `||`, that is a decision of its own. */
  asValue({ start, logic }: Expression): void {
    if (!logic) return;
    const { cursor } = this;
    const decision = this.decided(logic, "value", start);
    decision.mayFold ||= logic.tests.length < 2;
    const operator = logic.tests.at(0)?.operator;
    if (operator && isLibrarys(operator))
      decision.witness = libraryWitness(
        cursor,
        operator,
        cursor.tokens.indexOf(operator, start) + 1,
        cursor.at,
      );
  }

  /** Ends the condition of an `if`, a loop or a switch, which starts at the token `keyword`. */
  condition(expression: Expression, kind: Decision["kind"], keyword: number): Decision {
    const { cursor, steps } = this;
    const logic = tested(expression, cursor.tokens[keyword], cursor, steps);
    // The temporaries are destroyed before the whole is tested. Only GCC then has a block for the last term too.
    const followsTerms = logic.tests.length === 0 || (logic.tests.length > 1 && !this.dialect.isClang);
    const added = this.temporaries();
    if (added && followsTerms) steps.add(added);
    else if (added) steps.insertBeforeLast(added);
    this.flags = this.lists = 0;
    return this.decided(logic, kind, keyword);
  }

  private decided(logic: Logic, kind: Decision["kind"], start: number): Decision {
    if (logic.tests.length > 1 && kind !== "value" && this.dialect.isCxx && !this.dialect.isClang)
      this.steps.expect(RETEST, 1, "retest");
    return decide(logic, kind, start, this.cursor);
  }

  /** Reads assignments and choices. A chain of them may be of any length, so this is a loop and does not call itself. */
  private assignment(): Expression {
    const { cursor } = this;
    const start = cursor.at;
    let part = this.logical(false);
    if (cursor.code !== code.QUESTION && cursor.code !== code.ASSIGN) return part;
    const unfinished: ((end: number) => void)[] = [];
    const firstOperator = cursor.at;
    for (; cursor.code === code.QUESTION || cursor.code === code.ASSIGN; part = this.logical(false)) {
      if (cursor.code === code.QUESTION) unfinished.push(this.choice(part));
      else {
        this.asValue(part);
        cursor.at++;
      }
    }
    this.asValue(part);
    for (const finish of unfinished) finish(cursor.at);
    if (unfinished.length > 0) this.mayMakeTemporaries(firstOperator);
    return { start, end: cursor.at, logic: undefined };
  }

  /** Reads from the `?` to the `:`. The result is to be called with the end of the last arm. */
  private choice(condition: Expression): (end: number) => void {
    const { cursor, steps } = this;
    const question = cursor.at;
    const operator = cursor.tokens[question];
    const decision = this.decided(tested(condition, operator, cursor, steps), "choice", condition.start);
    cursor.at++;
    cursor.goIn();
    this.asValue(this.expression());
    cursor.goOut();
    const colon = cursor.at;
    cursor.take(code.COLON);
    return (end) => {
      decision.lines.last = cursor.lineAt(end - 1);
      decision.mayFold ||= mayNeedNoBranch(cursor, condition.start, question, colon, end);
      decision.arms = armsOf(cursor, condition.start, question, colon, end, this.dialect.isCxx);
      decision.witness = libraryWitness(cursor, operator, question + 1, end);
      // GCC makes `a && b` of `a ? b : false`, which tests `b` too.
      const truths = [constantValue(cursor, question + 1, colon), constantValue(cursor, colon + 1, end)];
      if ((truths[0] === undefined) === (truths[1] === undefined) || this.dialect.isClang) return;
      decision.arms.evaluated = truths[0] === undefined;
      steps.expect(TRUTH_ARM, 1, "chained");
    };
  }

  /** A chain of `&&`, or with `isAnd` false, a chain of `||` between such chains. */
  private logical(isAnd: boolean): Expression {
    const { cursor, steps } = this;
    const first = isAnd ? this.term() : this.logical(true);
    if (!this.isAtOperator(isAnd)) return first;
    const firstOperator = cursor.at;
    let logic = tested(first, cursor.tokens[cursor.at], cursor, steps);
    while (this.isAtOperator(isAnd)) {
      const operator = cursor.tokens[cursor.at++];
      logic = joined(logic, tested(isAnd ? this.term() : this.logical(true), operator, cursor, steps), isAnd);
    }
    this.mayMakeTemporaries(firstOperator);
    return { start: first.start, end: cursor.at, logic };
  }

  /** What has been read from `start` on is run only at times. Each of its tokens may make an object, by a conversion. */
  private mayMakeTemporaries(start: number): void {
    if (this.dialect.isCxx) this.flags += this.cursor.at - start;
  }

  private isAtOperator(isAnd: boolean): boolean {
    const token = this.cursor.code;
    return isAnd ? token === code.AND_AND || token === WORD.and : token === code.OR_OR || token === WORD.or;
  }

  /** Reads all up to the next operator that binds no tighter than `&&`. */
  private term(): Expression {
    const { cursor, steps, waiting } = this;
    const start = cursor.at;
    const end = this.endOfTerm(start);
    const inner = this.wrapped(start, end);
    const outerWaiting = waiting.length;
    if (inner) {
      const logic = this.insideParentheses(inner.open, inner.isNegated);
      cursor.at = end;
      // In C too, GCC works out the `a && b` of `(a && b) != 0` as a value and then tests that, as in some `likely` macros.
      const { isCxx, isClang } = this.dialect;
      if (inner.isCompared && logic && logic.tests.length > 1 && !isCxx && !isClang)
        steps.expect(RETEST, 1, "retest");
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
    while (waiting.length > outerWaiting) steps.expect(...waiting.pop()!);
    if (this.dialect.isSanitized) this.expectChecks(start, end);
    const [first, last] = withoutParentheses(cursor, start, end);
    // Parentheses from a macro's body stay, so that the term has the text of the macro's call.
    return cursor.tokens[start]?.from
      ? { start, end, logic: undefined }
      : { start: first, end: last, logic: undefined };
  }

  /** Expects a sanitizer's checks of code that is not written out, such as the use of a range's iterators. */
  expectUnwrittenChecks(): void {
    if (this.dialect.isSanitized) this.steps.expect(SANITIZER, UNWRITTEN_CHECKS, "check");
  }

  /** A sanitizer checks operators and loads. The call of a name that may be a macro is not among them. */
  private expectChecks(start: number, end: number): void {
    const { cursor } = this;
    let count = 0;
    for (let at = start; at < end; at = cursor.after(at))
      if (cursor.codes[at] !== code.OPEN_PAREN && cursor.codes[at + 1] !== code.OPEN_PAREN) count++;
    // GCC may work out the operands of a division or a shift again for its report, and that may take calls.
    const arithmetic = this.dialect.isClang
      ? 0
      : cursor.codes.slice(start, Math.min(end, start + REACH)).filter(dividesOrShifts).length;
    this.steps.expect(SANITIZER, arithmetic, "rejoins");
    this.steps.expect(SANITIZER, end === start + 1 ? count : CHECKS_PER_TOKEN * count, "check");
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
  private wrapped(
    start: number,
    end: number,
  ): { open: number; isNegated: boolean; isCompared: boolean } | undefined {
    const { codes } = this.cursor;
    let open = start;
    while (codes[open] === code.NOT || codes[open] === WORD.not) open++;
    const isNegated = (open - start) % 2 === 1;
    if (codes[open] === WORD.__builtin_expect) open++;
    if (open >= end || codes[open] !== code.OPEN_PAREN || codes[open + 1] === code.OPEN_BRACE)
      return undefined;
    const after = this.cursor.after(open);
    if (after === end) return { open, isNegated, isCompared: false };
    const isCompared = after + 2 === end && isEquality(codes[after]) && codes[after + 1] === WORD.false;
    return isCompared
      ? { open, isNegated: isNegated !== (codes[after] === code.EQUAL), isCompared }
      : undefined;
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
    const next = cursor.codes[at + 1];
    const body = token === code.OPEN_BRACKET ? bodyOfLambda(cursor, at) : 0;
    if (body > 0) {
      // The captures are worked out here, and the body is a function of its own.
      this.brackets(false);
      cursor.at = cursor.after(body);
    } else if (isOpening(token)) this.brackets(token === code.OPEN_PAREN);
    else if (next === code.OPEN_PAREN && UNEVALUATED.has(token)) cursor.at = cursor.after(at + 1);
    else {
      cursor.at++;
      if (isWord(token)) this.word(cursor.tokens[at], next);
      else if (next === STAR && (token === code.DOT || token === code.ARROW) && this.dialect.isCxx)
        this.waiting.push([MEMBER_POINTER, 1, "rejoins"]);
    }
  }

  /** The cursor is just past the word. */
  private word(token: Token, next: number): void {
    const { cursor, steps, waiting } = this;
    const word = token.code;
    if (this.dialect.isCxx) {
      if (word === WORD.new) return this.new();
      if (word === WORD.delete)
        return void waiting.push(
          next === code.OPEN_BRACKET ? [DELETE, ARRAY_TESTS, "any"] : [DELETE, 1, "guard"],
        );
      this.isCoroutine ||= word === WORD.co_await || word === WORD.co_yield || word === WORD.co_return;
      if (word === WORD.co_await || word === WORD.co_yield)
        return void waiting.push([COROUTINE, AWAIT_TESTS, "any"]);
    }
    if (next !== code.OPEN_PAREN && next !== code.LESS) return;
    const afterType = next === code.LESS ? afterTemplateArguments(cursor, cursor.at) : 0;
    // Only a cast to a pointer has a test.
    if (next === code.LESS && cursor.codeAt(afterType - 2) !== STAR && word !== WORD.dynamic_cast) return;
    const meaning = meaningOf(cursor.vocabulary, word);
    if (meaning?.assertion) {
      if (next !== code.OPEN_PAREN) return;
      if (this.dialect.isFromLibrary(word, meaning.assertion))
        this.assertion(token, meaning.witness, meaning.assertion);
      else steps.doubt("assertion");
    } else if (meaning) waiting.push([meaning.witness, meaning.most, meaning.shape]);
    else if (next === code.OPEN_PAREN && isInCapitals(cursor, word) && !isLibrarys(token))
      steps.doubt("macro");
  }

  /** A flag says whether to free the memory if the constructor throws. Placement and arrays have more tests than that. */
  private new(): void {
    const { cursor, steps } = this;
    this.flags++;
    // An allocator that takes arguments may give null.
    if (cursor.code === code.OPEN_PAREN) steps.expect(NEW, 1, "rejoins");
    for (let { at } = cursor, looks = 0; looks < REACH; at = cursor.after(at), looks++) {
      const token = cursor.codes[at];
      if (token === code.LESS) at = (afterTemplateArguments(cursor, at) || at + 1) - 1;
      else if (token === code.OPEN_BRACKET) {
        this.flags += 2;
        this.waiting.push([NEW, ARRAY_TESTS, "any"]);
        return;
      } else if (at > cursor.at && !isWord(token) && token !== code.SCOPE && token !== STAR) return;
    }
  }

  /** No test can make an assertion both fail and pass, so the terms of its condition are left out with its own tests. */
  private assertion(name: Token, witness: Witness, { tests, aborts, runs }: Assertion): void {
    const { cursor, steps } = this;
    const firstStep = steps.length;
    const shape = aborts ? "aborts" : "verdict";
    if (runs === "statement") steps.expect(witness, tests, shape);
    this.brackets(true);
    let terms = 0;
    steps.changeFrom(runs === "statement" ? steps.length : firstStep, (step) =>
      step.decision?.kind === "value" && ++terms
        ? steps.added(
            witness,
            Number(this.dialect.isClang || (step as Test).first.code !== code.STRING),
            aborts ? shape : "any",
          )
        : step,
    );
    this.expectTemporaries();
    // Only `assert` is an expression, whose temporaries live on to the end of its statement.
    if (!aborts) this.flags = this.lists = 0;
    // The terms of `assert` are tested one by one, and only C++ may then test the whole again.
    if (!aborts || terms === 0 || this.dialect.isCxx) steps.expect(witness, tests, shape);
    if (!runs) return;
    const { lines } = steps;
    const head = { start: name.start, end: cursor.tokens[cursor.at - 1].end };
    const ownLines = { first: 1, last: 0 };
    steps.handlers.push({
      head,
      keyword: name,
      lines,
      tried: lines,
      bodyLine: name.line,
      ownLines,
      takesAll: true,
      dispatch: undefined,
      witness,
    });
    steps.add({ ...steps.added(witness, 2 * tests, "any"), isInHandler: true });
  }

  /** `isUnordered` says that the compiler may work out what they hold in any order, as it may a call's arguments. */
  private brackets(isUnordered: boolean): void {
    const { cursor } = this;
    const open = cursor.at++;
    if (this.dialect.isCxx && cursor.codes[open] === code.OPEN_BRACE) this.lists++;
    cursor.goIn();
    this.list(cursor.closingOf(open), isUnordered);
    cursor.goOut();
    cursor.at = cursor.after(open);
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

/** The lexer gives `>>` as two tokens, as it may close two lists of a template's arguments. */
function dividesOrShifts(token: number, at: number, codes: readonly number[]): boolean {
  if (token === code.GREATER) return codes[at + 1] === code.GREATER;
  return token === SLASH || token === PERCENT || token === code.SHIFT_LEFT;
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
