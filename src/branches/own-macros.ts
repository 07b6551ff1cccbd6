// Most tests that are not written out come from the project's own macros, and then nothing can be left out. This finds
// such statements without expanding them. A wrong answer keeps a test of the compiler's, and never loses one.
import { cached } from "../base/lists.js";
import type { Lines } from "../source/c/function-tokens.js";
import { Lexer } from "../source/c/lexer.js";
import type { Reader } from "../source/c/reader.js";
import * as code from "../source/c/vocabulary.js";
import { WORD } from "../source/c/vocabulary.js";
import type { SourceText } from "../source/store.js";
import { meaningOf } from "./written/words.js";

const DECISIONS = [
  WORD.if,
  WORD.for,
  WORD.while,
  WORD.switch,
  WORD.and,
  WORD.or,
  code.QUESTION,
  code.AND_AND,
  code.OR_OR,
];
/** In C++, the words whose added tests look like written ones, so that only the text can show them. */
const CONSTRUCTS = [WORD.new, WORD.delete, WORD.thread_local, WORD.co_await, WORD.co_yield, WORD.co_return];

/** What a word may stand for, as flags. */
const [DECIDES, MAY_BE_WITNESS, MAY_BE_WITNESS_IN_CXX, CATCHES] = [1, 2, 4, 8];

export class OwnMacros {
  private source: SourceText | undefined;
  private readonly traits = new Map<number, number>();

  constructor(
    private readonly reader: Reader,
    private readonly vocabulary: code.Vocabulary,
  ) {}

  /** Whether some lines call a macro of the project's that decides something, and hold no word that could be a witness. */
  explainTests(source: SourceText, lines: Lines, isCxx: boolean): boolean {
    return (
      (this.traitsOfLines(source, lines) &
        (DECIDES | MAY_BE_WITNESS | (isCxx ? MAY_BE_WITNESS_IN_CXX : 0))) ===
      DECIDES
    );
  }

  /** Whether some lines call a macro of the project's that has a `catch`, and hold no word that could be a witness. */
  explainHandlers(source: SourceText, lines: Lines): boolean {
    return (this.traitsOfLines(source, lines) & (CATCHES | MAY_BE_WITNESS)) === CATCHES;
  }

  private traitsOfLines(source: SourceText, { first, last }: Lines): number {
    if (source !== this.source) this.traits.clear();
    this.source = source;
    const start = source.lineStarts[first - 1];
    const lexer = new Lexer(source.bytes, this.vocabulary);
    lexer.seek(start, first, start);
    let traits = 0;
    for (let token = lexer.next(); token !== code.END && lexer.line <= last; token = lexer.next())
      if (code.isWord(token))
        traits |= this.traits.get(token) ?? cached(this.traits, token, () => this.traitsOf(source, token));
    return traits;
  }

  private traitsOf(source: SourceText, word: number): number {
    const reached = this.reader.tokensReachedBy(source, word);
    let traits = reached && DECISIONS.some((token) => reached.has(token)) ? DECIDES : 0;
    if (reached?.has(WORD.catch)) traits |= CATCHES;
    for (const token of reached ?? [word]) {
      const meaning = code.isWord(token) ? meaningOf(this.vocabulary, token) : undefined;
      // `static_cast` adds a test only for a pointer, which is rare. A name that the project defines as a macro is no library's.
      if (
        meaning &&
        this.vocabulary.textOf(token) !== "static_cast" &&
        !this.reader.tokensReachedBy(source, token)
      )
        traits |= MAY_BE_WITNESS;
      if (CONSTRUCTS.includes(token)) traits |= MAY_BE_WITNESS_IN_CXX;
    }
    return traits;
  }
}
