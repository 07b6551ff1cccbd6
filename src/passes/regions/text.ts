// The few looks into a C or C++ source that turn the spans of LLVM's regions into what the programmer wrote. No
// function is read as a whole: the map already says where each decision is. Any source in a map but Rust's is of the C
// family.
import { AMPERSAND, BACKSLASH, BAR, CLOSE_PAREN, OPEN_PAREN, SPACE } from "../../base/ascii.js";
import { countBelow } from "../../base/lists.js";
import type { Span } from "../../coverage/model.js";
import { Lexer, WORD_BYTES } from "../../source/c/lexer.js";
import type { Extent } from "../../source/c/token.js";
import * as code from "../../source/c/vocabulary.js";
import type { SourceText } from "../../source/store.js";

export interface Lexeme extends Extent {
  code: number;
}

export interface SwitchStatement {
  line: number;
  /** The expression that it switches on. */
  subject: Extent;
  /** The end of its body. */
  end: number;
}

/** Longer arguments of a macro are not split into terms. */
const MOST_TERM_TOKENS = 1000;
/** How many bytes around a place are looked at for what it stands in. */
const NEAR = 160;

export class CodeText {
  readonly bytes: Buffer;
  readonly lineStarts: Int32Array;
  private readonly lexer: Lexer;

  constructor(source: SourceText, vocabulary: code.Vocabulary) {
    this.bytes = source.bytes;
    this.lineStarts = source.lineStarts;
    this.lexer = new Lexer(source.bytes, vocabulary);
  }

  /** A place past the end of its line gives that end. */
  offsetOf(line: number, column: number): number {
    const { lineStarts, bytes } = this;
    if (line > lineStarts.length) return bytes.length;
    // clang counts a byte-order mark among the columns of the first line.
    const at = (line === 1 ? 0 : lineStarts[line - 1]) + column - 1;
    return Math.min(at, line < lineStarts.length ? lineStarts[line] : bytes.length);
  }

  rangeOf({ line, column, endLine, endColumn }: Span): Extent {
    return { start: this.offsetOf(line, column), end: this.offsetOf(endLine, endColumn) };
  }

  lineOf(offset: number): number {
    return Math.max(1, countBelow(this.lineStarts, offset + 1));
  }

  spanOf({ start, end }: Extent): Span {
    const { lineStarts } = this;
    const line = this.lineOf(start);
    const endLine = line < lineStarts.length && end > lineStarts[line] ? this.lineOf(end - 1) : line;
    return {
      line,
      column: start - lineStarts[line - 1] + 1,
      endLine,
      endColumn: end - lineStarts[endLine - 1] + 1,
    };
  }

  textOf({ start, end }: Extent): string {
    return this.bytes.toString("utf8", start, end);
  }

  /** The word that starts at an offset, which is empty where none does. */
  wordAt(start: number): Extent {
    let end = start;
    while (end < this.bytes.length && WORD_BYTES[this.bytes[end]]) end++;
    return { start, end };
  }

  isWordAt(start: number, word: string): boolean {
    const { bytes } = this;
    for (let i = 0; i < word.length; i++) if (bytes[start + i] !== word.charCodeAt(i)) return false;
    return !WORD_BYTES[bytes[start + word.length]];
  }

  /** The first token at or after an offset. */
  tokenAt(offset: number): Lexeme {
    this.lexer.seek(offset, 0, -1);
    return { code: this.next(), start: this.lexer.start, end: this.lexer.end };
  }

  /** Where a macro's call ends, given the end of its name. A region that ends in a macro ends there. */
  endOfCall(nameEnd: number): number {
    const { bytes } = this;
    let at = nameEnd;
    while (at < bytes.length && (bytes[at] <= SPACE || bytes[at] === BACKSLASH)) at++;
    return bytes[at] === OPEN_PAREN && WORD_BYTES[bytes[nameEnd - 1]] ? this.endOfGroup(at + 1) : nameEnd;
  }

