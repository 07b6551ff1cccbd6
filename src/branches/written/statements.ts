// Reads a function's statements for their decisions, and for what a compiler adds tests to. It knows no types, so it
// accepts any tokens. A test that it does not find is accounted for by nothing, and so stays counted.
import { AMPERSAND, STAR } from "../../base/ascii.js";
import type { Lines } from "../../source/c/function-tokens.js";
import { Unreadable } from "../../source/c/token.js";
import * as code from "../../source/c/vocabulary.js";
import { isWord, WORD } from "../../source/c/vocabulary.js";
import { construct, EXCEPTION, type Witness } from "../witness.js";
import { type Expression, extentOf } from "./condition.js";
import { type Cursor, isClosing } from "./cursor.js";
import { type Dialect, ExpressionReader } from "./expressions.js";
import { isLibrarys, libraryWitness } from "./library.js";
import type { Decision, Labels } from "./model.js";
import { afterTemplateArguments, declaredName, isInCapitals } from "./shapes.js";
import { StepList } from "./steps.js";
import { meaningOf, startsStatement } from "./words.js";

const STARTS_TYPE = new Set([WORD.struct, WORD.class, WORD.union, WORD.enum]);
/** In a declaration, one of these follows the first word. */
const CONTINUES_TYPE = new Set([code.SCOPE, code.LESS, STAR, AMPERSAND, code.AND_AND]);
/** A line of only these holds no code, and no macro. */
const PUNCTUATION = new Set([
  code.CLOSE_BRACE,
  code.OPEN_BRACE,
  WORD.else,
  code.SEMICOLON,
  code.CLOSE_PAREN,
  code.COMMA,
]);

const STATIC = construct("a `static` object");
const SCOPE = construct("the end of a scope");
const ARRAY = construct("an array of objects");

export class StatementReader {
  readonly steps = new StepList();
  readonly expressions: ExpressionReader;
  /** Above 0 within an expression. The compiler may give all its statements one line, so they share the expression's. */
  private inExpression = 0;
  /** The labels of the innermost switch, and the position after the latest of them. */
  private labels: Labels[] | undefined;
  private afterLabel = -1;
  /** How many declarations have been met in the scopes that are open, and the position of the latest array's. */
  private declarations = 0;
  private latestArray = -1;
  private readonly inline: number;

  constructor(
    private readonly cursor: Cursor,
    private readonly dialect: Dialect,
  ) {
    this.inline = cursor.vocabulary.codeOf("inline");
    this.expressions = new ExpressionReader(cursor, this.steps, dialect, (end) => {
      this.inExpression++;
      this.statementsUpTo(end);
      this.inExpression--;
    });
  }

  statementsUpTo(end: number): void {
    const { cursor } = this;
    while (cursor.at < end) {
      const { at } = cursor;
      this.statement();
      if (cursor.at === at) cursor.at++;
    }
  }

  /** Reads the brackets at the cursor as one statement, as the arguments of a member's constructor are. */
  initializer(): void {
    const { cursor } = this;
    const end = cursor.after(cursor.at);
    this.startLines(cursor.at++);
    this.inExpression++;
    this.statementsUpTo(end - 1);
    this.inExpression--;
    cursor.at = end;
    this.endLines();
  }

  private statement(): void {
    const { cursor } = this;
    cursor.goIn();
    while (this.prefix());
    switch (cursor.code) {
      case code.OPEN_BRACE:
        this.block();
        break;
      case WORD.if:
        this.if();
        break;
      case WORD.try:
        this.try();
        break;
      case WORD.while:
      case WORD.for:
        this.loop();
        break;
      case WORD.do:
        this.do();
        break;
      case WORD.switch:
        this.switch();
        break;
      default:
        this.simpleStatement();
    }
    cursor.goOut();
  }

  /** Passes over a label, an attribute, or what else may stand before a statement. False if there is none. */
  private prefix(): boolean {
    const { cursor } = this;
    const { at, code: token } = cursor;
    const next = cursor.codeAt(at + 1);
    if (token === WORD.case || (token === WORD.default && next === code.COLON)) this.label();
    else if (token === WORD.else) cursor.at++;
    else if (token === WORD.catch && next === code.OPEN_PAREN) cursor.at = cursor.after(at + 1);
    else if (isWord(token) && next === code.COLON) cursor.at += 2;
    else if (token === code.OPEN_BRACKET && next === code.OPEN_BRACKET) cursor.skip();
    else return false;
    return true;
  }

