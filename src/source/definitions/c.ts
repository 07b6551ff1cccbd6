// Finds the functions that a C or C++ source defines, without expanding its macros. It takes any bytes.
import * as code from "../vocabulary.js";
import { CodeCursor } from "./conditionals.js";
import type { Definition, Outline } from "./definition.js";
import { type Heading, readHeading, type Token } from "./heading.js";

const { WORD } = code;

/** No real heading has more tokens. What goes beyond is forgotten, which keeps the time linear. */
const LONGEST_HEADING = 400;
/** Likewise for the classes whose names go before a function's. */
const DEEPEST_CLASS = 8;
const TINY_BODY_TOKENS = 12;

const ON_DEMAND = /inline|constexpr|\btemplate\b/i;
/** Functions that have no code of their own, or none that is counted. */
const NEVER_COUNTED =
  /consteval|no_profile_instrument_function|no_instrument_function|\b_*(?:naked|artificial)_*\b/i;
const MAY_KEEP_A_COPY = /\b(?:virtual|override|final)\b|~|noinline/i;
const ACCESS = /^(?:public|protected|private|signals|slots|Q_SIGNALS|Q_SLOTS)$/;

/** Undefined for a source that renumbers its lines, as its code is then counted under other lines. */
export function outlineOfC(bytes: Buffer, vocabulary: code.Vocabulary): Outline | undefined {
  const cursor = new CodeCursor(bytes, vocabulary);
  const definitions: Definition[] = [];
  /** The braces that are open: a class's name, or undefined for a namespace. */
  const scopes: (string | undefined)[] = [];
  let tokens: Token[] = [];
  /** The start of a definition in the old style, whose parameters are declared before its brace. */
  let oldStyle: Token[] = [];
  for (let next = cursor.next(); next !== code.END; next = cursor.next()) {
    if (next === code.SEMICOLON) {
      const parameters = tokens.findLastIndex((token) => token.code === code.OPEN_PAREN);
      if (parameters > 0 && parameters < tokens.length - 2) oldStyle = tokens.slice(0, parameters + 1);
    } else if (next === code.CLOSE_BRACE) scopes.pop();
    else if (next === code.OPEN_BRACE) {
      if (tokens.length === 0) tokens = oldStyle;
      oldStyle = [];
      const heading = readHeading(tokens, scopes.at(-1));
      if (heading.kind === "function") {
        const definition = readFunction(cursor, heading, tokens[0].line, scopes);
        if (!NEVER_COUNTED.test(heading.specifiers)) definitions.push(definition);
      } else if (heading.kind === "class") scopes.push(heading.name);
      else if (heading.kind === "namespace") scopes.push(undefined);
      else {
        const braces = readToken(cursor, next);
        if (heading.kind === "unfinished" && tokens.push(braces) <= LONGEST_HEADING) continue;
      }
    } else if (!(next === code.COLON && ACCESS.test(tokens.at(-1)?.text ?? ""))) {
      if (tokens.push(readToken(cursor, next)) <= LONGEST_HEADING) continue;
    }
    tokens = [];
  }
  return cursor.isRenumbered ? undefined : { definitions, arms: cursor.arms, includes: cursor.includes };
}

const CLOSING = new Map([
  [code.OPEN_PAREN, code.CLOSE_PAREN],
  [code.OPEN_BRACKET, code.CLOSE_BRACKET],
  [code.OPEN_BRACE, code.CLOSE_BRACE],
]);
/** How much is kept of a token's text: enough for a name, an attribute, or the arguments that name a test. */
const KEPT_BYTES = 120;

