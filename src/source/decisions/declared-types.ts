// The types of a function's parameters and variables, as far as their declarations spell them out.
import { STAR } from "../../base/ascii.js";
import * as code from "../vocabulary.js";
import type { Cursor } from "./cursor.js";

export type DeclaredType = "bool" | "integer" | "other";

const INTEGER = /^(char|short|int|long|signed|unsigned|(s?size|ptrdiff|u?int(\d+|ptr|max))_t)$/;
const FOLLOWS_NAME = new Set([code.COMMA, code.CLOSE_PAREN, code.SEMICOLON, code.ASSIGN]);
const known = new WeakMap<Cursor, Map<number, DeclaredType | undefined>>();

/** By the code of a name. One that is declared with several types has none. */
export function declaredTypes(cursor: Cursor): ReadonlyMap<number, DeclaredType | undefined> {
  let types = known.get(cursor);
  if (types) return types;
  known.set(cursor, (types = new Map<number, DeclaredType | undefined>()));
  const { codes } = cursor;
  for (let at = 1; at < codes.length - 1; at++) {
    const type =
      code.isWord(codes[at]) && FOLLOWS_NAME.has(codes[at + 1]) && typeEndingIn(cursor, codes[at - 1]);
    if (type) types.set(codes[at], types.has(codes[at]) && types.get(codes[at]) !== type ? undefined : type);
  }
  return types;
}

function typeEndingIn({ vocabulary }: Cursor, token: number): DeclaredType | undefined {
  if (token === STAR) return "other";
  const word = code.isWord(token) ? vocabulary.textOf(token) : "";
  if (word === "bool" || word === "_Bool") return "bool";
  return INTEGER.test(word) ? "integer" : word === "double" || word === "float" ? "other" : undefined;
}