  private block(): void {
    const { cursor } = this;
    const open = cursor.at++;
    const outer = this.declarations;
    if (this.afterLabel === open) this.afterLabel++;
    this.statementsUpTo(cursor.closingOf(open));
    cursor.at = cursor.after(open);
    this.endScope(open, outer);
  }

  /**
   * Expects the tests at the end of a scope: after each destructor one may decide where to go on, and an array is destroyed
   * in a loop. The scope started at the token `start`, when `outer` declarations had been met. For an `if`, a loop or a
   * switch, the compiler may also put those tests on the lines of its `head`.
   */
  private endScope(start: number, outer: number, head?: Lines): void {
    const { cursor, steps } = this;
    const count = this.dialect.isCxx ? this.declarations - outer : 0;
    this.declarations = outer;
    if (count === 0) return;
    const line = cursor.lineAt(cursor.at - 1);
    const end = this.inExpression > 0 ? steps.lines : { first: line, last: line };
    for (const lines of head && head.last < line ? [head, end] : [end]) {
      const isAlone = lines !== head && holdsOnlyPunctuation(cursor, cursor.at - 1);
      steps.expect(SCOPE, 2 * count, isAlone ? "brace" : "scope", lines);
      if (this.latestArray > start) steps.expect(ARRAY, 2 * count, "loop", lines);
    }
  }

  private if(): void {
    const { cursor } = this;
    const start = cursor.at;
    const outer = this.declarations;
    const chain: { decision: Decision; keyword: number; arms: number }[] = [];
    let head: Lines | undefined;
    // A chain of `else if` may be of any length.
    do {
      const keyword = cursor.at;
      const decision = this.headOfIf();
      head ??= this.steps.lines;
      if (decision && isLibrarys(cursor.tokens[keyword])) chain.push({ decision, keyword, arms: cursor.at });
      this.statement();
    } while (cursor.code === WORD.else && cursor.codes[cursor.at + 1] === WORD.if && ++cursor.at);
    const last = cursor.take(WORD.else) ? cursor.at : -1;
    if (last >= 0) this.statement();
    for (const { decision, keyword, arms } of chain) {
      const witnessOf = (from: number, to: number): Witness | undefined =>
        libraryWitness(cursor, cursor.tokens[keyword], from, to);
      decision.witness =
        last < 0 ? witnessOf(arms, cursor.at) : witnessOf(arms, last - 1) && witnessOf(last, cursor.at);
    }
    this.endScope(start, outer, head);
  }

  private headOfIf(): Decision | undefined {
    const { cursor } = this;
    if (cursor.codes[cursor.at + 1] === code.OPEN_PAREN) return this.head("if");
    // `if constexpr` and `if consteval` are decided by the compiler, unless a macro stands for the word.
    const isStatic = [WORD.constexpr, WORD.consteval, code.NOT].includes(cursor.codes[++cursor.at]);
    if (!isStatic && cursor.codeAt(cursor.at + 1) === code.OPEN_PAREN)
      return Object.assign(this.head("if"), { mayFold: true });
    while (isWord(cursor.code) || cursor.code === code.NOT) cursor.at++;
    if (cursor.code === code.OPEN_PAREN) cursor.skip();
    return undefined;
  }

  private try(): void {
    const first = this.cursor.lineAt(this.cursor.at++);
    this.statement();
    this.handlers(first);
  }

  /** Reads the handlers at the cursor, of a `try` block that starts on the line `first`. */
  handlers(first: number): void {
    const { cursor, steps } = this;
    const tried = { first, last: cursor.lineAt(cursor.at - 1) };
    const wasInHandler = steps.isInHandler;
    steps.isInHandler = true;
    while (cursor.code === WORD.catch && cursor.codes[cursor.at + 1] === code.OPEN_PAREN) {
      const start = cursor.at;
      const keyword = cursor.tokens[start];
      const body = (cursor.at = cursor.after(start + 1));
      const end = cursor.after(body);
      const takesAll = cursor.codes[start + 2] === code.ELLIPSIS;
      // clang tries one type after another, on the line where the `try` block ends.
      const isDispatched = !takesAll && this.dialect.isClang;
      const dispatch = isDispatched
        ? steps.added(EXCEPTION, 1, "dispatch", { ...tried, first: tried.last })
        : undefined;
      if (dispatch) steps.add(dispatch);
      const lines = { first: cursor.lineAt(start - 1), last: cursor.lineAt(end - 1) };
      const bodyLine = cursor.lineAt(end - body > 2 ? body + 1 : body);
      const ownLines = {
        first: keyword.line + Number(cursor.lineAt(start - 2) === keyword.line),
        last: lines.last - Number(end < cursor.tokens.length && cursor.lineAt(end) === lines.last),
      };
      const witness = libraryWitness(cursor, keyword, body, end);
      steps.handlers.push({
        head: extentOf(cursor, start, body),
        keyword,
        lines,
        tried,
        bodyLine,
        ownLines,
        takesAll,
        dispatch,
        witness,
      });
      // The end of a handler frees the exception, as the end of a scope destroys a local object.
      const outer = this.declarations++;
      this.statement();
      this.endScope(start, outer);
    }
    steps.isInHandler = wasInHandler;
  }

