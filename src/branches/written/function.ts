// Reads one function, from its name to its closing brace.
import type { Lines } from "../../source/c/function-tokens.js";
import type { Reading } from "../../source/c/reader.js";
import { type Token, unlessUnreadable, Unreadable } from "../../source/c/token.js";
import * as code from "../../source/c/vocabulary.js";
import { isWord, WORD } from "../../source/c/vocabulary.js";
import { construct, type Witness } from "../witness.js";
import { Cursor } from "./cursor.js";
import { COROUTINE, type Dialect } from "./expressions.js";
import { libraryWitness } from "./library.js";
import type { FunctionText } from "./model.js";
import { bodyOfLambda } from "./shapes.js";
import { StatementReader } from "./statements.js";

const MEMBERS = construct("the members of a class");
/** Where more functions than this may be the one that is meant, none is read. */
const MOST_CANDIDATES = 24;

export interface FunctionKind extends Dialect {
  /** Whether the tokens start at the function's name and end with it. If not, they are those of whole lines. */
  isExact: boolean;
  isLambda: boolean;
  /** Whether it is a constructor, a destructor or an assignment, to which the compiler adds code for each member. */
  handlesMembers: boolean;
}

/** Where a function's tokens start, and the position of the `{` of its body. */
interface Candidate {
  start: number;
  body: number;
}

/**
 * Gives the text of each function that may be the one meant. There are several where a macro defines them all at one
 * place, and where the notes give no column. Throws `Unreadable` if there is none.
 */
export function readFunction(
  { tokens, written }: Reading,
  vocabulary: code.Vocabulary,
  kind: FunctionKind,
): FunctionText[] {
  if (tokens.length === 0) throw new Unreadable();
  const cursor = new Cursor(tokens, vocabulary);
  const isAlone = kind.isExact && !isOneCall(written, kind);
  const candidates = isAlone
    ? [{ start: 0, body: findBody(cursor) }]
    : kind.isLambda
      ? findLambdas(cursor)
      : findFunctions(cursor, 0, tokens.length, []);
  if (candidates.length === 0 || candidates.length > MOST_CANDIDATES) throw new Unreadable();
  const last = isAlone || isOneCall(written, kind) ? written[written.length - 1].line : 0;
  return candidates.map((candidate) => readBody(cursor, candidate, { first: written[0].line, last }, kind));
}

function readBody(
  cursor: Cursor,
  { start, body }: Candidate,
  lines: Lines,
  kind: FunctionKind,
): FunctionText {
  if (cursor.closingOf(body) >= cursor.tokens.length) throw new Unreadable();
  const reader = new StatementReader(cursor, kind);
  const { steps } = reader;
  if (!kind.isLambda) readInitializers(cursor, reader, start, body);
  cursor.at = body;
  reader.statementsUpTo(cursor.after(body));
  reader.handlers(lines.first);
  const last = Math.max(lines.last, cursor.lineAt(cursor.at - 1));
  for (const own of [
    { first: lines.first, last: cursor.lineAt(body) },
    { first: last, last },
  ]) {
    if (kind.handlesMembers) steps.scattered.push(steps.added(MEMBERS, Infinity, "members", own));
    if (reader.expressions.isCoroutine) steps.scattered.push(steps.added(COROUTINE, Infinity, "any", own));
  }
  return steps.finish({ first: lines.first, last }, false);
}

/** Reads whole lines that may be any part of a function, or of none, such as a member with its initializer. */
export function readStatements(
  { tokens }: Reading,
  lines: Lines,
  vocabulary: code.Vocabulary,
  kind: FunctionKind,
): FunctionText {
  const reader = new StatementReader(new Cursor(tokens, vocabulary), kind);
  const { steps } = reader;
  reader.statementsUpTo(tokens.length);
  if (kind.handlesMembers) steps.scattered.push(steps.added(MEMBERS, Infinity, "members", lines));
  return steps.finish(lines, true);
}

