// Finds the functions that a C or C++ source defines, without expanding its macros. It takes any bytes.
import type { Definition, Outline } from "../outline.js";
import { CodeCursor } from "./code-cursor.js";
import { type Arm, type Directives, readDirectives, testOf } from "./directives.js";
import { type Heading, readHeading, HeadingToken } from "./heading.js";
import * as code from "./vocabulary.js";
import { WORD } from "./vocabulary.js";

/** No real heading has more tokens. What goes beyond is forgotten, which keeps the time linear. */
const LONGEST_HEADING = 400;
/** At most so many enclosing classes go into a function's name. */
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
  const file = readDirectives("", bytes, vocabulary);
  if (file.isRenumbered) return undefined;
  const cursor = new PairedCursor(file, vocabulary);
  const definitions: Definition[] = [];
  /** The braces that are open: a class's name, or undefined for a namespace. */
  const scopes: (string | undefined)[] = [];
  let tokens: HeadingToken[] = [];
  /** The start of a definition in the old style, whose parameters are declared before its brace. */
  let oldStyle: HeadingToken[] = [];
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
    } else if (!(next === code.COLON && isAccessLabel(tokens))) {
      if (tokens.push(readToken(cursor, next)) <= LONGEST_HEADING) continue;
    }
    tokens = [];
  }
  return { definitions, arms: file.arms, includes: file.includes };
}

/**
 * A cursor that reads every arm of an `#if`, apart from `#if 0`. Where one arm leaves a bracket open, the later arms
 * open the same bracket again, so they are passed over and brackets stay paired.
 */
class PairedCursor extends CodeCursor {
  private depth = 0;
  /** By arm: the depth of brackets where its `#if` started. */
  private readonly depths = new Map<Arm | undefined, number>();

  constructor(file: Directives, vocabulary: code.Vocabulary) {
    super(file, vocabulary, (arm) => {
      const before = this.depths.get(arm.previous) ?? this.depth;
      this.depths.set(arm, before);
      if (before !== this.depth) return false;
      const test = arm.kind === "if" ? testOf(arm, file.bytes, vocabulary) : undefined;
      return test?.text !== "0" || test.isNegated;
    });
  }

  override next(): number {
    const token = super.next();
    if (token === code.OPEN_BRACE || token === code.OPEN_PAREN) this.depth++;
    else if (token === code.CLOSE_BRACE || token === code.CLOSE_PAREN) this.depth--;
    return token;
  }
}

/**
 * Whether the tokens before a colon are a label such as `public:`. One word alone is taken for a macro that stands for
 * one.
 */
function isAccessLabel(tokens: readonly HeadingToken[]): boolean {
  return tokens.length === 1 || ACCESS.test(tokens.at(-1)?.text ?? "");
}

const CLOSING = new Map([
  [code.OPEN_PAREN, code.CLOSE_PAREN],
  [code.OPEN_BRACKET, code.CLOSE_BRACKET],
  [code.OPEN_BRACE, code.CLOSE_BRACE],
]);

/**
 * Takes the cursor's token. For an opening bracket, it reads on to the closing one, and gives the pair as one token.
 */
function readToken(cursor: PairedCursor, first: number): HeadingToken {
  const { lexer, arm } = cursor;
  const { bytes, start, end, line } = lexer;
  const closing = CLOSING.get(first);
  if (closing === undefined)
    return new HeadingToken(first, line, arm, bytes, start, first === code.STRING ? start : end);
  for (let depth = 1, next = first; depth > 0 && next !== code.END;) {
    next = cursor.next();
    if (next === first) depth++;
    else if (next === closing) depth--;
  }
  return new HeadingToken(first, line, arm, bytes, end, first === code.OPEN_BRACE ? end : lexer.start);
}

function readFunction(
  cursor: PairedCursor,
  { name, at, specifiers }: Extract<Heading, { kind: "function" }>,
  firstLine: number,
  scopes: readonly (string | undefined)[],
): Definition {
  const { start } = cursor.lexer;
  const { statements, size } = readBody(cursor);
  const classes = /\bfriend\b/.test(specifiers) ? [] : scopes.slice(-DEEPEST_CLASS).filter(Boolean);
  const isOnDemand = scopes.at(-1) !== undefined || ON_DEMAND.test(specifiers.replace(/no_?inline/gi, ""));
  const isLocal = /\bstatic\b/.test(specifiers);
  return {
    name: [...classes, name].join("::"),
    firstLine,
    line: at.line,
    endLine: cursor.lexer.line,
    body: { start, end: cursor.lexer.end },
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

/** What a token says of the statement that it is in, as bits. */
const [ACTS, HAS_NO_CODE, HAS_CONDITION, IS_LABEL, ENDS] = [1, 2, 4, 8, 16];
const ROLES = new Uint8Array(code.LAST_KNOWN_WORD + 1);
for (const [role, tokens] of [
  // A statement without one of these only declares.
  [ACTS, [code.OPEN_PAREN, code.ASSIGN, code.STEP, code.SHIFT_LEFT, WORD.return, WORD.break, WORD.continue]],
  [ACTS, [WORD.goto, WORD.throw, WORD.delete, WORD.co_return, WORD.co_await, WORD.co_yield]],
  [HAS_NO_CODE, [WORD.typedef, WORD.using, WORD.static_assert, WORD._Static_assert, WORD.enum]],
  [HAS_NO_CODE | IS_LABEL, [WORD.case, WORD.default]],
  [HAS_CONDITION, [WORD.if, WORD.for, WORD.while, WORD.switch]],
  [ENDS, [code.SEMICOLON, code.OPEN_BRACE, code.CLOSE_BRACE, WORD.else, WORD.do]],
] as const)
  for (const token of tokens) ROLES[token] = role;

/** Reads up to the brace that closes a function. `size` is in tokens. */
function readBody(cursor: PairedCursor): Pick<Definition, "statements"> & { size: number } {
  const statements: Definition["statements"] = [];
  let size = 0;
  let parentheses = 0;
  /** The role of the first token of the statement being read, or -1 between statements; and where it is. */
  let firstRole = -1;
  let line = 0;
  let arm = cursor.arm;
  let listedLine = 0;
  for (let braces = 1, next = cursor.next(); next !== code.END; next = cursor.next(), size++) {
    if (next === code.OPEN_BRACE) braces++;
    else if (next === code.CLOSE_BRACE && --braces === 0) break;
    else if (next === code.OPEN_PAREN) parentheses++;
    else if (next === code.CLOSE_PAREN) parentheses--;
    const role = next < ROLES.length ? ROLES[next] : 0;
    if (firstRole < 0) {
      firstRole = role;
      line = cursor.lexer.line;
      arm = cursor.arm;
    }
    if (role & ACTS && !(firstRole & HAS_NO_CODE) && line !== listedLine)
      statements.push({ line: (listedLine = line), arm });
    const endsHead =
      next === code.CLOSE_PAREN ? firstRole & HAS_CONDITION : next === code.COLON && firstRole & IS_LABEL;
    if (parentheses <= 0 && (role & ENDS || endsHead)) firstRole = -1;
  }
  return { statements, size };
}
