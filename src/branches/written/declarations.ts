// The variables that a function declares with a built-in type, as far as the tokens just before their names show.
import { STAR } from "../../base/ascii.js";
import * as code from "../../source/c/vocabulary.js";
import { isWord } from "../../source/c/vocabulary.js";

export type DeclaredType = "bool" | "integer" | "other";

export interface Declaration {
  type: DeclaredType;
  /** Equal for two variables only if their types are spelled alike. */
  spelling: string;
}

/** By the code of a name. A name that is declared with several types is in it, as undefined. */
export type Declarations = ReadonlyMap<number, Declaration | undefined>;

const TYPES = new Map<string, DeclaredType>([
  ["bool", "bool"],
  ["_Bool", "bool"],
  ["float", "other"],
  ["double", "other"],
]);
for (const word of "char short int long signed unsigned size_t ssize_t ptrdiff_t".split(" "))
  TYPES.set(word, "integer");
for (const width of ["8", "16", "32", "64", "128", "ptr", "max"])
  TYPES.set(`int${width}_t`, "integer").set(`uint${width}_t`, "integer");

const FOLLOWS_NAME = new Set([code.COMMA, code.CLOSE_PAREN, code.SEMICOLON, code.ASSIGN]);
/** How many tokens before a name may belong to its type. */
const LONGEST_TYPE = 8;

/** `codes` are those of a function's tokens. */
export function findDeclarations(codes: readonly number[], vocabulary: code.Vocabulary): Declarations {
  const types = vocabulary.byCode(TYPES);
  const found = new Map<number, Declaration | undefined>();
  for (let at = 1; at < codes.length - 1; at++) {
    const name = codes[at];
    if (!isWord(name) || !FOLLOWS_NAME.has(codes[at + 1])) continue;
    const type = codes[at - 1] === STAR ? "other" : types.get(codes[at - 1]);
    if (!type) continue;
    let start = at - 1;
    while (start > 0 && at - start < LONGEST_TYPE && (isWord(codes[start - 1]) || codes[start - 1] === STAR))
      start--;
    const spelling = codes.slice(start, at).join();
    const earlier = found.get(name);
    if (!found.has(name)) found.set(name, { type, spelling });
    else if (earlier?.type !== type) found.set(name, undefined);
    // A name that is spelled in two ways gets a spelling that no other has.
    else if (earlier.spelling !== spelling) earlier.spelling = `@${at}`;
  }
  return found;
}
