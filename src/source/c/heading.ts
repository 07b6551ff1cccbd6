// What comes before a brace, outside functions: the heading of a function, a class or a namespace.
import type { Arm } from "./directives.js";
import * as code from "./vocabulary.js";
import { WORD } from "./vocabulary.js";

/** How much is kept of a token's text: enough for a name, an attribute, or the arguments that name a test. */
const KEPT_BYTES = 120;

/** A token outside functions. A pair of brackets is one token, whose text is what it holds. */
export class HeadingToken {
  private decoded: string | undefined;

  constructor(
    readonly code: number,
    readonly line: number,
    readonly arm: Arm | undefined,
    private readonly bytes: Buffer,
    private readonly start: number,
    private readonly end: number,
  ) {}

  /** Most tokens are in declarations that no brace follows, so this is made when it is asked for. */
  get text(): string {
    const { bytes, start, end } = this;
    return (this.decoded ??= bytes
      .toString("utf8", start, Math.min(end, start + KEPT_BYTES))
      .replace(/\s+/g, " "));
  }
}

export type Heading =
  | { kind: "function"; name: string; at: HeadingToken; specifiers: string }
  | { kind: "class"; name: string }
  /** A namespace, or `extern "C"`. */
  | { kind: "namespace" }
  /** The brace is within the heading: it starts a member's initializer, a requirement or a template argument. */
  | { kind: "unfinished" }
  /** An initializer, an enumeration, or something that is not understood. */
  | { kind: "other" };

const CLASS_KEYS = [WORD.class, WORD.struct, WORD.union];

/** The words that a parenthesis may follow in a declaration without their being its name. */
const NEVER_A_NAME =
  /^(?:_?_?(?:attribute|declspec|asm|typeof|extension|pragma)(?:__)?|_Pragma|_Atomic|_Alignas|alignas|decltype|noexcept|throw|requires|explicit|sizeof|catch|if|for|while|switch|void|int|char|long|short|bool|float|double|unsigned|auto|const)$/;

/** Whether a word looks like a macro. One may stand before or after a function's name. */
function isInCapitals(word: string): boolean {
  return !/[a-z]/.test(word);
}

/** Tells what a brace opens, from the tokens before it. `ownClass` is the name of the class that they stand in. */
export function readHeading(tokens: readonly HeadingToken[], ownClass: string | undefined): Heading {
  let name: Name | undefined;
  let classKey = -1;
  let isEnum = false;
  let angles = 0;
  let end = 0;
  for (; end < tokens.length; end++) {
    const token = tokens[end];
    const before = tokens[end - 1];
    if (token.code === WORD.operator && angles === 0) {
      const parameters = endOfOperator(tokens, end);
      name = { text: operatorName(tokens.slice(end, parameters)), at: token, index: end };
      end = parameters;
    } else if (token.code === code.LESS && before && code.isWord(before.code)) angles++;
    else if (angles > 0) angles -= Number(token.code === code.GREATER);
    else if (token.code === code.ASSIGN) return { kind: "other" };
    else if (token.code === WORD.namespace) return { kind: "namespace" };
    else if (token.code === code.COLON || (name && token.code === code.ARROW)) break;
    else if (name && token.code === WORD.requires && !isInCapitals(name.text)) break;
    else if (token.code === WORD.enum) isEnum = true;
    else if (CLASS_KEYS.includes(token.code)) classKey = end;
    else if (token.code === code.OPEN_PAREN && before) {
      const found = nameBefore(tokens, end);
      if (found && (!name || isBetterName(found.text, name.text))) name = found;
    }
  }
  const last = tokens.at(-1);
  if (last?.code === code.STRING && tokens.at(-2)?.code === WORD.extern) return { kind: "namespace" };
  if (angles > 0 || isRequirement(tokens)) return { kind: "unfinished" };
  const isTypeDefinition =
    (isEnum || classKey >= 0) &&
    (!name || (isInCapitals(name.text) && name.index < Math.max(end - 2, classKey + 2)));
  if (isTypeDefinition)
    return isEnum ? { kind: "other" } : { kind: "class", name: className(tokens.slice(classKey + 1, end)) };
  if (!name) return { kind: "other" };
  const initializesMember =
    tokens[end]?.code === code.COLON && (code.isWord(last!.code) || last!.code === code.GREATER);
  if (initializesMember && !isInCapitals(last!.text)) return { kind: "unfinished" };
  if (initializesMember && [code.COLON, code.COMMA].includes(tokens.at(-2)!.code))
    return { kind: "unfinished" };
  const specifiers = tokens.map(({ text }) => text).join(" ");
  // A macro such as TEST(Stack, Pops) names its function by its arguments.
  const isMacro = name.index === 0 && isInCapitals(name.text) && name.text !== ownClass;
  const own = isMacro ? `${name.text}(${tokens[1].text})` : name.text;
  return { kind: "function", name: qualifierOf(tokens, name.index) + own, at: name.at, specifiers };
}

