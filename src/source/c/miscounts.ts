// Finds the calls after which a compiler's counts are wrong, as control does not go where its graph says.
import { Lexer } from "./lexer.js";
import * as code from "./vocabulary.js";

/** A place where the compiler's counts are not to be trusted. */
export interface Miscount {
  /**
   * `longjmp` also stands for its variants, and for the `setjmp` that it returns to. A lost arc is found in the graph.
   */
  cause: "longjmp" | "vfork" | "lost-arc";
  line: number;
  /** Set for a call that matters only if its line ran. One in a macro's definition runs on other lines. */
  ifRun?: true;
}

const NAMES = /^(?:(?:_|sig|__builtin_)?(?:long|set)jmp|vfork)$/;

export function findMisleadingCalls(bytes: Buffer, vocabulary: code.Vocabulary): Miscount[] {
  const calls: Miscount[] = [];
  // Each starts with a rare letter, which the search looks for first.
  if (!bytes.includes("jmp", 0, "latin1") && !bytes.includes("vfork", 0, "latin1")) return calls;
  const lexer = new Lexer(bytes, vocabulary);
  let isInMacro = false;
  for (
    let before = code.END, line = 0, token;
    (token = lexer.next()) !== code.END;
    before = token, line = lexer.line
  ) {
    if (token === code.DIRECTIVE || token === code.END_OF_DIRECTIVE) isInMacro = token === code.DIRECTIVE;
    const name = token === code.OPEN_PAREN && code.isWord(before) ? vocabulary.textOf(before) : "";
    if (NAMES.test(name))
      calls.push({ cause: name === "vfork" ? name : "longjmp", line, ...(!isInMacro && { ifRun: true }) });
  }
  return calls;
}
