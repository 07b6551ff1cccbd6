// Cuts C or C++ into function definitions, macro definitions and the rest, without preprocessing it. What is not
// plainly a function is left with the rest, where an edit concerns more tests.
//
// The outline in source/definitions/ cannot serve here. It passes over `#if 0`, macros and all that is no function,
// and guesses where a heading is unclear. An edit of any token must show, so here each token belongs to a part.
import { Lexer } from "../../source/tokens.js";
import * as code from "../../source/vocabulary.js";

export interface Part {
  kind: "function" | "macro" | "other";
  /** The same in another version of the source as long as its head is. No two parts of a source share one. */
  key: string;
  /** Empty for the rest. */
  name: string;
  /** The tokens before the body, with one space for each gap. All of a part that has no body. */
  head: string;
  body: string;
  /** The names that it holds, and `##`. A macro's parameters are left out. */
  headWords: ReadonlySet<string>;
  bodyWords: ReadonlySet<string>;
  line: number;
  /** Where its body starts. */
  bodyLine: number;
  /** The line of the body's second token: for a function, of its first statement. */
  innerLine: number;
  endLine: number;
  /** The line of each token. */
  layout: string;
}

interface Token {
  text: string;
  line: number;
  followsGap: boolean;
  /** For the `#` of a directive, the tokens of the whole directive. */
  directive?: Token[];
}

const CONDITIONAL = /^(if|el|endif)/;
const CLASS_KEYS = new Set(["class", "struct", "union", "enum"]);
/** What may stand last in the head of a function that returns a class. */
const HEAD_ENDS = new Set([")", "const", "noexcept", "override"]);

export function splitIntoParts(text: string): Part[] {
  const tokens = tokensOf(text);
  const parts: Part[] = [];
  const seen = new Map<string, number>();
  const add = (
    kind: Part["kind"],
    name: string,
    head: readonly Token[],
    body: readonly Token[] = [],
  ): void => {
    const part = partOf(kind, name, flat(head), flat(body));
    seen.set(part.key, (seen.get(part.key) ?? 0) + 1);
    parts.push({ ...part, key: `${part.key} ${seen.get(part.key)}` });
  };
  const addDirective = (all: readonly Token[]): void => {
    if (all[1]?.text !== "define" || all.length < 3) return add("other", "", all);
    const hasParameters = all[3]?.text === "(" && !all[3].followsGap;
    const bodyStart = hasParameters ? all.findIndex((token) => token.text === ")") + 1 || 3 : 3;
    add("macro", all[2].text, all.slice(0, bodyStart), all.slice(bodyStart));
  };

  for (let start = 0; start < tokens.length;) {
    const { directive } = tokens[start];
    const { end, bodyStart, name } = directive ? { end: start + 1 } : readDeclaration(tokens, start);
    if (bodyStart !== undefined)
      add("function", name!, tokens.slice(start, bodyStart), tokens.slice(bodyStart, end));
    else if (!directive) add("other", "", tokens.slice(start, end));
    // Only a conditional stays within the declaration that holds it: a #define there reaches the rest of the file.
    for (; start < end; start++) {
      const inner = tokens[start].directive;
      if (inner && (directive || !CONDITIONAL.test(inner[1]?.text))) addDirective(inner);
    }
  }
  return parts;
}

function tokensOf(text: string): Token[] {
  const lexer = new Lexer(Buffer.from(text), new code.Vocabulary());
  const tokens: Token[] = [];
  let directive: Token[] | undefined;
  for (let end = 0, kind; (kind = lexer.next()) !== code.END; end = lexer.end) {
    const token = { text: lexer.text(), line: lexer.line, followsGap: lexer.start > end };
    if (kind === code.DIRECTIVE) tokens.push({ ...token, directive: (directive = [token]) });
    else if (kind === code.END_OF_DIRECTIVE) directive = undefined;
    else (directive ?? tokens).push(token);
  }
  return tokens;
}

/** With each directive's tokens in its place, and a mark for its end. */
function flat(tokens: readonly Token[]): Token[] {
  return tokens.flatMap((token) =>
    token.directive ? [...token.directive, { ...token, text: "\n" }] : token,
  );
}

