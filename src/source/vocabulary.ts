// The codes of C and C++ tokens. A token of one character has that character's code, and each word has a
// number of its own, so that a reader compares numbers and never builds strings.
import { cached } from "../base/lists.js";

export const END = 0;
/** The `#` that opens a directive. The directive's tokens follow, and then `END_OF_DIRECTIVE`. */
export const DIRECTIVE = 1;
export const END_OF_DIRECTIVE = 2;
/** A number or a character literal. */
export const NUMBER = 3;
export const STRING = 4;
export const AND_AND = 5;
export const OR_OR = 6;
export const SCOPE = 7;
export const ARROW = 8;
export const SHIFT_LEFT = 9;
export const PASTE = 10;
export const ELLIPSIS = 11;
/** `==`, `!=`, `<=` or `>=`. */
export const COMPARISON = 12;
/** `++` or `--`. */
export const STEP = 13;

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
} from "../base/ascii.js";
/** Also `+=` and its like. */
export const ASSIGN = 61;
export const QUESTION = 63;

const FIRST_WORD = 128;

/** The words whose codes are the same in every vocabulary. */
// prettier-ignore
const KNOWN_WORDS = [
  "if", "else", "for", "while", "do", "switch", "case", "default", "break", "continue", "goto", "return",
  "try", "catch", "throw", "co_return", "co_await", "co_yield", "and", "or", "not", "constexpr", "consteval",
  "sizeof", "alignof", "_Alignof", "decltype", "typeof", "__typeof", "__typeof__", "noexcept", "requires",
  "static_assert", "_Static_assert", "__attribute__", "asm", "__asm", "__asm__", "_Pragma", "operator",
  "template", "typename", "struct", "class", "union", "enum", "namespace", "using", "typedef", "extern",
  "static", "const", "auto", "new", "delete", "true", "false", "nullptr", "NULL", "define", "undef",
  "include", "include_next", "ifdef", "ifndef", "elif", "elifdef", "elifndef", "endif", "defined", "line",
  "pragma", "__builtin_expect", "assert", "dynamic_cast", "thread_local", "__VA_ARGS__", "__VA_OPT__",
] as const;

export const WORD = Object.fromEntries(KNOWN_WORDS.map((word, i) => [word, FIRST_WORD + i])) as Readonly<
  Record<(typeof KNOWN_WORDS)[number], number>
>;

export function isWord(code: number): boolean {
  return code >= FIRST_WORD;
}

/** Adds a byte to the hash of a word, which starts at 0. The lexer hashes a word as it passes over it. */
export function hashWith(hash: number, byte: number): number {
  return (Math.imul(hash, 0x01000193) + byte) | 0;
}

/** Numbers words as they are first seen. Codes from different vocabularies cannot be compared. */
export class Vocabulary {
  /** By the number of a word: the bytes in which it was first seen, its place there, and its hash. */
  private readonly texts: Buffer[] = [];
  private readonly starts: number[] = [];
  private readonly lengths: number[] = [];
  private readonly hashes: number[] = [];
  /** Open addressing; each cell holds the number of a word plus one, or 0. At most half are in use. */
  private cells = new Int32Array(2 ** 14);
  private readonly capitals = new Map<number, boolean>();

  constructor() {
    for (const word of KNOWN_WORDS) this.codeOf(word);
  }

  /** The bytes must not change afterwards. */
  codeAt(bytes: Buffer, start: number, end: number, hash: number): number {
    const { cells, hashes } = this;
    const mask = cells.length - 1;
    let cell = spread(hash) & mask;
    for (; cells[cell] !== 0; cell = (cell + 1) & mask) {
      const word = cells[cell] - 1;
      if (hashes[word] === hash >> 1 && this.isAt(word, bytes, start, end)) return FIRST_WORD + word;
    }
    this.texts.push(bytes);
    this.starts.push(start);
    this.lengths.push(end - start);
    // Without its last bit, a hash is a number that needs no memory of its own.
    cells[cell] = hashes.push(hash >> 1);
    if (2 * hashes.length > mask) this.grow();
    return FIRST_WORD + hashes.length - 1;
  }

  private isAt(word: number, bytes: Buffer, start: number, end: number): boolean {
    const text = this.texts[word];
    if (this.lengths[word] !== end - start) return false;
    for (let at = start, own = this.starts[word]; at < end;) if (bytes[at++] !== text[own++]) return false;
    return true;
  }

  private grow(): void {
    const cells = (this.cells = new Int32Array(4 * this.cells.length));
    this.hashes.forEach((hash, word) => {
      let cell = spread(hash << 1) & (cells.length - 1);
      while (cells[cell] !== 0) cell = (cell + 1) & (cells.length - 1);
      cells[cell] = word + 1;
    });
  }

  codeOf(word: string): number {
    const bytes = Buffer.from(word);
    return this.codeAt(bytes, 0, bytes.length, bytes.reduce(hashWith, 0));
  }

  /** Whether a word has a capital letter and no small one. */
  isInCapitals(code: number): boolean {
    return cached(this.capitals, code, () => /^[^a-zA-Z]*[A-Z][^a-z]*$/.test(this.textOf(code)));
  }

  textOf(code: number): string {
    const word = code - FIRST_WORD;
    return this.texts[word].toString("utf8", this.starts[word], this.starts[word] + this.lengths[word]);
  }
}

/** Mixes the bits of a hash, all but its last, to choose a cell. */
function spread(hash: number): number {
  return Math.imul(hash >> 1, 0x9e3779b1) >>> 8;
}
