// Reads the directives of one file: the arms of its `#if`s, what it defines and what it includes. It passes over the
// code between them, and evaluates nothing, so the result serves every unit that includes the file.
import { QUOTE } from "../../base/ascii.js";
import { countBelow, countWhile } from "../../base/lists.js";
import { findLineStarts } from "../line-starts.js";
import { Lexer } from "./lexer.js";
import type { Macro } from "./macro.js";
import type { Token } from "./token.js";
import type { HeaderName } from "./unit.js";
import * as code from "./vocabulary.js";
import { WORD } from "./vocabulary.js";

export interface Directives {
  path: string;
  bytes: Buffer;
  /** Each list is in the order of the text. */
  arms: Arm[];
  includes: Include[];
  defines: Define[];
  /** The position of each directive's `#`. */
  starts: number[];
  /** Where each line starts. It is filled in when an arm is first asked for its lines. */
  lineStarts: Int32Array | undefined;
  /** Whether `#pragma once`, or a guard around its directives, keeps it from being read twice. */
  isReadOnce: boolean;
  /** Whether it has a `#line`, after which the compiler's line numbers are not the file's. */
  isRenumbered: boolean;
}

/** One arm of an `#if`, from its own directive to the `#elif`, `#else` or `#endif` that ends it. */
export class Arm {
  /** The position of the `#` that ends it. */
  end: number;
  /** The following arm of the same `#if`. */
  next: Arm | undefined = undefined;
  /** Whether it has the form of an include guard: `#ifndef A`, `#define A`, and more. */
  isGuard = false;
  /** The tokens of its test. They are filled in when it is first worked out. */
  tokens: readonly Token[] | undefined = undefined;

  constructor(
    private readonly file: Directives,
    /** `#elif` is an `if`, and so on. */
    readonly kind: "if" | "ifdef" | "ifndef" | "else",
    /** The position of its own `#`. */
    readonly start: number,
    /** The position at which its test starts. */
    readonly test: number,
    /** The arm that holds this one. */
    readonly outer: Arm | undefined,
    /** The arm before it in the same `#if`. */
    readonly previous: Arm | undefined,
  ) {
    this.end = file.bytes.length;
  }

  get line(): number {
    return this.lineAt(this.start);
  }

  /** For an arm that is never closed, the line after the file's last. */
  get endLine(): number {
    return this.lineAt(this.end) + Number(this.end === this.file.bytes.length);
  }

  private lineAt(position: number): number {
    const { file } = this;
    return countBelow((file.lineStarts ??= findLineStarts(file.bytes)), position + 1);
  }
}

export interface Define {
  /** `restore` is `#pragma pop_macro`. */
  kind: "define" | "undef" | "restore";
  name: number;
  /** The position just after the name. */
  offset: number;
  file: Directives;
  arm: Arm | undefined;
  /** Filled in when it is first used. */
  macro: Macro | undefined;
  /** Filled in by `Headers`, which links the directives of one name. */
  earlier: Define | undefined;
}

export interface Include extends HeaderName {
  /** The position just after the word `include`. */
  offset: number;
  arm: Arm | undefined;
}

/** Takes any bytes, in linear time. An arm that is never closed runs to the end. */
export function readDirectives(path: string, bytes: Buffer, vocabulary: code.Vocabulary): Directives {
  const reader = new DirectiveReader(path, bytes, vocabulary);
  while (reader.findDirective()) reader.directive();
  const { file } = reader;
  const first = file.arms.at(0);
  if (first?.isGuard && first.start === file.starts[0] && first.end >= file.starts.at(-1)!)
    file.isReadOnce = true;
  return file;
}

class DirectiveReader {
  readonly file: Directives;
  private readonly lexer: Lexer;
  private arm: Arm | undefined = undefined;
  /** The name that the latest directive has asked to be undefined, as a guard does first. */
  private guardName = code.END;
  /** Whether the latest directive has defined that name. */
  private definedGuard = false;

  constructor(
    path: string,
    bytes: Buffer,
    private readonly vocabulary: code.Vocabulary,
  ) {
    this.lexer = new Lexer(bytes, vocabulary);
    this.file = {
      path,
      bytes,
      arms: [],
      includes: [],
      defines: [],
      starts: [],
      lineStarts: undefined,
      isReadOnce: false,
      isRenumbered: false,
    };
  }

  /** Moves to the `#` of the next directive. False if there is none. */
  findDirective(): boolean {
    // Only in what may be a guard does it matter whether code comes between two directives.
    if ((this.guardName !== code.END || this.definedGuard) && this.lexer.next() === code.DIRECTIVE)
      return true;
    this.forgetGuard();
    return this.lexer.nextDirective();
  }

  private forgetGuard(): void {
    this.guardName = code.END;
    this.definedGuard = false;
  }

