// Reads a function's statements for their decisions. It knows no types and no foreign macros, so it accepts any
// tokens: what it does not understand holds no decision, or fails to match the graph later.
import { Unreadable } from "../../source/macros/token.js";
import * as code from "../../source/vocabulary.js";
import { decide, type Expression, extentOf, tested } from "./condition.js";
import { type Cursor, isClosing } from "./cursor.js";
import { ExpressionReader, startsStatement } from "./expressions.js";
import type { Decision, Labels } from "./model.js";
import { declaredName, isInCapitals } from "./shapes.js";
import { StepList } from "./steps.js";

const { WORD, isWord } = code;
const STARTS_TYPE = new Set([WORD.struct, WORD.class, WORD.union, WORD.enum]);

export class StatementReader {
  readonly steps = new StepList();
  private readonly expressions: ExpressionReader;
  /** Above 0 within an expression. The compiler may give all its statements one line, so they share the expression's. */
  private inExpression = 0;
  /** The labels of the innermost switch, and the position after the latest of them. */
  private labels: Labels[] | undefined;
  private afterLabel = -1;

  /** `testsLoopsLast` is set for a compiler that puts the test of a `while` or a `for` after the body. */
  constructor(
    private readonly cursor: Cursor,
    private readonly testsLoopsLast: boolean,
  ) {
    this.expressions = new ExpressionReader(cursor, this.steps, (end) => {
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
        // A chain of `else if` may be of any length.
        do this.ifWithoutElse();
        while (cursor.code === WORD.else && cursor.codes[cursor.at + 1] === WORD.if && ++cursor.at);
        if (cursor.take(WORD.else)) this.statement();
        break;
      case WORD.while:
      case WORD.for:
        this.loop();
        break;
      case WORD.do:
        cursor.at++;
        this.statement();
        if (cursor.code === WORD.while) this.head("loop");
        cursor.take(code.SEMICOLON);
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
    else if (token === WORD.try || token === WORD.else) cursor.at++;
    else if (token === WORD.catch && next === code.OPEN_PAREN) cursor.at = cursor.after(at + 1);
    else if (isWord(token) && next === code.COLON) cursor.at += 2;
    else if (token === code.OPEN_BRACKET && next === code.OPEN_BRACKET) cursor.skip();
    else return false;
    return true;
  }

  private block(): void {
    const { cursor } = this;
    const open = cursor.at++;
    if (this.afterLabel === open) this.afterLabel++;
    this.statementsUpTo(cursor.closingOf(open));
    cursor.at = cursor.after(open);
    // After a block's destructors, a test may decide where to go on. That matters if another statement shares its line.
    const close = cursor.at - 1;
    if (
      cursor.lineAt(close) !== cursor.lineAt(cursor.at) ||
      cursor.code === WORD.else ||
      cursor.code === WORD.while
    )
      return;
    this.startLines(close);
    this.steps.addGap("no");
  }

  private ifWithoutElse(): void {
    const { cursor } = this;
    if (cursor.codes[cursor.at + 1] === code.OPEN_PAREN) this.head("if");
    else {
      // `if constexpr` and `if consteval` are decided by the compiler, unless a macro stands for the word.
      const isStatic = [WORD.constexpr, WORD.consteval, code.NOT].includes(cursor.codes[++cursor.at]);
      if (!isStatic && cursor.codeAt(cursor.at + 1) === code.OPEN_PAREN) this.head("if").mayFold = true;
      else {
        while (isWord(cursor.code) || cursor.code === code.NOT) cursor.at++;
        if (cursor.code === code.OPEN_PAREN) cursor.skip();
      }
    }
    this.statement();
  }

  /** Reads a keyword and its condition in parentheses. */
  private head(kind: Decision["kind"]): Decision {
    const { cursor, expressions } = this;
    const keyword = cursor.at;
    const close = this.openHead();
    let condition = expressions.expression();
    while (cursor.at < close) {
      expressions.asValue(condition);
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
    const { cursor, steps } = this;
    const term = { ...condition, start: declaredName(cursor, condition.start, condition.end) };
    const decision = decide(
      tested(term, cursor.tokens[keyword], cursor, steps),
      kind,
      keyword,
      cursor,
      steps,
    );
    // A variable that is declared in the test lives through the body, so that test always comes first.
    decision.followsBody = kind === "loop" && this.testsLoopsLast && term.start === condition.start;
    return decision;
  }

  private loop(): void {
    const { cursor, steps } = this;
    const start = steps.length;
    const { parts, decision } =
      cursor.code === WORD.for ? this.headOfFor() : { parts: [start], decision: this.head("loop") };
    const body = steps.length;
    this.statement();
    if (decision.followsBody) steps.reverse([...parts, body]);
    else if (parts.length > 1) steps.reverse([parts[1], body]);
  }

  /** `parts` are the positions of the first steps of its test and of what follows each turn. */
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
    if (semicolons.length > 0) this.valuesUpTo(semicolons[0]);
    cursor.at = (isRange ? colon : semicolons[0]) + 1;
    if (isRange) this.valuesUpTo(close);
    const test = steps.length;
    const decision = this.decided(
      isRange ? { start: colon, end: close, logic: undefined } : expressions.expression(),
      "loop",
      keyword,
    );
    const turn = steps.length;
    this.valuesUpTo(close);
    cursor.at = cursor.after(keyword + 1);
    this.endLines();
    return { parts: [test, turn], decision };
  }

  private valuesUpTo(end: number): void {
    const { cursor } = this;
    while (cursor.at < end) {
      this.expressions.value();
      if (cursor.at < end) cursor.at++;
    }
  }

  private switch(): void {
    const outer = this.labels;
    this.labels = this.head("switch").labels = [];
    this.statement();
    this.labels = outer;
  }

  private label(): void {
    const { cursor, labels = [] } = this;
    const start = cursor.at;
    while (cursor.code !== code.COLON && cursor.code !== code.END && !isClosing(cursor.code)) cursor.skip();
    const { line, call, code: keyword } = cursor.tokens[start];
    const extent = extentOf(cursor, start, cursor.at);
    const shared = this.afterLabel === start ? labels.at(-1) : undefined;
    if (!shared) labels.push({ ...extent, line, hasDefault: keyword === WORD.default, call });
    else {
      shared.end = Math.max(shared.end, extent.end);
      shared.hasDefault ||= keyword === WORD.default;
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
    const mayBeMacro = isHead || (afterCall > start + 1 && isInCapitals(cursor, cursor.code));
    if (mayBeMacro) steps.addGap("perhaps");
    const isGuarded = cursor.code === WORD.static || cursor.code === WORD.thread_local;
    if (isGuarded) steps.addGap("yes");
    if (isHead) {
      cursor.at++;
      if (afterCall > cursor.at) this.initializerWithin();
    } else {
      if (!cursor.take(WORD.return)) this.skipWhatNeverRuns();
      do expressions.value();
      while (cursor.take(code.COLON));
      if (!startsStatement(cursor.code)) cursor.take(code.SEMICOLON);
    }
    steps.addGap(mayBeMacro || isGuarded ? "yes" : "no");
    this.endLines();
    if (isHead) this.statement();
  }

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
