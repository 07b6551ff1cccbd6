import { Lexer } from "./lexer.js";
import * as code from "./vocabulary.js";

/** What a `#define` says. */
export interface Macro {
  /** As it is written. */
  name: string;
  isLibrary: boolean;
  /** How many parameters it has. Undefined for a macro without parentheses. */
  arity: number | undefined;
  /** Whether the last parameter takes all further arguments. */
  isVariadic: boolean;
  body: BodyToken[];
  /** The text of the file that defines it. */
  bytes: Buffer;
}

export interface BodyToken {
  code: number;
  /** Its place in the file that defines the macro. */
  start: number;
  end: number;
  /** Its text, with one character for each byte. */
  text: string;
  /** The position of the parameter that it names, or -1. */
  parameter: number;
}

/** Reads the parameters and the body of a `#define`. `offset` is the position in `bytes` just after its name. */
export function readMacro(
  { name, offset }: { name: number; offset: number },
  { bytes }: { bytes: Buffer },
  isLibrary: boolean,
  vocabulary: code.Vocabulary,
): Macro {
  const lexer = new Lexer(bytes, vocabulary);
  lexer.seekInDirective(offset);
  const parameters = new Map<number, number>();
  const hasParameters = bytes[offset] === code.OPEN_PAREN;
  let isVariadic = false;
  let token = lexer.next();
  for (let before = token; hasParameters && token !== code.END_OF_DIRECTIVE && before !== code.CLOSE_PAREN;) {
    isVariadic ||= token === code.ELLIPSIS;
    if (code.isWord(token)) parameters.set(token, parameters.size);
    else if (token === code.ELLIPSIS && !code.isWord(before))
      parameters.set(code.WORD.__VA_ARGS__, parameters.size);
    before = token;
    token = lexer.next();
  }
  const body: BodyToken[] = [];
  for (; token !== code.END_OF_DIRECTIVE; token = lexer.next()) {
    const { start, end } = lexer;
    body.push({ code: token, start, end, text: lexer.text(), parameter: parameters.get(token) ?? -1 });
  }
  const arity = hasParameters ? parameters.size : undefined;
  return { name: vocabulary.textOf(name), isLibrary, arity, isVariadic, body, bytes };
}

/** Whether two definitions expand alike. */
export function isSameMacro(a: Macro, b: Macro): boolean {
  return (
    a.arity === b.arity &&
    a.isLibrary === b.isLibrary &&
    a.body.length === b.body.length &&
    a.body.every(
      ({ text, parameter }, i) =>
        parameter === b.body[i].parameter && (parameter >= 0 || text === b.body[i].text),
    )
  );
}
