import type { Lexer } from "../tokens.js";
import * as code from "../vocabulary.js";

/** A piece of one source, in bytes. The end is exclusive. */
export interface Extent {
  start: number;
  end: number;
}

/** A token after macros have been expanded. One from the body of a macro has the extent of the macro's call. */
export interface Token extends Extent {
  code: number;
  /** The line that the compiler gives it: within a macro's call, the line of the macro's name. */
  line: number;
  /** For a token from the body of a macro: the call, as it is written in the source. */
  call: Extent | undefined;
}

/** `<=` or `>=`, as against `==` and `!=`. */
export const ORDERING = 31;

/**
 * The next code of a lexer, with the two distinctions that decisions need: the numbers 0 and 1 become `false` and
 * `true`, and an ordering is told from other comparisons.
 */
export function nextCode(lexer: Lexer): number {
  const next = lexer.next();
  if (next !== code.NUMBER && next !== code.COMPARISON) return next;
  const first = lexer.bytes[lexer.start];
  if (next === code.COMPARISON) return first === code.LESS || first === code.GREATER ? ORDERING : next;
  if (lexer.end - lexer.start > 1) return next;
  return first === 0x30 ? code.WORD.false : first === 0x31 ? code.WORD.true : next;
}

/** Thrown where a function cannot be read for certain, or not in time that follows its size. */
export class Unreadable extends Error {}

export function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

/** An allowance of steps. It keeps macros that multiply, and functions that overlap, from taking unbounded time. */
export class Budget {
  constructor(private left: number) {}

  spend(steps: number): void {
    if ((this.left -= steps) < 0) throw new Unreadable();
  }
}