/** Whether all that is written is one word, with or without arguments: the call of a macro that defines functions. */
export function isOneCall(written: readonly Token[], { isExact }: FunctionKind): boolean {
  let open = 0;
  for (const [at, { code: token }] of written.entries()) {
    if (token === code.OPEN_PAREN) open++;
    else if (token === code.CLOSE_PAREN) open--;
    else if (open === 0 && !(at === 0 ? isWord(token) : !isExact && token === code.SEMICOLON)) return false;
  }
  return true;
}

/** The position of the `{` that opens the body. A macro such as `TEST(a, b)` may define other things before it. */
function findBody(cursor: Cursor): number {
  let body = -1;
  for (let at = 0; at < cursor.tokens.length; at = cursor.after(at)) {
    if (cursor.codes[at] === WORD.catch && body >= 0) break;
    if (cursor.codes[at] !== code.OPEN_BRACE) continue;
    body = at;
    if (!cursor.tokens[at].from && !initializesMember(cursor, at)) break;
  }
  const end = body < 0 ? -1 : cursor.after(body);
  if (end !== cursor.tokens.length && cursor.codeAt(end) !== WORD.catch) throw new Unreadable();
  return body;
}

/** A member's initializer in braces is followed by another, or by the body. */
function initializesMember(cursor: Cursor, brace: number): boolean {
  const next = cursor.codes[cursor.after(brace)];
  return next === code.COMMA || next === code.OPEN_BRACE;
}

/** Adds the functions that start on the first line, from the position `from` up to `to`, in classes too. */
function findFunctions(cursor: Cursor, from: number, to: number, found: Candidate[]): Candidate[] {
  const { codes } = cursor;
  cursor.goIn();
  let hasParameters = false;
  for (
    let at = from, start = from;
    at < to && cursor.lineAt(start) === cursor.lineAt(0);
    at = cursor.after(at)
  ) {
    const isBrace = codes[at] === code.OPEN_BRACE;
    if (codes[at] === code.OPEN_PAREN) hasParameters ||= codes[at - 1] !== WORD.__attribute__;
    if (isBrace ? hasParameters && initializesMember(cursor, at) : codes[at] !== code.SEMICOLON) continue;
    if (isBrace && hasParameters) found.push({ start, body: at });
    else if (isBrace) findFunctions(cursor, at + 1, cursor.closingOf(at), found);
    [start, hasParameters] = [cursor.after(at), false];
  }
  cursor.goOut();
  return found;
}

/** For the tokens of a macro's call that makes lambdas: a witness if they are all a library's, with no code of the caller's. */
export function lambdaWitness({ tokens, doubts }: Reading, vocabulary: code.Vocabulary): Witness | undefined {
  return unlessUnreadable(() => {
    const cursor = new Cursor(tokens, vocabulary);
    const witnesses = findLambdas(cursor).map(({ start, body }) =>
      libraryWitness(cursor, tokens[start], body, cursor.after(body)),
    );
    return doubts.length === 0 && witnesses.every(Boolean) ? witnesses[0] : undefined;
  });
}

function findLambdas(cursor: Cursor): Candidate[] {
  const found: Candidate[] = [];
  for (let at = 0; at < cursor.tokens.length && cursor.lineAt(at) === cursor.lineAt(0); at++) {
    const body = cursor.codes[at] === code.OPEN_BRACKET ? bodyOfLambda(cursor, at) : 0;
    if (body > 0) found.push({ start: at, body });
  }
  return found;
}

/** Reads what a constructor gives its bases and members. */
function readInitializers(cursor: Cursor, reader: StatementReader, from: number, body: number): void {
  let start = body;
  for (let at = from; at < body; at = cursor.after(at)) {
    if (cursor.codes[at] === code.COLON) start = Math.min(start, at);
    else if (cursor.codes[at] === code.SEMICOLON) start = body;
  }
  for (cursor.at = start; cursor.at < body;) {
    if (cursor.code === code.OPEN_PAREN || cursor.code === code.OPEN_BRACE) reader.initializer();
    else cursor.skip();
  }
}
