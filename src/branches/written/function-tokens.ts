// The tokens of one function, without the arms of `#if` that were not compiled.
import { countBelow } from "../../base/lists.js";
import { nextCode, type Token, Unreadable } from "../../source/macros/token.js";
import type { SourceText } from "../../source/store.js";
import { Lexer } from "../../source/tokens.js";
import * as code from "../../source/vocabulary.js";

const { WORD } = code;
/** A longer line may hold many functions, and reading all of it for each would take quadratic time. */
export const LONGEST_LINE = 2000;
/** Where the notes give no end, how many tokens may lie between the last line with code and the closing brace. */
const LONGEST_TAIL = 200;

/** Where the notes put a function. Only GCC from 8 gives a column and a last line; otherwise they are 0. */
export interface FunctionPlace {
  startLine: number;
  startColumn: number;
  endLine: number;
  endColumn: number;
  /** The lines of this source that hold its code, ascending. */
  codeLines: readonly number[];
}

/** An `#if` that has not ended yet. */
interface Conditional {
  /** The position of its current arm's first token, and the line of the directive before that. */
  armStart: number;
  armLine: number;
  isElse: boolean;
  hasKeptArm: boolean;
}

export function functionTokens(
  source: SourceText,
  place: FunctionPlace,
  vocabulary: code.Vocabulary,
  keepsArmsWithoutCode: boolean,
): Token[] {
  const { startLine, startColumn, endLine, endColumn, codeLines } = place;
  const { lineStarts, bytes } = source;
  if (startLine < 1 || Math.max(startLine, endLine) > lineStarts.length) throw new Unreadable();
  const lexer = new Lexer(bytes, vocabulary);
  const lineStart = lineStarts[startLine - 1];
  const start = lineStart + Math.max(0, startColumn - 1);
  const lineEnd = lineStarts[startLine] ?? bytes.length;
  if (start >= lineEnd || (endColumn === 0 && lineEnd - lineStart > LONGEST_LINE)) throw new Unreadable();
  lexer.seek(start, startLine, lineStart);
  const lastLine = endLine || Math.max(startLine, codeLines.at(-1) ?? 0);
  const lastStart = lineStarts[lastLine - 1] + Math.max(0, endColumn - 1);
  const tokens: Token[] = [];
  const open: Conditional[] = [];
  // A function may end in the call of a macro, whose arguments then go on past the place that the notes give.
  for (let parentheses = 0, braces = 0, spare = endLine > 0 ? 0 : LONGEST_TAIL; ;) {
    const token = nextCode(lexer);
    const isPastEnd = endColumn > 0 ? lexer.start > lastStart : lexer.line > lastLine;
    const opensCall = token === code.OPEN_PAREN && code.isWord(tokens.at(-1)?.code ?? code.END);
    const endsHere = isPastEnd && parentheses <= 0 && !opensCall && (braces <= 0 || spare-- <= 0);
    if (token === code.END || endsHere) return tokens;
    if (token === code.DIRECTIVE) takeDirective(lexer, tokens, open, codeLines, keepsArmsWithoutCode);
    else tokens.push({ code: token, start: lexer.start, end: lexer.end, line: lexer.line, call: undefined });
    if (token === code.OPEN_PAREN) parentheses++;
    else if (token === code.CLOSE_PAREN) parentheses = Math.max(0, parentheses - 1);
    else if (token === code.DIRECTIVE) parentheses = 0;
    else braces += Number(token === code.OPEN_BRACE) - Number(token === code.CLOSE_BRACE);
  }
}

/**
 * An arm was compiled if it has a line with code. Where none has, the `#else` is taken, or with `keepsArmsWithoutCode`
 * whichever comes last. Such an arm may hold only a brace.
 */
function takeDirective(
  lexer: Lexer,
  tokens: Token[],
  open: Conditional[],
  codeLines: readonly number[],
  keepsArmsWithoutCode: boolean,
): void {
  const { line } = lexer;
  const name = lexer.next();
  for (let token = name; token !== code.END_OF_DIRECTIVE;) token = lexer.next();
  if (name === WORD.if || name === WORD.ifdef || name === WORD.ifndef) {
    open.push({ armStart: tokens.length, armLine: line, isElse: false, hasKeptArm: false });
    return;
  }
  const startsArm =
    name === WORD.else || name === WORD.elif || name === WORD.elifdef || name === WORD.elifndef;
  if (!startsArm && name !== WORD.endif) return;
  // The function itself may start within an arm, as when its heading differs between platforms.
  const conditional = open.pop() ?? { armStart: 0, armLine: 0, isElse: true, hasKeptArm: false };
  const hasCode = countBelow(codeLines, line) > countBelow(codeLines, conditional.armLine);
  const isKept =
    hasCode || ((conditional.isElse || (keepsArmsWithoutCode && !startsArm)) && !conditional.hasKeptArm);
  if (!isKept) tokens.length = conditional.armStart;
  const hasKeptArm = isKept || conditional.hasKeptArm;
  if (startsArm)
    open.push({ armStart: tokens.length, armLine: line, isElse: name === WORD.else, hasKeptArm });
}