  /** Reads a keyword and its condition in parentheses. */
  private head(kind: Decision["kind"]): Decision {
    const { cursor, expressions } = this;
    const keyword = cursor.at;
    const close = this.openHead();
    let condition = expressions.expression();
    while (cursor.at < close) {
      expressions.asValue(condition);
      this.declarations++;
      cursor.at++;
      condition = expressions.expression();
    }
    if (kind === "switch" && condition.logic) {
      expressions.asValue(condition);
      condition = { ...condition, logic: undefined };
    }
    const decision = this.decided(condition, kind, keyword);
    cursor.at = cursor.after(keyword + 1);
    this.endLines();
    return decision;
  }

  /** Moves past a keyword and its `(`, and gives the position of the `)`. */
  private openHead(): number {
    const { cursor } = this;
    if (cursor.codeAt(cursor.at + 1) !== code.OPEN_PAREN) throw new Unreadable();
    this.startLines(cursor.at);
    cursor.at += 2;
    return cursor.closingOf(cursor.at - 1);
  }

  private decided(condition: Expression, kind: Decision["kind"], keyword: number): Decision {
    const term = { ...condition, start: declaredName(this.cursor, condition.start, condition.end) };
    if (term.start > condition.start) this.declarations++;
    const decision = this.expressions.condition(term, kind, keyword);
    // A variable that is declared in the test lives through the body, so that test always comes first.
    decision.followsBody = kind === "loop" && this.dialect.testsLoopsLast && term.start === condition.start;
    return decision;
  }

  private do(): void {
    const { cursor } = this;
    cursor.at++;
    this.statement();
    if (cursor.code === WORD.while) {
      const keyword = cursor.tokens[cursor.at];
      this.head("loop").witness = libraryWitness(cursor, keyword, cursor.at, cursor.at);
    }
    cursor.take(code.SEMICOLON);
  }

  private loop(): void {
    const { cursor, steps } = this;
    const [keyword, start, outer] = [cursor.at, steps.length, this.declarations];
    const { parts, decision } =
      cursor.code === WORD.for ? this.headOfFor() : { parts: [start], decision: this.head("loop") };
    const [arm, body, head] = [cursor.at, steps.length, steps.lines];
    this.statement();
    decision.witness = libraryWitness(cursor, cursor.tokens[keyword], arm, cursor.at);
    if (decision.followsBody) steps.reverse([...parts, body]);
    else if (parts.length > 1) steps.reverse([parts[1], body]);
    this.endScope(keyword, outer, head);
  }

  /** `parts` are the positions among the steps at which the `for`'s test and its third clause start. */
  private headOfFor(): { parts: number[]; decision: Decision } {
    const { cursor, steps, expressions } = this;
    const keyword = cursor.at;
    const close = this.openHead();
    const semicolons: number[] = [];
    let colon = -1;
    for (let at = cursor.at, questions = 0; at < close; at = cursor.after(at)) {
      const token = cursor.codes[at];
      if (token === code.SEMICOLON) semicolons.push(at);
      else if (token === code.QUESTION) questions++;
      else if (token === code.COLON && questions-- === 0) colon = at;
    }
    const isRange = semicolons.length < 2 && colon >= 0;
    if (!isRange && semicolons.length !== 2) throw new Unreadable();
    if (isRange && cursor.codes[colon + 1] === code.OPEN_BRACE) this.latestArray = colon;
    // A range `for` declares its variable, the range and two iterators.
    this.declarations += isRange ? 4 : Number(this.isDeclaration());
    if (semicolons.length > 0) this.valuesUpTo(semicolons[0]);
    cursor.at = (isRange ? colon : semicolons[0]) + 1;
    if (isRange) {
      this.valuesUpTo(close);
      expressions.expectUnwrittenChecks();
    }
    const test = steps.length;
    const decision = this.decided(
      isRange ? { start: colon, end: close, logic: undefined } : expressions.expression(),
      "loop",
      keyword,
    );
    if (isRange) expressions.expectUnwrittenChecks();
    const turn = steps.length;
    this.valuesUpTo(close);
    cursor.at = cursor.after(keyword + 1);
    this.endLines();
    return { parts: [test, turn], decision };
  }

