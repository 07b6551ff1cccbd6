// The tokens that one function is written with, without the arms of `#if` that were not compiled.
import { countBelow } from "../../base/lists.js";
import type { SourceText } from "../store.js";
import { CodeCursor } from "./code-cursor.js";
import type { Arm } from "./directives.js";
import { MAX_TOKENS } from "./limits.js";
import type { Scope } from "./scope.js";
import { type Token, Unreadable, writtenToken } from "./token.js";
import * as code from "./vocabulary.js";

/** A longer line may hold many functions, and reading all of it for each would take quadratic time. */
const LONGEST_LINE = 2000;
/** Where the notes give no end, how many tokens may lie between the last line with code and the closing brace. */
const LONGEST_TAIL = 1000;

/** Where the notes put a function. Only GCC from 8 gives a column and a last line; otherwise they are 0. */
export interface FunctionPlace {
  startLine: number;
  startColumn: number;
  endLine: number;
  endColumn: number;
  /** The lines of this source that hold its code, ascending. */
  codeLines: readonly number[];
}

export interface Lines {
  first: number;
  last: number;
}

export interface WrittenFunction {
  tokens: Token[];
  /** The lines that an `#include`, or an `#if` whose outcome is not known, may have given other tokens. */
  doubts: Lines[];
}

/** Throws `Unreadable` where the place is not in the source, and past a limit. */
export function functionTokens(
  source: SourceText,
  place: FunctionPlace,
  scope: Scope,
  vocabulary: code.Vocabulary,
): WrittenFunction {
  const read = (takesLastArm: boolean): FunctionReader =>
    new FunctionReader(source, place, scope, vocabulary, takesLastArm);
  const first = read(false);
  // An arm without code may hold only the brace that closes what an earlier `#if` opened.
  return first.doubts.length === 0 || first.braces === 0 ? first : read(true);
}

class FunctionReader {
  readonly tokens: Token[] = [];
  readonly doubts: Lines[] = [];
  /** How many braces are open. */
  braces = 0;
  /** The position of the first token of the latest statement. */
  private statement = 0;
  /** Whether the latest doubt is to reach the end of that statement. */
  private isDoubtOpen = false;
  /** The arm that was chosen in the `#if` of each arm that has been met. */
  private chosen: Map<Arm, Arm | undefined> | undefined = undefined;

  /** Where nothing shows which arm was compiled, the `#else` is taken, or with `takesLastArm` whichever comes last. */
  constructor(
    { lineStarts, bytes }: SourceText,
    private readonly place: FunctionPlace,
    private readonly scope: Scope,
    vocabulary: code.Vocabulary,
    private readonly takesLastArm: boolean,
  ) {
    const { startLine, startColumn, endLine, endColumn, codeLines } = place;
    const lastLine = endLine || Math.max(startLine, codeLines.at(-1) ?? 0);
    if (startLine < 1 || Math.max(startLine, lastLine) > lineStarts.length) throw new Unreadable();
    const lineStart = lineStarts[startLine - 1];
    const start = lineStart + Math.max(0, startColumn - 1);
    const lineEnd = lineStarts[startLine] ?? bytes.length;
    if (start >= lineEnd || (endColumn === 0 && lineEnd - lineStart > LONGEST_LINE)) throw new Unreadable();
    const cursor = new CodeCursor(scope.file, vocabulary, (arm) => this.choiceAt(arm) === arm);
    cursor.onInclude = (line) => this.doubt(line);
    cursor.lexer.seek(start, startLine, lineStart);
    const end = endColumn > 0 ? lineStarts[lastLine - 1] + endColumn : (lineStarts[lastLine] ?? bytes.length);
    this.readUpTo(cursor, end, endLine > 0 ? 0 : LONGEST_TAIL);
  }

  /**
   * Reads the tokens up to the position `end`, and up to `spare` more while braces are open. A function may end in the
   * call of a macro, whose arguments then go on past the place that the notes give.
   */
  private readUpTo(cursor: CodeCursor, end: number, spare: number): void {
    const { tokens } = this;
    const { lexer } = cursor;
    for (
      let parentheses = 0, before = code.END, token;
      (token = cursor.next()) !== code.END;
      before = token
    ) {
      const mayEnd =
        lexer.start >= end && parentheses <= 0 && !(token === code.OPEN_PAREN && code.isWord(before));
      if (mayEnd && (this.braces <= 0 || spare-- <= 0)) return;
      if (tokens.push(writtenToken(lexer, token)) > MAX_TOKENS) throw new Unreadable();
      if (token === code.OPEN_PAREN) parentheses++;
      else if (token === code.CLOSE_PAREN) parentheses = Math.max(0, parentheses - 1);
      else if (token === code.SEMICOLON || token === code.OPEN_BRACE || token === code.CLOSE_BRACE) {
        this.braces += Number(token === code.OPEN_BRACE) - Number(token === code.CLOSE_BRACE);
        if (parentheses === 0) this.endStatement(lexer.line);
      }
    }
  }

  private endStatement(line: number): void {
    this.statement = this.tokens.length;
    if (this.isDoubtOpen) this.doubts.at(-1)!.last = Math.max(this.doubts.at(-1)!.last, line);
    this.isDoubtOpen = false;
  }

  /**
   * Notes lines whose tokens are uncertain. The compiler may put a test on any line of its statement, so the doubt
   * covers all of that.
   */
  private doubt(first: number, last = first): void {
    const begun = this.tokens.at(this.statement);
    this.doubts.push({ first: begun?.line ?? first, last });
    this.isDoubtOpen = begun !== undefined;
  }

  /** The arm that was compiled, of the `#if` that `arm` belongs to. */
  private choiceAt(arm: Arm): Arm | undefined {
    const chosen = (this.chosen ??= new Map<Arm, Arm | undefined>());
    if (chosen.has(arm)) return chosen.get(arm);
    const arms: Arm[] = [];
    for (let each: Arm | undefined = arm; each; each = each.next) arms.push(each);
    // A function may start within an arm, as when its heading differs between platforms.
    const choice = arm.previous ? undefined : this.choose(arms);
    for (const each of arms) chosen.set(each, choice);
    return choice;
  }

  private choose(arms: readonly Arm[]): Arm | undefined {
    const { codeLines } = this.place;
    const withCode = arms.find(
      ({ line, endLine }) => countBelow(codeLines, endLine) > countBelow(codeLines, line),
    );
    if (withCode) return withCode;
    const possible = arms.filter((arm) => this.scope.isTaken(arm) !== false);
    const last = possible.at(-1);
    if (!last || this.scope.isTaken(last)) return last;
    this.doubt(arms[0].line, arms.at(-1)!.endLine);
    return last.kind === "else" || this.takesLastArm ? last : undefined;
  }
}
