// Reads one function, from its name to its closing brace.
import { type Token, Unreadable } from "../../source/macros/token.js";
import * as code from "../../source/vocabulary.js";
import { Cursor } from "./cursor.js";
import type { FunctionText } from "./model.js";
import { bodyOfLambda } from "./shapes.js";
import { StatementReader } from "./statements.js";

const { WORD, isWord } = code;

export interface FunctionKind {
  /** Whether its compiler puts the test of a `while` or a `for` after the body. */
  testsLoopsLast: boolean;
  /** Whether the tokens start at the function's name and end with it. If not, they are those of whole lines. */
  isExact: boolean;
  isLambda: boolean;
}

/** `written` are its tokens before expansion. Throws `Unreadable` unless they make one whole function. */
export function readFunction(
  tokens: readonly Token[],
  written: readonly Token[],
  vocabulary: code.Vocabulary,
  kind: FunctionKind,
): FunctionText {
  if (tokens.length === 0) throw new Unreadable();
  const cursor = new Cursor(tokens, vocabulary);
  const reader = new StatementReader(cursor, kind.testsLoopsLast);
  const lines = { first: written[0].line, last: written[written.length - 1].line };
  if (isOneCall(written, kind)) {
    const call = tokens.find((token) => token.call)?.call;
    if (!tokens.some((token) => DECIDES.has(token.code)))
      return { lines, groups: [], madeByMacro: undefined };
    return { lines, groups: [], madeByMacro: { call } };
  }
  const body = kind.isLambda && !kind.isExact ? findLambda(cursor) : findBody(cursor, tokens.length);
  readInitializers(cursor, reader, body);
  cursor.at = body;
  let end = cursor.after(body);
  while (cursor.codes[end] === WORD.catch) end = cursor.after(cursor.after(end + 1));
  const isClosed = cursor.codes[end - 1] === code.CLOSE_BRACE && cursor.closingOf(body) < tokens.length;
  // Where the notes give no columns, another function on the same line could be the one that is meant.
  const isAlone = end === tokens.length || (!kind.isExact && cursor.lineAt(end) > lines.first);
  if (!isClosed || !isAlone) throw new Unreadable();
  reader.statementsUpTo(end);
  return {
    lines: { first: lines.first, last: kind.isExact ? lines.last : cursor.lineAt(end - 1) },
    groups: reader.steps.groups(),
    madeByMacro: undefined,
  };
}

const DECIDES = new Set([
  WORD.if,
  WORD.for,
  WORD.while,
  WORD.switch,
  WORD.and,
  WORD.or,
  code.QUESTION,
  code.AND_AND,
  code.OR_OR,
]);

/** Whether all that is written is one word, with or without arguments: the call of a macro that defines functions. */
function isOneCall(written: readonly Token[], { isExact }: FunctionKind): boolean {
  let open = 0;
  for (const [at, { code: token }] of written.entries()) {
    if (token === code.OPEN_PAREN) open++;
    else if (token === code.CLOSE_PAREN) open--;
    else if (open === 0 && !(at === 0 ? isWord(token) : !isExact && token === code.SEMICOLON)) return false;
  }
  return true;
}

/** The position of the `{` that opens the body. A macro such as `TEST(a, b)` may define other things before it. */
function findBody(cursor: Cursor, end: number): number {
  let body = -1;
  for (let at = 0; at < end; at = cursor.after(at)) {
    if (cursor.codes[at] === WORD.catch && body >= 0) break;
    if (cursor.codes[at] !== code.OPEN_BRACE) continue;
    body = at;
    // A member's initializer in braces is followed by another, or by the body.
    const next = cursor.codes[cursor.after(at)];
    if (!cursor.tokens[at].call && next !== code.COMMA && next !== code.OPEN_BRACE) break;
  }
  if (body < 0) throw new Unreadable();
  return body;
}

function findLambda(cursor: Cursor): number {
  for (let at = 0; at < cursor.tokens.length && cursor.lineAt(at) === cursor.lineAt(0); at++) {
    const body = cursor.codes[at] === code.OPEN_BRACKET ? bodyOfLambda(cursor, at) : 0;
    if (body > 0) return body;
  }
  throw new Unreadable();
}

/** Reads what a constructor gives its bases and members. */
function readInitializers(cursor: Cursor, reader: StatementReader, body: number): void {
  let start = body;
  for (let at = 0; at < body; at = cursor.after(at)) {
    if (cursor.codes[at] === code.COLON) start = Math.min(start, at);
    else if (cursor.codes[at] === code.SEMICOLON) start = body;
  }
  for (cursor.at = start; cursor.at < body;) {
    if (cursor.code === code.OPEN_PAREN || cursor.code === code.OPEN_BRACE) reader.initializer();
    else cursor.skip();
  }
}
