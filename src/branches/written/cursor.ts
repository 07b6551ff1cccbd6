import { Budget, type Token, Unreadable } from "../../source/c/token.js";
import * as code from "../../source/c/vocabulary.js";
import { type Declarations, findDeclarations } from "./declarations.js";

const DEEPEST_NESTING = 300;
/** Nested statements each search their own tokens. This limits how often one token is looked at, to keep the time linear. */
const LOOKS_PER_TOKEN = 100;

/** A position in a function's tokens, which knows where each bracket closes. */
export class Cursor {
  at = 0;
  /** By position, and with `END` after the last. */
  readonly codes: number[];
  /** For each opening bracket, the position of the one that closes it, or of the end. */
  private readonly closing: number[];
  private depth = 0;
  readonly budget: Budget;
  private declared: Declarations | undefined = undefined;

  constructor(
    readonly tokens: readonly Token[],
    readonly vocabulary: code.Vocabulary,
  ) {
    const { length } = tokens;
    this.budget = new Budget(LOOKS_PER_TOKEN * length);
    const codes = (this.codes = new Array<number>(length + 1));
    const closing = (this.closing = new Array<number>(length).fill(length));
    const open: number[] = [];
    for (let at = 0; at < length; at++) {
      const token = (codes[at] = tokens[at].code);
      if (isOpening(token)) open.push(at);
      else if (isClosing(token) && open.length > 0) {
        const opening = open.pop()!;
        // In ASCII, `)` comes right after `(`, and the other closing brackets come two after theirs.
        if (token - codes[opening] !== (token === code.CLOSE_PAREN ? 1 : 2)) throw new Unreadable();
        closing[opening] = at;
      }
    }
    codes[length] = code.END;
  }

  get code(): number {
    return this.codes[this.at];
  }

  get declarations(): Declarations {
    return (this.declared ??= findDeclarations(this.codes, this.vocabulary));
  }

  /** The code at a position, which may lie outside the tokens. */
  codeAt(position: number): number {
    return position >= 0 && position < this.codes.length ? this.codes[position] : code.END;
  }

  closingOf(position: number): number {
    return this.closing[position];
  }

  /** The position after a token, or after the brackets that it opens. */
  after(position: number): number {
    return Math.min(
      this.tokens.length,
      (isOpening(this.codes[position]) ? this.closing[position] : position) + 1,
    );
  }

  skip(): void {
    this.at = this.after(this.at);
  }

  /** Moves past the current token if it is this one. */
  take(token: number): boolean {
    if (this.codes[this.at] !== token) return false;
    this.at++;
    return true;
  }

  /** The line of a token; past the end, that of the last. */
  lineAt(position: number): number {
    return this.tokens[Math.max(0, Math.min(position, this.tokens.length - 1))].line;
  }

  /** Each parser that calls itself goes in and out here, so that no nesting can overflow the stack. */
  goIn(): void {
    if (++this.depth > DEEPEST_NESTING) throw new Unreadable();
  }

  goOut(): void {
    this.depth--;
  }
}

export function isOpening(token: number): boolean {
  return token === code.OPEN_PAREN || token === code.OPEN_BRACKET || token === code.OPEN_BRACE;
}

export function isClosing(token: number): boolean {
  return token === code.CLOSE_PAREN || token === code.CLOSE_BRACKET || token === code.CLOSE_BRACE;
}
