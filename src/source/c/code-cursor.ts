import { type Arm, armStartingAt, type Directives } from "./directives.js";
import { Lexer } from "./lexer.js";
import * as code from "./vocabulary.js";

/** A cursor over the code of a file: its tokens outside directives, in the arms of `#if` that the caller takes. */
export class CodeCursor {
  readonly lexer: Lexer;
  /** The innermost arm that the current token lies in, of those that were entered. */
  arm: Arm | undefined = undefined;
  /** Hears the line of each `#include` that is passed. */
  onInclude: ((line: number) => void) | undefined = undefined;

  /** `takes` is asked at the start of each arm. */
  constructor(
    private readonly file: Directives,
    vocabulary: code.Vocabulary,
    private readonly takes: (arm: Arm) => boolean,
  ) {
    this.lexer = new Lexer(file.bytes, vocabulary);
  }

  next(): number {
    const token = this.lexer.next();
    return token === code.DIRECTIVE ? this.afterDirectives() : token;
  }

  private afterDirectives(): number {
    const { lexer } = this;
    let token: number;
    do {
      const { start, line } = lexer;
      if (this.arm?.end === start) this.arm = this.arm.outer;
      const arm = armStartingAt(this.file, start);
      if (arm && !this.takes(arm))
        lexer.seek(arm.end, arm.end < lexer.bytes.length ? arm.endLine : line, arm.end);
      else {
        this.arm = arm ?? this.arm;
        if (lexer.next() === code.WORD.include) this.onInclude?.(line);
        lexer.finishDirective();
      }
    } while ((token = lexer.next()) === code.DIRECTIVE);
    return token;
  }
}
