// Reads the directives of one file: the arms of its `#if`s, what it defines and what it includes. It skims the code
// between them, and evaluates nothing, so the result serves every unit that includes the file.
import { QUOTE, SLASH, SPACE, TAB } from "../../base/ascii.js";
import { append, countWhile } from "../../base/lists.js";
import { textStart } from "../line-starts.js";
import { Lexer } from "./lexer.js";
import type { Macro } from "./macro.js";
import * as code from "./vocabulary.js";

const { WORD } = code;

export interface Directives {
  path: string;
  bytes: Buffer;
  /** Each list is in the order of the text. */
  arms: Arm[];
  includes: Include[];
  /** By the code of a name. */
  defines: Map<number, Define[]>;
  /** How many it has in all. */
  count: number;
  /** Whether `#pragma once`, or a guard around its directives, keeps it from being read twice. */
  isReadOnce: boolean;
  /** Whether it has a `#line`, after which the compiler's line numbers are not the file's. */
  isRenumbered: boolean;
}

/** One arm of an `#if`, from its own directive to the `#elif`, `#else` or `#endif` that ends it. */
export interface Arm {
  /** `#elif` is an `if`, and so on. */
  kind: "if" | "ifdef" | "ifndef" | "else";
  /** The positions of the two directives' `#`, and their lines. */
  start: number;
  end: number;
  line: number;
  endLine: number;
  /** Where its test starts. */
  test: number;
  /** The arm that holds this one. */
  outer: Arm | undefined;
  /** Its neighbours in the same `#if`. */
  previous: Arm | undefined;
  next: Arm | undefined;
  /** Whether it has the form of an include guard: `#ifndef A`, `#define A`, and more. */
  isGuard: boolean;
}

export interface Define {
  /** `restore` is `#pragma pop_macro`. */
  kind: "define" | "undef" | "restore";
  name: number;
  /** The position just after the name. */
  offset: number;
  arm: Arm | undefined;
  /** Filled in when it is first used. */
  macro: Macro | undefined;
}

export interface Include {
  /** What stands between the quotes or angle brackets. Empty where a macro gives it. */
  name: string;
  isQuoted: boolean;
  /** Whether it is `#include_next`. */
  isNext: boolean;
  /** The position just after the word `include`. */
  offset: number;
  arm: Arm | undefined;
}

const OPENS = new Map<number, Arm["kind"]>([
  [WORD.if, "if"],
  [WORD.ifdef, "ifdef"],
  [WORD.ifndef, "ifndef"],
]);
const FOLLOWS = new Map<number, Arm["kind"]>([
  [WORD.elif, "if"],
  [WORD.elifdef, "ifdef"],
  [WORD.elifndef, "ifndef"],
  [WORD.else, "else"],
]);

/** Takes any bytes, in linear time. An arm that is never closed runs to the end. */
export function readDirectives(path: string, bytes: Buffer, vocabulary: code.Vocabulary): Directives {
  const reader = new DirectiveReader(path, bytes, vocabulary);
  const { lexer, file } = reader;
  // Most sources have their directives at the top, and what follows need not be looked at.
  const last = lastPossibleDirective(bytes);
  for (let token = lexer.next(); token !== code.END && lexer.start <= last;) {
    if (token === code.DIRECTIVE) reader.directive();
    else reader.sawCode();
    token = token === code.DIRECTIVE ? lexer.next() : lexer.skim();
  }
  const [first] = file.arms;
  file.isReadOnce ||= first?.isGuard && first.start === reader.firstStart && first.end >= reader.lastStart;
  return file;
}

/** The position of the last `#` that has only spaces, or the end of a comment, before it on its line; or -1. */
function lastPossibleDirective(bytes: Buffer): number {
  const start = textStart(bytes);
  for (let at = bytes.length; at > 0 && (at = bytes.lastIndexOf(code.HASH, at - 1)) >= 0;) {
    let before = at - 1;
    while (bytes[before] === SPACE || bytes[before] === TAB) before--;
    if (before < start || bytes[before] < SPACE || bytes[before] === SLASH) return at;
  }
  return -1;
}