/** A function's own name, and its position among the tokens. */
interface Name {
  text: string;
  at: HeadingToken;
  index: number;
}

/** The name that the parenthesis at `open` would hold the parameters of. */
function nameBefore(tokens: readonly HeadingToken[], open: number): Name | undefined {
  const index = tokens[open - 1].code === code.GREATER ? startOfArguments(tokens, open - 1) - 1 : open - 1;
  const at = tokens[index];
  if (!at) return undefined;
  // A name stands in parentheses to keep a macro of that name away, or where a pointer to a function is returned.
  const inParentheses = at.code === code.OPEN_PAREN && /^[\w:]+$|(?<=^\* ?)\w+(?= ?\()/.exec(at.text);
  const text = inParentheses ? inParentheses[0] : at.text;
  return (inParentheses || code.isWord(at.code)) && !NEVER_A_NAME.test(text)
    ? { text, at, index }
    : undefined;
}

/** Of two words before parentheses, the later is the function's name unless it looks like an annotation. */
function isBetterName(later: string, earlier: string): boolean {
  return !later.startsWith("__") && (isInCapitals(earlier) || !isInCapitals(later));
}

/** The position of the parameters of the operator that is named at `start`. */
function endOfOperator(tokens: readonly HeadingToken[], start: number): number {
  let at = start + 2;
  while (at < tokens.length && tokens[at].code !== code.OPEN_PAREN) at++;
  return at;
}

function operatorName(tokens: readonly HeadingToken[]): string {
  const pairs: Record<number, string> = {
    [code.OPEN_PAREN]: "()",
    [code.OPEN_BRACKET]: "[]",
    [code.STRING]: '""',
  };
  const spaced = tokens.map((token, i) => {
    const needsSpace = code.isWord(token.code) && i > 0 && code.isWord(tokens[i - 1].code);
    return (needsSpace ? " " : "") + (pairs[token.code] ?? token.text);
  });
  return spaced.join("");
}

/** The position of the `<` that the `>` at `close` pairs with, or -1. */
function startOfArguments(tokens: readonly HeadingToken[], close: number): number {
  let depth = 0;
  for (let at = close; at >= 0; at--) {
    depth += Number(tokens[at].code === code.GREATER) - Number(tokens[at].code === code.LESS);
    if (depth === 0) return at;
  }
  return -1;
}

/** `Box::~` for the name in `Box<T>::~Box`. */
function qualifierOf(tokens: readonly HeadingToken[], index: number): string {
  let qualifier = tokens[index - 1]?.text === "~" ? "~" : "";
  for (let at = index - 1 - qualifier.length; tokens[at]?.code === code.SCOPE; at--) {
    at = tokens[at - 1]?.code === code.GREATER ? startOfArguments(tokens, at - 1) - 1 : at - 1;
    if (!tokens[at] || !code.isWord(tokens[at].code)) break;
    qualifier = `${tokens[at].text}::${qualifier}`;
  }
  return qualifier;
}

/** Whether the heading ends in `requires requires (T t)`, whose braces are no body. */
function isRequirement(tokens: readonly HeadingToken[]): boolean {
  const at = tokens.length - (tokens.at(-1)?.code === code.OPEN_PAREN ? 2 : 1);
  return (
    tokens[at]?.code === WORD.requires &&
    [WORD.requires, code.AND_AND, code.OR_OR].includes(tokens[at - 1]?.code)
  );
}

/**
 * The name of a class, from the tokens between `class` and its bases. It is the last word before any template
 * arguments, as macros may come first.
 */
function className(tokens: readonly HeadingToken[]): string {
  const less = tokens.findIndex((token) => token.code === code.LESS);
  const words = (less < 0 ? tokens : tokens.slice(0, less)).filter((token) => code.isWord(token.code));
  return words.findLast(({ text }) => text !== "final")?.text ?? "";
}
