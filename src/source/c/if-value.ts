// Works out the test of an `#if`, whose macros have been expanded. What is not known spreads only as far as it must:
// `0 && X` is false whatever X is.
import { MAX_NESTING } from "./limits.js";
import { textOf, type Token, Unreadable } from "./token.js";
import * as code from "./vocabulary.js";
import { WORD } from "./vocabulary.js";

/** Yes, no, or undefined for unknown. */
export type Truth = boolean | undefined;

export function both(a: Truth, b: Truth): Truth {
  return a === false || b === false ? false : a && b;
}

export function opposite(truth: Truth): Truth {
  return truth === undefined ? undefined : !truth;
}

/** Throws `Unreadable` unless the tokens, which are of `bytes`, make an expression. */
export function truthOfTest(
  tokens: readonly Token[],
  bytes: Buffer,
  isDefined: (name: number) => Truth,
): Truth {
  return new Evaluator(tokens, bytes, isDefined).whole();
}

type Value = bigint | undefined;

function truthOf(value: Value): Truth {
  return value === undefined ? undefined : value !== 0n;
}

function valueOf(truth: Truth): Value {
  return truth === undefined ? undefined : BigInt(truth);
}

/** From the loosest to the tightest. */
const PRECEDENCE = new Map(
  ["|| or", "&& and", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"].flatMap((operators, i) =>
    operators.split(" ").map((operator) => [operator, i + 1] as const),
  ),
);

const ARITHMETIC: Record<string, (a: bigint, b: bigint) => bigint | boolean | undefined> = {
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "&": (a, b) => a & b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "<<": (a, b) => (b >= 0n && b < 64n ? a << b : undefined),
  ">>": (a, b) => (b >= 0n && b < 64n ? a >> b : undefined),
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => (b === 0n ? undefined : a / b),
  "%": (a, b) => (b === 0n ? undefined : a % b),
};

class Evaluator {
  private at = 0;
  private depth = 0;
  /** Signs are not followed through an expression, so one with both of these has no known value. */
  private hasUnsigned = false;
  private hasNegative = false;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly bytes: Buffer,
    private readonly isDefined: (name: number) => Truth,
  ) {}

  whole(): Truth {
    const value = this.choice();
    if (this.at < this.tokens.length) throw new Unreadable();
    return this.hasUnsigned && this.hasNegative ? undefined : truthOf(value);
  }

  private take(token: number): boolean {
    const isNext = this.tokens.at(this.at)?.code === token;
    if (isNext) this.at++;
    return isNext;
  }

  private expect(token: number): void {
    if (!this.take(token)) throw new Unreadable();
  }

  private next(): Token {
    if (this.at === this.tokens.length) throw new Unreadable();
    return this.tokens[this.at++];
  }

  private nested(read: () => Value): Value {
    if (++this.depth > MAX_NESTING) throw new Unreadable();
    const value = read();
    this.depth--;
    return value;
  }

  private choice(): Value {
    const condition = this.binary(1);
    if (!this.take(code.QUESTION)) return condition;
    const first = this.nested(() => this.choice());
    this.expect(code.COLON);
    const second = this.nested(() => this.choice());
    if (condition === undefined) return first === second ? first : undefined;
    return condition === 0n ? second : first;
  }

  private binary(loosest: number): Value {
    const { tokens } = this;
    let left = this.operand();
    while (this.at < tokens.length) {
      const isShift = tokens[this.at].code === code.GREATER && tokens[this.at + 1]?.code === code.GREATER;
      const operator = isShift ? ">>" : textOf(tokens[this.at], this.bytes);
      const precedence = PRECEDENCE.get(operator) ?? 0;
      if (precedence < loosest) break;
      this.at += isShift ? 2 : 1;
      const right = this.binary(precedence + 1);
      if (precedence === 1) left = valueOf(opposite(both(opposite(truthOf(left)), opposite(truthOf(right)))));
      else if (precedence === 2) left = valueOf(both(truthOf(left), truthOf(right)));
      else
        left =
          left === undefined || right === undefined
            ? undefined
            : this.checked(ARITHMETIC[operator](left, right));
    }
    return left;
  }

  /** Unknown where it does not fit 64 bits with a sign. */
  private checked(result: bigint | boolean | undefined): Value {
    if (typeof result !== "bigint") return valueOf(result);
    this.hasNegative ||= result < 0n;
    return BigInt.asIntN(64, result) === result ? result : undefined;
  }

  private operand(): Value {
    const token = this.next();
    if (token.code === WORD.true || token.code === WORD.false) return BigInt(token.code === WORD.true);
    if (token.code === WORD.defined) {
      const isInParentheses = this.take(code.OPEN_PAREN);
      const name = this.next().code;
      if (isInParentheses) this.expect(code.CLOSE_PAREN);
      return valueOf(this.isDefined(name));
    }
    if (token.code === code.OPEN_PAREN) {
      const value = this.nested(() => this.choice());
      this.expect(code.CLOSE_PAREN);
      return value;
    }
    if (code.isWord(token.code) && token.code !== WORD.not) return this.name(token.code);
    const text = textOf(token, this.bytes);
    if (token.code === code.NUMBER) return this.number(text);
    if (!/^(?:[-+~!]|not)$/.test(text)) throw new Unreadable();
    const value = this.nested(() => this.operand());
    if (value === undefined || text === "+") return value;
    return this.checked(text === "-" ? -value : text === "~" ? ~value : value === 0n);
  }

  /** A name that is no macro is 0. One with arguments, such as `__has_include`, is the compiler's to answer. */
  private name(name: number): Value {
    if (!this.take(code.OPEN_PAREN)) return this.isDefined(name) === false ? 0n : undefined;
    for (let open = 1; open > 0;) {
      const token = this.next().code;
      open += Number(token === code.OPEN_PAREN) - Number(token === code.CLOSE_PAREN);
    }
    return undefined;
  }

  private number(text: string): Value {
    const form = /^(0x[\da-f]{1,16}|0b[01]{1,64}|0[0-7]{0,22}|[1-9]\d{0,19})([ulz]{0,3})$/i;
    const [, digits, suffix] = form.exec(text.replaceAll("'", text.endsWith("'") ? "?" : "")) ?? [];
    if (!digits) return undefined;
    this.hasUnsigned ||= /u/i.test(suffix);
    return this.checked(BigInt(digits.replace(/^0(?=\d)/, "0o")));
  }
}
