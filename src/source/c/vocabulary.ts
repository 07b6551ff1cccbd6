// The codes of C and C++ tokens. A token of one character has that character's code, and each word has a
// number of its own, so that a reader compares numbers and never builds strings.
import { LOWER_A, LOWER_Z, UPPER_A, UPPER_Z } from "../../base/ascii.js";
import { grown } from "../../base/grow.js";

export const END = 0;
/** The `#` that opens a directive. The directive's tokens follow, and then `END_OF_DIRECTIVE`. */
export const DIRECTIVE = 1;
export const END_OF_DIRECTIVE = 2;
/** A number or a character literal. The numbers 0 and 1 have the codes of `false` and `true`. */
export const NUMBER = 3;
export const STRING = 4;
export const AND_AND = 5;
export const OR_OR = 6;
export const SCOPE = 7;
export const ARROW = 8;
export const SHIFT_LEFT = 9;
export const PASTE = 10;
export const ELLIPSIS = 11;
export const EQUAL = 12;
export const NOT_EQUAL = 13;
/** `<=` or `>=`. */
export const ORDERING = 14;
/** `++` or `--`. */
export const STEP = 15;

export {
  BANG as NOT,
  HASH,
  OPEN_PAREN,
  CLOSE_PAREN,
  COMMA,
  DOT,
  COLON,
  SEMICOLON,
  LESS,
  // `>>` is two of these, as it may close two lists of template arguments.
  GREATER,
  OPEN_BRACKET,
  CLOSE_BRACKET,
  OPEN_BRACE,
  CLOSE_BRACE,
} from "../../base/ascii.js";
/** Also `+=` and its like. */
export const ASSIGN = 61;
export const QUESTION = 63;

/**
 * The words whose codes are the same in every vocabulary. As an enum, they become plain numbers when they are compiled.
 */
// prettier-ignore
export enum WORD {
  if = 128, else, for, while, do, switch, case, default, break, continue, goto, return, try, catch,
  throw, co_return, co_await, co_yield, and, or, not, constexpr, consteval, sizeof, alignof, _Alignof,
  decltype, typeof, __typeof, __typeof__, noexcept, requires, static_assert, _Static_assert,
  __attribute__, asm, __asm, __asm__, _Pragma, operator, template, typename, struct, class, union, enum,
  namespace, using, typedef, extern, static, const, auto, new, delete, true, false, nullptr, NULL, define,
  undef, include, include_next, ifdef, ifndef, elif, elifdef, elifndef, endif, defined, line, pragma,
  __builtin_expect, assert, dynamic_cast, thread_local, __VA_ARGS__, __VA_OPT__, import, once, pop_macro,
}

const FIRST_WORD: number = WORD.if;
export const LAST_KNOWN_WORD: number = WORD.pop_macro;

export function isWord(code: number): boolean {
  return code >= FIRST_WORD;
}

/** Whether it is one of `WORD`. */
export function isKnownWord(code: number): boolean {
  return code >= FIRST_WORD && code <= LAST_KNOWN_WORD;
}

/** Adds a byte to the hash of a word, which starts at 0. The lexer hashes a word as it passes over it. */
export function hashWith(hash: number, byte: number): number {
  return (Math.imul(hash, 0x01000193) + byte) | 0;
}

/** Numbers words as they are first seen. Codes from different vocabularies cannot be compared. */
export class Vocabulary {
  /** The bytes of all words, one after another. They are copies, so that no source is kept in memory for its words. */
  private letters = Buffer.allocUnsafeSlow(2 ** 16);
  /** By the number of a word: where it starts in `letters`, which is where the one before it ends, and its hash. */
  private starts = new Int32Array(2 ** 12);
  private hashes = new Int32Array(2 ** 12);
  private count = 0;
  /** Open addressing; each cell holds the number of a word plus one, or 0. At most half are in use. */
  private cells = new Int32Array(2 ** 14);
  private readonly tables = new Map<ReadonlyMap<string, unknown>, Map<number, unknown>>();

  constructor() {
    for (let code = FIRST_WORD; code <= LAST_KNOWN_WORD; code++) this.codeOf(WORD[code]);
  }

  codeAt(bytes: Buffer, start: number, end: number, hash: number): number {
    const { cells, hashes } = this;
    const mask = cells.length - 1;
    let cell = spread(hash) & mask;
    for (; cells[cell] !== 0; cell = (cell + 1) & mask) {
      const word = cells[cell] - 1;
      if (hashes[word] === hash && this.isAt(word, bytes, start, end)) return FIRST_WORD + word;
    }
    cells[cell] = this.count + 1;
    this.add(bytes, start, end, hash);
    return FIRST_WORD + this.count - 1;
  }

  private isAt(word: number, bytes: Buffer, start: number, end: number): boolean {
    const { letters, starts } = this;
    if (starts[word + 1] - starts[word] !== end - start) return false;
    for (let at = start, own = starts[word]; at < end;) if (bytes[at++] !== letters[own++]) return false;
    return true;
  }

  private add(bytes: Buffer, start: number, end: number, hash: number): void {
    const word = this.count++;
    if (this.count === this.starts.length) {
      this.starts = grown(this.starts, 0);
      this.hashes = grown(this.hashes, 0);
    }
    let own = this.starts[word];
    if (own + end - start > this.letters.length)
      this.letters = Buffer.concat([this.letters], 2 * (own + end - start));
    for (let at = start; at < end;) this.letters[own++] = bytes[at++];
    this.starts[word + 1] = own;
    this.hashes[word] = hash;
    if (2 * this.count >= this.cells.length) this.spreadOut();
  }

  private spreadOut(): void {
    const cells = (this.cells = new Int32Array(4 * this.cells.length));
    for (let word = 0; word < this.count; word++) {
      let cell = spread(this.hashes[word]) & (cells.length - 1);
      while (cells[cell] !== 0) cell = (cell + 1) & (cells.length - 1);
      cells[cell] = word + 1;
    }
  }

  codeOf(word: string): number {
    const bytes = Buffer.from(word);
    return this.codeAt(bytes, 0, bytes.length, bytes.reduce(hashWith, 0));
  }

  /** Whether a word has a capital letter and no small one. */
  isInCapitals(code: number): boolean {
    const { letters, starts } = this;
    let hasCapital = false;
    for (let at = starts[code - FIRST_WORD], end = starts[code - FIRST_WORD + 1]; at < end; at++) {
      if (letters[at] >= LOWER_A && letters[at] <= LOWER_Z) return false;
      hasCapital ||= letters[at] >= UPPER_A && letters[at] <= UPPER_Z;
    }
    return hasCapital;
  }

  /** A table of words, with their codes in the place of their text. */
  byCode<T>(table: ReadonlyMap<string, T>): ReadonlyMap<number, T> {
    let coded = this.tables.get(table);
    if (!coded) {
      this.tables.set(table, (coded = new Map<number, unknown>()));
      for (const [word, value] of table) coded.set(this.codeOf(word), value);
    }
    return coded as Map<number, T>;
  }

  textOf(code: number): string {
    const word = code - FIRST_WORD;
    return this.letters.toString("utf8", this.starts[word], this.starts[word + 1]);
  }
}

/** Mixes the bits of a hash, to choose a cell. */
function spread(hash: number): number {
  return Math.imul(hash, 0x9e3779b1) >>> 6;
}
