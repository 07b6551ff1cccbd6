// Finds the calls after which a compiler's counts are wrong, as control does not go where its graph says.
import { Lexer } from "./lexer.js";
import * as code from "./vocabulary.js";

export interface Jump {
  /** `longjmp` also stands for its variants, and for the `setjmp` that it returns to. */
  kind: "longjmp" | "vfork";
  name: string;
  line: number;
  /** Whether it is in a macro's definition, so that it runs on other lines. */
  isInMacro: boolean;
}

const NAMES = /^(?:(?:_|sig|__builtin_)?(?:long|set)jmp|vfork)$/;

export function findJumps(bytes: Buffer, vocabulary: code.Vocabulary): Jump[] {
  const jumps: Jump[] = [];
  // Each starts with a rare letter, which the search looks for first.
  if (!bytes.includes("jmp", 0, "latin1") && !bytes.includes("vfork", 0, "latin1")) return jumps;
  const lexer = new Lexer(bytes, vocabulary);
  let isInMacro = false;
  for (
    let before = code.END, line = 0, token;
    (token = lexer.next()) !== code.END;
    before = token, line = lexer.line
  ) {
    if (token === code.DIRECTIVE || token === code.END_OF_DIRECTIVE) isInMacro = token === code.DIRECTIVE;
    const name = token === code.OPEN_PAREN && code.isWord(before) ? vocabulary.textOf(before) : "";
    if (NAMES.test(name)) jumps.push({ kind: name === "vfork" ? name : "longjmp", name, line, isInMacro });
  }
  return jumps;
}