  /** A term of a condition as a report names it: with all of a macro's call, and without parentheses around it. */
  term({ start, end }: Extent): Extent {
    const { bytes } = this;
    // The test of a range `for` has only the colon.
    if (bytes[start] === code.COLON) return { start, end: this.trimmed(this.endOfGroup(start + 1) - 1) };
    end = this.endOfCall(end);
    // The test of a variable that the condition declares, as in `if (int n = f())`, has only the name.
    if (bytes[end + 1] === code.ASSIGN || bytes[end] === code.ASSIGN || bytes[end] === code.OPEN_BRACE) {
      const next = this.wordAt(start).end === end ? this.tokenAt(end).code : code.END;
      if (next === code.ASSIGN || next === code.OPEN_BRACE) end = this.trimmed(this.endOfGroup(end) - 1);
    }
    while (
      bytes[start] === OPEN_PAREN &&
      bytes[end - 1] === CLOSE_PAREN &&
      this.endOfGroup(start + 1) === end
    )
      [start, end] = [this.tokenAt(start + 1).start, this.trimmed(end - 1)];
    return { start, end: Math.max(start, end) };
  }

  /** Whether a macro's call is a whole term of a condition that is written around it. */
  isTerm({ start, end }: Extent): boolean {
    const before = this.textOf({ start: Math.max(0, start - NEAR), end: start });
    const after = this.textOf({ start: end, end: end + NEAR });
    if (/^[\s)]*(&&|\|\||\?)/.test(after))
      return /(^|[^=!<>]=|[(,;{?:]|&&|\|\||\breturn)[\s(]*$/.test(before);
    return /^\s*[),;]/.test(after) && /(\b(if|while)\s*\(|&&|\|\|)[\s(]*$/.test(before);
  }

  /** The `switch` statements and the heads of the handlers in a range, in order. */
  statementsIn(range: Extent): { switches: SwitchStatement[]; handlers: Extent[] } {
    const { lexer } = this;
    const found = { switches: [] as SwitchStatement[], handlers: [] as Extent[] };
    /** For each brace that is open, the switch whose body it starts. */
    const open: (SwitchStatement | undefined)[] = [];
    let latest: SwitchStatement | undefined;
    lexer.seek(range.start, 0, -1);
    for (let token = this.next(); token !== code.END && lexer.start < range.end; token = this.next()) {
      const { start } = lexer;
      if (token === code.OPEN_BRACE) open.push(latest);
      const closed = token === code.CLOSE_BRACE ? open.pop() : undefined;
      if (closed) closed.end = lexer.end;
      latest = undefined;
      if ((token !== code.WORD.switch && token !== code.WORD.catch) || this.next() !== OPEN_PAREN) continue;
      const inside = lexer.end;
      const end = this.endOfGroup(inside);
      if (token === code.WORD.catch) found.handlers.push({ start, end });
      else {
        const setUp = this.tokensIn({ start: inside, end }).findLast((each) => each.code === code.SEMICOLON);
        const subject = { start: this.tokenAt(setUp?.end ?? inside).start, end: this.trimmed(end - 1) };
        found.switches.push((latest = { line: this.lineOf(start), subject, end: range.end }));
      }
      lexer.seek(end, 0, -1);
    }
    return found;
  }

  /** Whether a condition is made of terms with `&&` or `||` between them. */
  hasTerms(range: Extent): boolean {
    if (!this.mayHoldOperator(range)) return false;
    const tokens = this.tokensIn(this.term(range));
    const isPlain = [code.QUESTION, code.ASSIGN, code.COMMA].every(
      (each) => outermost(tokens, each).length === 0,
    );
    return isPlain && tokens.length <= MOST_TERM_TOKENS && this.termsOf(tokens) !== undefined;
  }

  /** Nearly every branch is one term, and this spares reading its tokens. */
  private mayHoldOperator({ start, end }: Extent): boolean {
    const { bytes } = this;
    for (let at = start + 1; at < end; at++)
      if ((bytes[at] === AMPERSAND || bytes[at] === BAR) && bytes[at - 1] === bytes[at]) return true;
    return false;
  }

  /** The terms of the one argument of a call that has `&&` or `||`. None where that is not certain. */
  termsOfArgument(nameEnd: number): Extent[] {
    const all = this.argumentsOf(nameEnd);
    const isPlain = (tokens: Lexeme[]): boolean =>
      tokens.length <= MOST_TERM_TOKENS && !tokens.some((token) => token.code === code.QUESTION);
    const split = all.every(isPlain)
      ? all.map((tokens) => this.termsOf(tokens)).filter((terms) => terms !== undefined)
      : [];
    return split.length === 1 ? split[0] : [];
  }

  /** The tokens of each argument of a macro's call, given the end of its name. */
  argumentsOf(nameEnd: number): Lexeme[][] {
    const all: Lexeme[][] = [[]];
    let depth = 0;
    for (const token of this.tokensIn({ start: nameEnd, end: this.endOfCall(nameEnd) }).slice(1, -1)) {
      depth += Number(token.code === OPEN_PAREN) - Number(token.code === CLOSE_PAREN);
      if (depth === 0 && token.code === code.COMMA) all.push([]);
      else all[all.length - 1].push(token);
    }
    return all;
  }

  /** Which parameter a range is, of the macro whose body starts at an offset; -1 if it is none. */
  parameterAt(range: Extent, body: number): number {
    if (this.wordAt(range.start).end !== range.end) return -1;
    const list = /\w\(([^()]*)\)[\s\\]*$/.exec(
      this.textOf({ start: Math.max(0, body - 2 * NEAR), end: body }),
    );
    return list
      ? list[1].split(",").findIndex((name) => name.replaceAll("\\", "").trim() === this.textOf(range))
      : -1;
  }

  /** In the order that clang lists their branches: those of an inner operator first. Undefined for a single term. */
  private termsOf(tokens: readonly Lexeme[]): Extent[] | undefined {
    const operator = outermost(tokens, code.OR_OR).at(-1) ?? outermost(tokens, code.AND_AND).at(-1);
    if (operator === undefined) {
      const rest = tokens.slice(tokens.findIndex((token) => token.code !== code.NOT));
      const isGroup = rest[0]?.code === OPEN_PAREN && outermost(rest, CLOSE_PAREN)[0] === rest.length - 1;
      return isGroup ? this.termsOf(rest.slice(1, -1)) : undefined;
    }
    const sides = [tokens.slice(0, operator), tokens.slice(operator + 1)].filter((side) => side.length > 0);
    const inner = sides.map((side) => this.termsOf(side));
    const own = sides.flatMap((side, i) =>
      inner[i] ? [] : this.term({ start: side[0].start, end: side.at(-1)!.end }),
    );
    return [...inner.flatMap((terms) => terms ?? []), ...own];
  }

  isLabel(start: number): boolean {
    return this.isWordAt(start, "case") || this.isWordAt(start, "default");
  }

  /**
   * Whether a term follows `switch (`, or a `;` within those parentheses. Nearly none does, which spares most functions
   * the search for their `switch` statements.
   */
  mayBeSubject(start: number): boolean {
    const { bytes } = this;
    let at = start - 1;
    while (at > 0 && (bytes[at] <= SPACE || bytes[at] === OPEN_PAREN || bytes[at] === BACKSLASH)) at--;
    if (bytes[at] === code.SEMICOLON) return bytes.subarray(Math.max(0, at - NEAR), at).includes("switch");
    return this.isWordAt(at - "switch".length + 1, "switch");
  }

  tokensIn({ start, end }: Extent): Lexeme[] {
    const { lexer } = this;
    const tokens: Lexeme[] = [];
    lexer.seek(start, 0, -1);
    for (let token = this.next(); token !== code.END && lexer.start < end; token = this.next())
      tokens.push({ code: token, start: lexer.start, end: lexer.end });
    return tokens;
  }

  /** The end of the parenthesis that closes the group in which `inside` lies. */
  private endOfGroup(inside: number): number {
    const { lexer } = this;
    lexer.seek(inside, 0, -1);
    for (let depth = 1; depth > 0;) {
      const token = this.next();
      if (token === code.END) return inside;
      depth += Number(token === OPEN_PAREN) - Number(token === CLOSE_PAREN);
    }
    return lexer.end;
  }

  private trimmed(end: number): number {
    while (end > 0 && this.bytes[end - 1] <= SPACE) end--;
    return end;
  }

  private next(): number {
    let token = this.lexer.next();
    for (; token === code.DIRECTIVE; token = this.lexer.next()) this.lexer.finishDirective();
    return token;
  }
}

/** The positions of the tokens of one kind that lie in no brackets. */
function outermost(tokens: readonly Lexeme[], wanted: number): number[] {
  let depth = 0;
  return tokens.flatMap((token, i) =>
    (depth += nesting(token.code)) === 0 && token.code === wanted ? [i] : [],
  );
}

/** 1 for a bracket of any kind that opens, and -1 for one that closes. */
export function nesting(token: number): number {
  if (token === OPEN_PAREN || token === code.OPEN_BRACE || token === code.OPEN_BRACKET) return 1;
  return token === CLOSE_PAREN || token === code.CLOSE_BRACE || token === code.CLOSE_BRACKET ? -1 : 0;
}