class DirectiveReader {
  readonly lexer: Lexer;
  readonly file: Directives;
  /** Where the first directive and the latest one start. */
  firstStart = -1;
  lastStart = -1;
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
    const defines = new Map<number, Define[]>();
    this.file = {
      path,
      bytes,
      arms: [],
      includes: [],
      defines,
      count: 0,
      isReadOnce: false,
      isRenumbered: false,
    };
  }

  sawCode(): void {
    this.guardName = code.END;
    this.definedGuard = false;
  }

  /** Reads the directive whose `#` is the current token. */
  directive(): void {
    const { lexer, file, guardName, definedGuard } = this;
    const { start, line } = lexer;
    this.sawCode();
    if (this.firstStart < 0) this.firstStart = start;
    this.lastStart = start;
    file.count++;
    const word = lexer.next();
    if (word === WORD.define) this.define(guardName);
    else if (word === WORD.undef) this.add("undef", lexer.next());
    else if (word === WORD.include || word === WORD.include_next || word === WORD.import) this.include(word);
    else if (OPENS.has(word)) this.open(OPENS.get(word)!, start, line, undefined);
    else if (this.arm && (word === WORD.endif || FOLLOWS.has(word))) {
      const ended = this.arm;
      ended.end = start;
      ended.endLine = line;
      // With nothing after the definition, it only gives the macro a default.
      ended.isGuard &&= !definedGuard;
      this.arm = ended.outer;
      if (word !== WORD.endif) ended.next = this.open(FOLLOWS.get(word)!, start, line, ended);
    } else if (word === WORD.pragma) this.pragma();
    else if (word === WORD.line || word === code.NUMBER || word === WORD.true || word === WORD.false)
      file.isRenumbered = true;
    lexer.finishDirective();
  }

  private open(kind: Arm["kind"], start: number, line: number, previous: Arm | undefined): Arm {
    const { lexer, file, arm: outer } = this;
    const [test, end, endLine] = [lexer.end, file.bytes.length, 2 ** 30];
    const arm = { kind, start, end, line, endLine, test, outer, previous, next: undefined, isGuard: false };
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

  private define(guardName: number): void {
    const { lexer } = this;
    const name = lexer.next();
    this.add("define", name);
    if (name !== guardName || !code.isWord(name)) return;
    const value = lexer.next();
    this.definedGuard = this.arm!.isGuard = value === code.END_OF_DIRECTIVE || value === WORD.true;
  }

  private add(kind: Define["kind"], name: number): void {
    if (code.isWord(name))
      append(this.file.defines, name, {
        kind,
        name,
        offset: this.lexer.end,
        arm: this.arm,
        macro: undefined,
      });
  }

  private include(word: number): void {
    const { lexer, file, arm } = this;
    const offset = lexer.end;
    const name = lexer.nextHeaderName() ? file.bytes.toString("utf8", lexer.start + 1, lexer.end - 1) : "";
    const isQuoted = file.bytes[lexer.start] === QUOTE;
    file.includes.push({ name, isQuoted, isNext: word === WORD.include_next, offset, arm });
  }

  private pragma(): void {
    const { lexer } = this;
    const word = lexer.next();
    if (word === WORD.once) this.file.isReadOnce = true;
    else if (word === WORD.pop_macro && lexer.next() === code.OPEN_PAREN && lexer.next() === code.STRING)
      this.add("restore", this.vocabulary.codeOf(lexer.text().slice(1, -1)));
  }
}

/** The arm whose directive has its `#` at a position, if there is one. */
export function armStartingAt({ arms }: Directives, start: number): Arm | undefined {
  const arm = arms[countWhile(arms.length, (i) => arms[i].start < start)];
  return arm?.start === start ? arm : undefined;
}

/** What an arm tests, spelled alike for `#ifdef A`, `#ifndef A` and `#if !defined(A)`. It is "1" for `#else` and a guard. */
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