  private valuesUpTo(end: number): void {
    const { cursor } = this;
    while (cursor.at < end) {
      this.expressions.values();
      if (cursor.at < end) cursor.at++;
    }
  }

  private switch(): void {
    const { cursor } = this;
    const [keyword, outerLabels, outer] = [cursor.at, this.labels, this.declarations];
    const decision = this.head("switch");
    const [arms, head] = [cursor.at, this.steps.lines];
    this.labels = decision.labels = [];
    this.statement();
    this.labels = outerLabels;
    // A miss in the first arm may show by itself, but that says nothing of the others. So the body must be the library's too.
    if (isLibrarys(cursor.tokens[arms] ?? cursor.tokens[keyword]))
      decision.witness = libraryWitness(cursor, cursor.tokens[keyword], arms, cursor.at);
    this.endScope(keyword, outer, head);
  }

  private label(): void {
    const { cursor, labels = [] } = this;
    const start = cursor.at;
    while (cursor.code !== code.COLON && cursor.code !== code.END && !isClosing(cursor.code)) cursor.skip();
    const [first, last] = [cursor.tokens[start], cursor.tokens[cursor.at - 1]];
    const hasDefault = first.code === WORD.default;
    const extent = extentOf(cursor, start, cursor.at);
    const shared = this.afterLabel === start ? labels.at(-1) : undefined;
    if (!shared) labels.push({ ...extent, hasDefault, first, last });
    else {
      shared.end = Math.max(shared.end, extent.end);
      shared.hasDefault ||= hasDefault;
      if (last.from === shared.first.from) shared.last = last;
    }
    cursor.take(code.COLON);
    this.afterLabel = cursor.at;
  }

  /** An expression, a declaration, or a jump. */
  private simpleStatement(): void {
    const { cursor, steps, expressions } = this;
    const start = cursor.at;
    if (cursor.code === code.SEMICOLON && this.afterLabel === start) this.afterLabel++;
    if (cursor.take(code.SEMICOLON) || isClosing(cursor.code) || cursor.code === code.END) return;
    this.startLines(start);
    const afterCall = cursor.codes[start + 1] === code.OPEN_PAREN ? cursor.after(start + 1) : start + 1;
    const next = cursor.codes[afterCall];
    const isName = isWord(cursor.code) && cursor.code !== WORD.return;
    // A macro from elsewhere may act as the head of a statement, as `SECTION("a") {` and `TAILQ_FOREACH(…)` do.
    const isHead = isName && next === code.OPEN_BRACE && !STARTS_TYPE.has(cursor.code);
    const isCall = isName && afterCall > start + 1;
    const isKnown = isLibrarys(cursor.tokens[start]) || (isCall && meaningOf(cursor.vocabulary, cursor.code));
    const isBeforeStatement =
      startsStatement(next) || next === WORD.delete || (isWord(next) && meaningOf(cursor.vocabulary, next));
    if (!isKnown && isName && (isHead || isCall || next === code.SEMICOLON || isBeforeStatement)) {
      const isMacro =
        isInCapitals(cursor, cursor.code) || (isCall && next !== code.SEMICOLON && (isHead || isWord(next)));
      // A sanitizer may check any argument, so there the test of a macro in small letters would pass for a check.
      const mayPassForCheck = isCall && this.dialect.isSanitized && !this.dialect.isFunction(cursor.code);
      steps.doubt(isMacro || mayPassForCheck ? "macro" : "call");
    }
    const isDeclaration = this.dialect.isCxx && this.isDeclaration();
    // A guard is tested before its lock is taken, and after.
    if (isDeclaration && this.isAtStatic()) steps.expect(STATIC, 2 * this.countDeclarators(), "guard");
    if (isHead) {
      cursor.at++;
      if (afterCall > cursor.at) this.initializerWithin();
    } else {
      if (!cursor.take(WORD.return)) this.skipWhatNeverRuns();
      do expressions.values();
      while (cursor.take(code.COLON));
      if (isDeclaration) this.declared(start);
      if (!startsStatement(cursor.code)) cursor.take(code.SEMICOLON);
    }
    this.endLines();
    if (isHead) this.statement();
  }

