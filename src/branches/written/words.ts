// The words and signs that decide something, and those to which a compiler adds tests.
import * as code from "../../source/c/vocabulary.js";
import { WORD } from "../../source/c/vocabulary.js";
import { type Assertion, ASSERTIONS } from "../assertions.js";
import { construct, type Witness } from "../witness.js";
import type { Shape } from "./model.js";

/** The words that start a statement that steers control, or a part of one. */
export const CONTROL_WORDS = [
  WORD.if,
  WORD.else,
  WORD.for,
  WORD.while,
  WORD.do,
  WORD.switch,
  WORD.case,
  WORD.try,
];

const STARTS_STATEMENT = new Set([...CONTROL_WORDS, WORD.return]);

export function startsStatement(token: number): boolean {
  return STARTS_STATEMENT.has(token);
}

/** The tokens that make a decision, or shape the statements around one. */
const STRUCTURE = new Set([
  ...CONTROL_WORDS,
  ...[WORD.default, WORD.catch, WORD.and, WORD.or, code.QUESTION, code.AND_AND, code.OR_OR],
  ...[code.OPEN_BRACE, code.CLOSE_BRACE, code.SEMICOLON],
]);

export function isStructure(token: number): boolean {
  return STRUCTURE.has(token);
}

export function isTruthValue(token: number): boolean {
  return token === WORD.true || token === WORD.false;
}

/** What a word stands for, where it is no macro of the project's. */
export type WordMeaning =
  | { witness: Witness; assertion: Assertion }
  | { witness: Witness; assertion: undefined; most: number; shape: Shape };

/** Words that take an operand, each with the most tests that GCC or clang adds once it has worked that out. */
const CONSTRUCTS: [words: string, most: number, shape: Shape][] = [
  ["dynamic_cast", 2, "rejoins"],
  // A pointer to a base is moved within its object, unless it is null.
  ["static_cast", 1, "null"],
  ["typeid", 1, "any"],
  ["va_arg __builtin_va_arg", 1, "rejoins"],
  ["isinf __builtin_isinf_sign isnormal __builtin_isnormal", 2, "any"],
  ["fpclassify __builtin_fpclassify", 4, "any"],
  ["atomic_compare_exchange_strong atomic_compare_exchange_weak", 1, "rejoins"],
  ["atomic_compare_exchange_strong_explicit atomic_compare_exchange_weak_explicit", 1, "rejoins"],
  ["__atomic_compare_exchange __atomic_compare_exchange_n", 1, "rejoins"],
];

const MEANINGS = new Map<string, WordMeaning>();
for (const [words, most, shape] of CONSTRUCTS)
  for (const word of words.split(" "))
    MEANINGS.set(word, { witness: construct(`\`${word}\``), assertion: undefined, most, shape });
for (const [name, assertion] of ASSERTIONS)
  MEANINGS.set(name, { witness: { kind: "assertion", name }, assertion });

export function meaningOf(vocabulary: code.Vocabulary, word: number): WordMeaning | undefined {
  return vocabulary.byCode(MEANINGS).get(word);
}