  /** Reads the directive whose `#` is the current token. */
  directive(): void {
    const { lexer, file, guardName, definedGuard } = this;
    const { start } = lexer;
    this.forgetGuard();
    file.starts.push(start);
    const word = lexer.next();
    switch (word) {
      case WORD.define:
        this.define(guardName);
        break;
      case WORD.undef:
        this.add("undef", lexer.next());
        break;
      case WORD.include:
      case WORD.include_next:
      case WORD.import:
        this.include(word);
        break;
      case WORD.if:
      case WORD.ifdef:
      case WORD.ifndef:
        this.open(word, start, undefined);
        break;
      case WORD.elif:
      case WORD.elifdef:
      case WORD.elifndef:
      case WORD.else:
      case WORD.endif:
        this.close(word, start, definedGuard);
        break;
      case WORD.pragma:
        this.pragma();
        break;
      case WORD.line:
      case code.NUMBER:
      case WORD.true:
      case WORD.false:
        file.isRenumbered = true;
    }
    lexer.finishDirective();
  }

  /** Starts the arm of the directive named `word`. */
  private open(word: number, start: number, previous: Arm | undefined): Arm {
    const { lexer, file } = this;
    const kind = kindOfArm(word);
    const arm = new Arm(file, kind, start, lexer.end, this.arm, previous);
    file.arms.push((this.arm = arm));
    if (kind === "ifndef") this.guardName = lexer.next();
    else if (kind === "if" && lexer.next() === code.NOT && lexer.next() === WORD.defined) {
      const next = lexer.next();
      const name = next === code.OPEN_PAREN ? lexer.next() : next;
      if (code.isWord(name) && next === code.OPEN_PAREN && lexer.next() !== code.CLOSE_PAREN) return arm;
      if (code.isWord(name) && lexer.next() === code.END_OF_DIRECTIVE) this.guardName = name;
    }
    return arm;
  }

  /** Ends the innermost arm. One that holds nothing after its `#define` is no guard: it gives a macro its default. */
  private close(word: number, start: number, holdsOnlyDefine: boolean): void {
    const { arm } = this;
    if (!arm) return;
    arm.end = start;
    if (holdsOnlyDefine) arm.isGuard = false;
    this.arm = arm.outer;
    if (word !== WORD.endif) arm.next = this.open(word, start, arm);
  }

  private define(guardName: number): void {
    const { lexer } = this;
    const name = lexer.next();
    this.add("define", name);
    if (name !== guardName || !code.isWord(name)) return;
    const value = lexer.next();
    this.definedGuard = this.arm!.isGuard = value === code.END_OF_DIRECTIVE || value === WORD.true;
  }

  private add(kind: Define["kind"], name: number): void {
    const { file, lexer, arm } = this;
    if (code.isWord(name))
      file.defines.push({ kind, name, offset: lexer.end, file, arm, macro: undefined, earlier: undefined });
  }

  private include(word: number): void {
    const { lexer, file, arm } = this;
    const offset = lexer.end;
    const name = lexer.nextHeaderName() ? file.bytes.toString("utf8", lexer.start + 1, lexer.end - 1) : "";
    const isQuoted = file.bytes[lexer.start] === QUOTE;
    file.includes.push({
      name,
      isQuoted,
      isNext: word === WORD.include_next,
      lookup: undefined,
      offset,
      arm,
    });
  }

  private pragma(): void {
    const { lexer } = this;
    const word = lexer.next();
    if (word === WORD.once) this.file.isReadOnce = true;
    else if (word === WORD.pop_macro && lexer.next() === code.OPEN_PAREN && lexer.next() === code.STRING)
      this.add("restore", this.vocabulary.codeOf(lexer.text().slice(1, -1)));
  }
}

function kindOfArm(directive: number): Arm["kind"] {
  if (directive === WORD.if || directive === WORD.elif) return "if";
  if (directive === WORD.ifdef || directive === WORD.elifdef) return "ifdef";
  return directive === WORD.else ? "else" : "ifndef";
}

/** The arm whose directive has its `#` at a position, if there is one. */
export function armStartingAt({ arms }: Directives, start: number): Arm | undefined {
  const arm = arms[countWhile(arms.length, (i) => arms[i].start < start)];
  return arm?.start === start ? arm : undefined;
}

/**
 * What an arm tests, spelled alike for `#ifdef A`, `#ifndef A` and `#if !defined(A)`. It is "1" for `#else` and a
 * guard.
 */
export function testOf(
  arm: Arm,
  bytes: Buffer,
  vocabulary: code.Vocabulary,
): { text: string; isNegated: boolean } {
  if (arm.kind === "else" || arm.isGuard) return { text: "1", isNegated: false };
  const lexer = new Lexer(bytes, vocabulary);
  const words: string[] = [];
  for (lexer.seekInDirective(arm.test); lexer.next() !== code.END_OF_DIRECTIVE;) words.push(lexer.text());
  if (arm.kind !== "if") return { text: `defined ${words[0]}`, isNegated: arm.kind === "ifndef" };
  const written = words.join(" ").replace(/\bdefined \( (\w+) \)/g, "defined $1");
  const [, opposite] = /^! ((?:defined )?\w+)$/.exec(written) ?? [];
  return { text: opposite ?? written, isNegated: opposite !== undefined };
}
