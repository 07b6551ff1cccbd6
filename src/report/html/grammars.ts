/** The words of each language that get a colour. */
import { cached } from "../../base/lists.js";
import { syntaxOf } from "../../source/languages.js";

const ASCII = 128;
/** Enough for the keywords of any one language. */
const MAX_NODES = 1024;

/** A trie of ASCII words, in which a word of a source is looked up without making a string of it. */
class WordTable {
  /** For each node and character, the next node. Node 0 is the start, and also stands for "none". */
  private readonly next = new Uint16Array(MAX_NODES * ASCII);
  private readonly values = new Uint8Array(MAX_NODES);
  private nodes = 1;
  /**
   * By a word's first and last letter, a bit for each length that such a word has. This turns most other words away at
   * once.
   */
  private readonly lengths = new Int32Array(32 * 32);

  constructor(private readonly ignoresCase: boolean) {}

  add(word: string, value: number): void {
    let node = 0;
    for (const character of word) {
      const row = node * ASCII;
      node = this.next[row + character.charCodeAt(0)] ||= this.nodes++;
      if (this.ignoresCase) this.next[row + character.toUpperCase().charCodeAt(0)] = node;
    }
    this.values[node] = value;
    this.lengths[endsOf(word.charCodeAt(0), word.charCodeAt(word.length - 1))] |= 1 << word.length;
  }

  /** The value of the word from `start` up to `end`, or 0. */
  valueAt(bytes: Buffer, start: number, end: number): number {
    const lengths = this.lengths[endsOf(bytes[start] | 0, bytes[(end - 1) | 0] | 0)] | 0;
    return ((lengths >> (end - start)) & 1) === 0 ? 0 : this.search(bytes, start, end);
  }

  private search(bytes: Buffer, start: number, end: number): number {
    const { next } = this;
    let node = 0;
    for (let at = start; at < end; at = (at + 1) | 0) {
      const byte = bytes[at] | 0;
      node = byte < ASCII ? next[(node * ASCII + byte) | 0] | 0 : 0;
      if (node === 0) return 0;
    }
    return this.values[node] | 0;
  }
}

/** The low five bits of a letter are the same in either case. */
function endsOf(first: number, last: number): number {
  return ((first & 31) << 5) | (last & 31);
}

/** The kinds of token that get a colour. */
export const PLAIN = 0;
export const COMMENT = 1;
export const DIRECTIVE = 2;
export const FUNCTION = 3;
const KEYWORD = 4;
export const NUMBER = 5;
export const STRING = 6;

/** The class of each kind in the style sheet, a single letter as pages hold so many. */
export const TOKEN_CLASSES = ["", "c", "d", "f", "k", "n", "s"];

/** What tells the languages apart, as far as colouring them needs. */
export interface Grammar {
  family: "c" | "fortran" | "ada";
  /** Fortran's old layout, in which column 1 can open a comment. */
  isFixedForm: boolean;
  /** The kind of each word that has one. */
  words: WordTable;
}

const C_KEYWORDS = `alignas alignof asm auto bool break case char const constexpr continue default do double else
  enum extern float for goto if inline int long register restrict return short signed sizeof static static_assert
  struct switch thread_local typedef typeof union unsigned void volatile while __attribute__ _Alignas _Alignof
  _Atomic _Bool _Complex _Generic _Noreturn _Static_assert _Thread_local`;

const CPP_KEYWORDS = `${C_KEYWORDS} and catch char8_t char16_t char32_t class co_await co_return co_yield concept
  const_cast consteval constinit decltype delete dynamic_cast explicit export final friend mutable namespace new
  noexcept not operator or override private protected public reinterpret_cast requires static_cast template this
  throw try typeid typename using virtual wchar_t`;

const C_CONSTANTS = "true false nullptr NULL EOF __FILE__ __LINE__ __func__ stdin stdout stderr";

const FORTRAN_KEYWORDS = `abstract allocatable allocate associate block call case character class close common
  complex concurrent contains continue cycle data deallocate default dimension do double elemental else elseif
  elsewhere end enddo endif entry equivalence exit extends external forall format function go goto if implicit
  import in include inout inquire integer intent interface intrinsic logical module namelist none nullify only
  open optional out parameter pointer precision print private procedure program public pure read real recursive
  result return save select stop submodule subroutine target then to type use where while write`;

const ADA_KEYWORDS = `abort abs abstract accept access aliased all and array at begin body case constant declare
  delay delta digits do else elsif end entry exception exit for function generic goto if in interface is limited
  loop mod new not null of or others out overriding package parallel pragma private procedure protected raise
  range record rem renames requeue return reverse select separate some subtype synchronized tagged task terminate
  then type until use when while with xor`;

const WORDS = {
  c: ["c", C_KEYWORDS, C_CONSTANTS],
  cpp: ["c", CPP_KEYWORDS, C_CONSTANTS],
  fortran: ["fortran", FORTRAN_KEYWORDS, "true false"],
  "fixed-fortran": ["fortran", FORTRAN_KEYWORDS, "true false"],
  ada: ["ada", ADA_KEYWORDS, "true false"],
} as const;

/** GCC's other languages, whose comments and quotes would be misread as those of C++. */
const OTHER_LANGUAGE = /\.(cbl|cob|mod|rs|s)$/i;

const grammars = new Map<string, Grammar>();

/** Undefined for a language that is shown plain. */
export function grammarOf(path: string): Grammar | undefined {
  if (OTHER_LANGUAGE.test(path)) return undefined;
  const language = syntaxOf(path);
  // Headers, grammars and included fragments have any extension or none.
  const name = language === "c" && !path.endsWith(".c") ? "cpp" : language;
  return cached(grammars, name, () => {
    const [family, keywords, constants] = WORDS[name];
    const words = new WordTable(family !== "c");
    for (const word of keywords.split(/\s+/)) words.add(word, KEYWORD);
    for (const word of constants.split(" ")) words.add(word, NUMBER);
    return { family, isFixedForm: name === "fixed-fortran", words };
  });
}