/** The current token. An opening bracket stands for all up to its closing one. */
function readToken(cursor: CodeCursor, first: number): Token {
  const { lexer, arm } = cursor;
  const token = { code: first, text: "", line: lexer.line, arm };
  const textOf = (start: number, end: number): string =>
    lexer.bytes.toString("utf8", start, Math.min(end, start + KEPT_BYTES));
  const closing = CLOSING.get(first);
  if (closing === undefined) token.text = first === code.STRING ? '""' : textOf(lexer.start, lexer.end);
  else {
    const start = lexer.end;
    for (let depth = 1, next = first; depth > 0 && next !== code.END;) {
      next = cursor.next();
      depth += Number(next === first) - Number(next === closing);
    }
    if (first !== code.OPEN_BRACE) token.text = textOf(start, lexer.start).replace(/\s+/g, " ");
  }
  return token;
}

function readFunction(
  cursor: CodeCursor,
  { name, at, specifiers }: Extract<Heading, { kind: "function" }>,
  firstLine: number,
  scopes: readonly (string | undefined)[],
): Definition {
  const { statements, size } = readBody(cursor);
  const classes = /\bfriend\b/.test(specifiers) ? [] : scopes.slice(-DEEPEST_CLASS).filter(Boolean);
  const isOnDemand = scopes.at(-1) !== undefined || ON_DEMAND.test(specifiers.replace(/no_?inline/gi, ""));
  const isLocal = /\bstatic\b/.test(specifiers);
  return {
    name: [...classes, name].join("::"),
    firstLine,
    line: at.line,
    endLine: cursor.lexer.line,
    statements,
    arm: at.arm,
    isOnDemand,
    isLocal,
    isTiny:
      (isLocal || isOnDemand) &&
      size <= TINY_BODY_TOKENS &&
      !MAY_KEEP_A_COPY.test(specifiers) &&
      name !== scopes.at(-1),
  };
}

/** What shows that a statement does something, and is not just a declaration. */
const ACTIONS = new Set<number>([
  ...[code.OPEN_PAREN, code.ASSIGN, code.STEP, code.SHIFT_LEFT],
  ...[
    WORD.return,
    WORD.break,
    WORD.continue,
    WORD.goto,
    WORD.throw,
    WORD.delete,
    WORD.co_return,
    WORD.co_await,
    WORD.co_yield,
  ],
]);
const WITHOUT_CODE = new Set<number>([
  WORD.typedef,
  WORD.using,
  WORD.static_assert,
  WORD._Static_assert,
  WORD.enum,
  WORD.case,
  WORD.default,
]);
const WITH_CONDITION = new Set<number>([WORD.if, WORD.for, WORD.while, WORD.switch]);

/** Reads up to the brace that closes a function. `size` is in tokens. */
function readBody(cursor: CodeCursor): Pick<Definition, "statements"> & { size: number } {
  const statements: Definition["statements"] = [];
  let size = 0;
  let parentheses = 0;
  /** The first token of the statement being read, or `END` between statements; and where it is. */
  let first = code.END;
  let start: Definition["statements"][number] = { line: 0 };
  for (let braces = 1, next = cursor.next(); next !== code.END; next = cursor.next(), size++) {
    braces += Number(next === code.OPEN_BRACE) - Number(next === code.CLOSE_BRACE);
    if (braces === 0) break;
    if (first === code.END) [first, start] = [next, { line: cursor.lexer.line, arm: cursor.arm }];
    if (ACTIONS.has(next) && !WITHOUT_CODE.has(first) && statements.at(-1)?.line !== start.line)
      statements.push(start);
    parentheses += Number(next === code.OPEN_PAREN) - Number(next === code.CLOSE_PAREN);
    if (parentheses <= 0 && endsStatement(first, next)) first = code.END;
  }
  return { statements, size };
}

function endsStatement(first: number, token: number): boolean {
  switch (token) {
    case code.SEMICOLON:
    case code.OPEN_BRACE:
    case code.CLOSE_BRACE:
    case WORD.else:
    case WORD.do:
      return true;
    case code.CLOSE_PAREN:
      return WITH_CONDITION.has(first);
    case code.COLON:
      return first === WORD.case || first === WORD.default;
    default:
      return false;
  }
}