  private isDeclaration(): boolean {
    const { cursor } = this;
    const next = cursor.codeAt(cursor.at + 1);
    const startsType = cursor.code === code.SCOPE || (isWord(cursor.code) && cursor.code !== WORD.return);
    return startsType && (isWord(next) || CONTINUES_TYPE.has(next));
  }

  private countDeclarators(): number {
    const { cursor } = this;
    let count = 1;
    for (
      let { at } = cursor;
      cursor.codes[at] !== code.SEMICOLON && cursor.codes[at] !== code.END && !isClosing(cursor.codes[at]);
      at = cursor.after(at)
    ) {
      cursor.budget.spend(1);
      if (cursor.codes[at] === code.LESS) at = (afterTemplateArguments(cursor, at) || at + 1) - 1;
      else if (cursor.codes[at] === code.COMMA) count++;
    }
    return count;
  }

  private isAtStatic(): boolean {
    const { codes, at } = this.cursor;
    // Outside a function, a variable that is `inline` or a template's has a guard too.
    const isGuarded = (word: number): boolean =>
      word === WORD.static || word === WORD.thread_local || word === WORD.template || word === this.inline;
    return isGuarded(codes[at]) || isGuarded(codes[at + 1]);
  }

  /** Notes the declaration from `start` up to the cursor. The elements of an array are constructed in a loop. */
  private declared(start: number): void {
    const { cursor } = this;
    for (let at = start + 1, isValue = false; at < cursor.at; at = cursor.after(at)) {
      const token = cursor.codes[at];
      if (token === code.COMMA) this.declarations++;
      if (token === code.COMMA || token === code.ASSIGN) isValue = token === code.ASSIGN;
      // A list that initializes a variable may live as long as that.
      if (token === code.OPEN_BRACE) this.latestArray = at;
      if (token !== code.OPEN_BRACKET || isValue) continue;
      this.latestArray = at;
      this.steps.expect(ARRAY, 2, "loop");
    }
    this.declarations++;
  }

  /** As `initializer`, for the arguments of a macro that heads a statement. They keep that statement's lines. */
  private initializerWithin(): void {
    this.inExpression++;
    this.initializer();
    this.inExpression--;
  }

  /** The body of a local class holds functions of its own, and a `constexpr` is worked out by the compiler. */
  private skipWhatNeverRuns(): void {
    const { cursor } = this;
    const first =
      cursor.codes[cursor.at + Number(cursor.code === WORD.static || cursor.code === WORD.typedef)];
    const isConstant = first === WORD.constexpr || first === WORD.using;
    if (!isConstant && !STARTS_TYPE.has(first)) return;
    for (let { at } = cursor; ; at = cursor.after(at)) {
      const token = cursor.codes[at];
      const isEnd =
        token === code.SEMICOLON || token === code.END || isClosing(token) || startsStatement(token);
      if (isEnd && isConstant) cursor.at = at;
      if (isEnd || (token === code.ASSIGN && !isConstant)) return;
      if (token !== code.OPEN_BRACE || isConstant) continue;
      cursor.at = cursor.after(at);
      return;
    }
  }

  private startLines(start: number): void {
    const line = this.cursor.lineAt(start);
    if (this.inExpression === 0) this.steps.lines = { first: line, last: line };
  }

  private endLines(): void {
    const { lines } = this.steps;
    lines.last = Math.max(lines.last, this.cursor.lineAt(this.cursor.at - 1));
  }
}

/** Whether the line of a token holds nothing that could be code. */
function holdsOnlyPunctuation(cursor: Cursor, position: number): boolean {
  const { tokens } = cursor;
  const { line } = tokens[position];
  for (const step of [-1, 1])
    for (let at = position; tokens[at]?.line === line; at += step)
      if (!PUNCTUATION.has(tokens[at].code) || Math.abs(at - position) > PUNCTUATION.size) return false;
  return true;
}
