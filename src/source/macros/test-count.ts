import * as code from "../vocabulary.js";

const { WORD } = code;

/** Counts the tests that a run of tokens is likely to compile to, without parsing it. */
export class TestCount {
  count = 0;
  /** The latest three tokens, the latest first. */
  private first = code.END;
  private second = code.END;
  private third = code.END;

  add(token: number): void {
    const { first, second, third } = this;
    switch (token) {
      case WORD.if:
      case WORD.while:
      case WORD.for:
      case WORD.switch:
      case WORD.and:
      case WORD.or:
      case code.QUESTION:
      case code.AND_AND:
      case code.OR_OR:
        this.count++;
        break;
      // `while (0)`, `for (;;)` and `if constexpr` test nothing.
      case code.CLOSE_PAREN:
        if (isTruthValue(first) && second === code.OPEN_PAREN && takesCondition(third)) this.count--;
        break;
      case code.SEMICOLON:
        if (first === code.SEMICOLON) this.count--;
        break;
      case WORD.constexpr:
        if (first === WORD.if) this.count--;
    }
    this.third = second;
    this.second = first;
    this.first = token;
  }
}

export function isTruthValue(token: number): boolean {
  return token === WORD.true || token === WORD.false;
}

function takesCondition(token: number): boolean {
  return token === WORD.if || token === WORD.while || token === WORD.switch;
}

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

/** The tokens that make a decision, or shape the statements around one. */
const STRUCTURE = new Set([
  ...CONTROL_WORDS,
  ...[WORD.default, WORD.catch, WORD.and, WORD.or, code.QUESTION, code.AND_AND, code.OR_OR],
  ...[code.OPEN_BRACE, code.CLOSE_BRACE, code.SEMICOLON],
]);

export function isStructure(token: number): boolean {
  return STRUCTURE.has(token);
}