function partOf(kind: Part["kind"], name: string, head: readonly Token[], body: readonly Token[]): Part {
  const spelled = (tokens: readonly Token[]): string =>
    tokens.map(({ text, followsGap }, i) => (followsGap && i > 0 ? ` ${text}` : text)).join("");
  const words = (tokens: readonly Token[]): Set<string> =>
    new Set(tokens.map(({ text }) => text).filter((text) => isName(text) || text === "##"));
  const [headWords, bodyWords] = [words(head), words(body)];
  if (kind === "macro") {
    for (const parameter of head.slice(3)) bodyWords.delete(parameter.text);
    headWords.clear();
  }
  return {
    kind,
    key: spelled(head),
    name,
    head: spelled(head),
    body: spelled(body),
    headWords,
    bodyWords,
    line: head[0].line,
    bodyLine: (body[0] ?? head[0]).line,
    innerLine: (body[1] ?? head[0]).line,
    endLine: (body.at(-1) ?? head.at(-1)!).line,
    layout: [...head, ...body].map(({ line }) => line).join(),
  };
}

function isName(text: string): boolean {
  return /^[A-Za-z_$\x80-\xff][\w$\x80-\xff]*$/.test(text);
}

/** The positions of a declaration's end, and for a function's definition of its body. */
interface Declaration {
  end: number;
  bodyStart?: number;
  name?: string;
}

/** The opening of a namespace or a class is a declaration by itself, so that its members are read in turn. */
function readDeclaration(tokens: readonly Token[], start: number): Declaration {
  let name: string | undefined;
  let initializers: number | undefined;
  let isScope = false;
  let isClass = false;
  let isData = false;
  for (let at = start; at < tokens.length; at++) {
    const { text } = tokens[at];
    const previous = at > start ? tokens[at - 1].text : "";
    if (text === ";" || text === "}") return { end: at + 1 };
    if (text === ":" && /^(public|protected|private)$/.test(previous)) return { end: at + 1 };
    if (text === "(" || text === "[") {
      // The last group holds the parameters; those before it are macros and attributes.
      if (text === "(" && initializers === undefined) name = nameBefore(tokens, start, at) ?? name;
      at = closingOf(tokens, at);
    } else if (text === "<" && previous === "template") at = endOfTemplateParameters(tokens, at);
    else if (text === "namespace" || (previous === "extern" && tokens[at + 1]?.text === "{")) isScope = true;
    else if (CLASS_KEYS.has(text)) isClass = true;
    else if (text === "typedef") isData = true;
    else if (text === "=" && previous !== "operator") isData = true;
    else if (text === ":" && name !== undefined && !isClass) initializers ??= at;
    else if (text === "{") {
      if (isScope || (isClass && !isData && !HEAD_ENDS.has(previous))) return { end: at + 1 };
      const closing = closingOf(tokens, at);
      const isMemberValue = initializers !== undefined && previous !== ")" && previous !== "}";
      // A semicolon follows a variable's value, and a class whose head is a macro. A function seldom has one.
      isData ||= tokens[closing + 1]?.text === ";";
      if (closing === tokens.length) break;
      if (!isData && !isMemberValue)
        return name === undefined
          ? { end: closing + 1 }
          : { end: closing + 1, bodyStart: initializers ?? at, name };
      at = closing;
    }
  }
  return { end: tokens.length };
}

/** The name of the function whose parameters may open at a position. */
function nameBefore(tokens: readonly Token[], start: number, opening: number): string | undefined {
  const before = tokens.slice(Math.max(start, opening - 3), opening).map(({ text }) => text);
  if (before.includes("operator")) return before.slice(before.indexOf("operator")).join("");
  const last = before.at(-1) ?? "";
  if (last === ">") return "a specialization";
  return isName(last) && !/^(noexcept|throw|decltype|__attribute__|requires)$/.test(last) ? last : undefined;
}

const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

/**
 * The position of the bracket that closes the one at `opening`. It is past the last token if there is none, or if
 * the arms of an `#if` open or close brackets for each other, so that counting them would be wrong.
 */
function closingOf(tokens: readonly Token[], opening: number): number {
  const opener = tokens[opening].text;
  const depthsAtIf: number[] = [];
  for (let at = opening, depth = 0; at < tokens.length; at++) {
    const { text, directive } = tokens[at];
    const word = directive?.[1]?.text ?? "";
    if (word.startsWith("if")) depthsAtIf.push(depth);
    else if (word === "endif") depthsAtIf.pop();
    else if (word.startsWith("el") && depthsAtIf.at(-1) !== depth) break;
    else if (text === opener) depth++;
    else if (text === CLOSERS[opener] && --depth === 0) return at;
  }
  return tokens.length;
}

function endOfTemplateParameters(tokens: readonly Token[], opening: number): number {
  for (let at = opening, depth = 0; at < tokens.length; at++) {
    const { text } = tokens[at];
    if (text === "(") at = closingOf(tokens, at);
    else if (text === "<") depth++;
    else if (text === ">" && --depth === 0) return at;
    else if (text === ";" || text === "{") return at - 1;
  }
  return tokens.length;
}
