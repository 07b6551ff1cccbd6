// The code of a C or C++ source without its directives, and the arms of `#if` that it lies in.
import { Lexer } from "../tokens.js";
import * as code from "../vocabulary.js";

const { WORD } = code;

/** One arm of an `#if`, up to its `#elif`, `#else` or `#endif`. */
export interface Arm {
  /** What it tests, spelled alike for `#ifdef A` and `#if defined(A)`; "1" for `#else` and an include guard. */
  test: string;
  /** Whether the arm is taken when the test is false, as for `#ifndef`. */
  negated: boolean;
  line: number;
  endLine: number;
  /** The arm that holds this one. */
  outer: Arm | undefined;
  /** The arm before it in the same `#if`. */
  previous: Arm | undefined;
}

/** A header that a source includes. */
export interface Include {
  name: string;
  arm: Arm | undefined;
}

/** An `#if` that is being read. */
interface Open {
  arm: Arm;
  /** The depth of brackets where it started. */
  depth: number;
  isSkipped: boolean;
  /** Whether an earlier arm left a bracket open. Each arm then opens the same one, and only that arm is read. */
  isUneven: boolean;
}

/** A cursor over the tokens outside directives. It passes over `#if 0`, and keeps brackets paired across arms. */
export class CodeCursor {
  readonly arms: Arm[] = [];
  readonly includes: Include[] = [];
  /** Whether there was a `#line`, after which the compiler's line numbers are not the file's. */
  isRenumbered = false;
  /** The innermost arm that the current token lies in. */
  arm: Arm | undefined;
  readonly lexer: Lexer;
  private readonly open: Open[] = [];
  private depth = 0;
  private skippedArms = 0;
  /** An `#ifndef` after which nothing has come yet. */
  private mayBeGuard: Arm | undefined;

  constructor(bytes: Buffer, vocabulary: code.Vocabulary) {
    this.lexer = new Lexer(bytes, vocabulary);
  }

  next(): number {
    for (;;) {
      const token = this.lexer.next();
      if (token === code.DIRECTIVE) this.directive();
      else if (this.skippedArms === 0 || token === code.END) {
        if (token === code.OPEN_BRACE || token === code.OPEN_PAREN) this.depth++;
        else if (token === code.CLOSE_BRACE || token === code.CLOSE_PAREN) this.depth--;
        this.mayBeGuard = undefined;
        return token;
      }
    }
  }

  private directive(): void {
    const { lexer, mayBeGuard } = this;
    this.mayBeGuard = undefined;
    const word = lexer.next();
    if (word === code.END_OF_DIRECTIVE) return;
    const { line } = lexer;
    const rest = this.restOfDirective(word !== WORD.define || mayBeGuard !== undefined);
    if (word === WORD.if || word === WORD.ifdef || word === WORD.ifndef) {
      const arm = this.startArm(word, rest, line, undefined);
      this.open.push({ arm, depth: this.depth, isSkipped: false, isUneven: false });
      this.enter(this.open.at(-1)!, arm);
      if (arm.negated) this.mayBeGuard = arm;
    } else if ([WORD.else, WORD.elif, WORD.elifdef, WORD.elifndef, WORD.endif].includes(word)) {
      const open = this.open.at(-1);
      if (!open) return;
      open.arm.endLine = line;
      open.isUneven ||= this.depth !== open.depth;
      this.skippedArms -= Number(open.isSkipped);
      this.arm = open.arm.outer;
      if (word === WORD.endif) this.open.pop();
      else this.enter(open, this.startArm(word, rest, line, open.arm));
    } else if (word === WORD.define && mayBeGuard) {
      const isGuard =
        mayBeGuard.test === `defined ${rest[0]}` && (rest.length === 1 || rest.join(" ") === `${rest[0]} 1`);
      if (isGuard) Object.assign(mayBeGuard, { test: "1", negated: false });
    } else if (word === WORD.include) {
      // The lexer gives one character for each byte.
      const name = Buffer.from(rest.join("").slice(1, -1), "latin1").toString();
      this.includes.push({ name, arm: this.arm });
    } else if (word === WORD.line || word === code.NUMBER) this.isRenumbered = true;
  }

  private restOfDirective(isWanted: boolean): string[] {
    const words: string[] = [];
    while (this.lexer.next() !== code.END_OF_DIRECTIVE) if (isWanted) words.push(this.lexer.text());
    return words;
  }

  private startArm(word: number, rest: string[], line: number, previous: Arm | undefined): Arm {
    const isNotDefined = word === WORD.ifndef || word === WORD.elifndef;
    const asksDefined = isNotDefined || word === WORD.ifdef || word === WORD.elifdef;
    const written = asksDefined
      ? `defined ${rest[0]}`
      : rest.join(" ").replace(/\bdefined \( (\w+) \)/g, "defined $1");
    const [, opposite] = /^! ((?:defined )?\w+)$/.exec(written) ?? [];
    const test = word === WORD.else ? "1" : (opposite ?? written);
    const arm = {
      test,
      negated: isNotDefined || opposite !== undefined,
      line,
      endLine: Infinity,
      outer: this.arm,
      previous,
    };
    this.arms.push(arm);
    return arm;
  }

  private enter(open: Open, arm: Arm): void {
    this.arm = open.arm = arm;
    open.isSkipped = open.isUneven || (arm.test === "0" && !arm.negated);
    this.skippedArms += Number(open.isSkipped);
  }
}
