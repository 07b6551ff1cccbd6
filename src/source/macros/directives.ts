// Finds the `#define`, `#undef` and `#include` lines of a source, without reading the rest of it.
import { CR, LF, QUOTE, SPACE, TAB } from "../../base/ascii.js";
import type { SourceText } from "../store.js";
import { Lexer } from "../tokens.js";
import * as code from "../vocabulary.js";
import { nextCode } from "./token.js";

/** A `#define`, or an `#undef`. */
export interface Definition {
  source: SourceText;
  /** The position just after the macro's name. */
  offset: number;
  undefines: boolean;
}

export interface DirectiveListener {
  onDefinition(name: number, definition: Definition): void;
  /** Hears the name between the quotes or angle brackets. */
  onInclude(name: string): void;
}

/** A directive within a comment is taken for a real one, which at worst gives a macro a second definition. */
export function findDirectives(
  source: SourceText,
  vocabulary: code.Vocabulary,
  listener: DirectiveListener,
): void {
  const { bytes } = source;
  const lexer = new Lexer(bytes, vocabulary);
  const textStart = lexer.end;
  for (
    let at = bytes.indexOf(code.HASH);
    at >= 0;
    at = bytes.indexOf(code.HASH, Math.max(at + 1, lexer.end))
  ) {
    let start = at;
    while (bytes[start - 1] === SPACE || bytes[start - 1] === TAB) start--;
    if (start > textStart && bytes[start - 1] !== LF && bytes[start - 1] !== CR) continue;
    lexer.seek(start, 0, start);
    lexer.next();
    const directive = lexer.next();
    if (directive === code.WORD.define || directive === code.WORD.undef) {
      const name = lexer.next();
      if (code.isWord(name))
        listener.onDefinition(name, { source, offset: lexer.end, undefines: directive === code.WORD.undef });
    } else if (directive === code.WORD.include || directive === code.WORD.include_next) {
      const name = includedName(bytes, lexer.end);
      if (name) listener.onInclude(name);
    }
  }
}

function includedName(bytes: Buffer, at: number): string | undefined {
  while (bytes[at] === SPACE || bytes[at] === TAB) at++;
  if (bytes[at] !== QUOTE && bytes[at] !== code.LESS) return undefined;
  let end = at + 1;
  while (bytes[end] >= SPACE && bytes[end] !== QUOTE && bytes[end] !== code.GREATER) end++;
  return bytes.toString("utf8", at + 1, end);
}

export interface MacroText {
  /** Undefined for a macro without parentheses. */
  parameters: number[] | undefined;
  /** Whether the last parameter takes all further arguments. */
  isVariadic: boolean;
  body: number[];
}

export function readMacro({ source, offset }: Definition, vocabulary: code.Vocabulary): MacroText {
  const lexer = new Lexer(source.bytes, vocabulary);
  lexer.seekInDirective(offset);
  const body: number[] = [];
  for (let token = nextCode(lexer); token !== code.END_OF_DIRECTIVE; token = nextCode(lexer))
    body.push(token);
  if (source.bytes[offset] !== code.OPEN_PAREN) return { parameters: undefined, isVariadic: false, body };
  const head = body.splice(0, body.indexOf(code.CLOSE_PAREN) + 1);
  const parameters = head.filter(code.isWord);
  const isVariadic = head.at(-2) === code.ELLIPSIS;
  if (isVariadic && !code.isWord(head.at(-3)!)) parameters.push(code.WORD.__VA_ARGS__);
  return { parameters, isVariadic, body };
}
