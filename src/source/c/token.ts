// The tokens that the reader gives, each of which knows where it came from.
import type { Lexer } from "./lexer.js";
import type { Macro } from "./macro.js";

/** A piece of one source, in bytes. The end is exclusive. */
export interface Extent {
  start: number;
  end: number;
}

/**
 * One token after macros were expanded. Its extent is where it is written, or for one from the body of a macro, that of
 * the outermost call.
 */
export interface Token extends Extent {
  code: number;
  /** The line that the compiler gives it: within a macro's call, the line of the outermost macro's name. */
  line: number;
  /** The call of the macro whose body holds it. A token that is passed as an argument keeps what it had. */
  from: Expansion | undefined;
  /** Undefined for a token that no macro has made or passed on. */
  origin: Origin | undefined;
}

/** One call of a macro. */
export interface Expansion {
  /** The code of the macro's name. */
  name: number;
  isLibrary: boolean;
  /** The outermost call, as it is written in the source. */
  call: Extent;
  /** The call whose body holds this one's name. */
  parent: Expansion | undefined;
  macro: Macro;
  /** The macro's name, and the parenthesis that closes its arguments, or else the name again. */
  first: Token;
  last: Token;
  /** The calls of one reading are numbered in the order that they are expanded. */
  number: number;
}

/** How the latest macro put a token where it is. */
export interface Origin {
  expansion: Expansion;
  /** The position in the macro's body of the token, or of the parameter that it stands for. */
  index: number;
  /** For an argument: the token as it was before it was passed. */
  argument: Token | undefined;
  /** The token's text, with one character for each byte. Undefined where it can be read at the token's extent. */
  text: string | undefined;
  /** Set for the name of a macro that was met within that macro, as it is then never expanded. */
  isSpent: boolean;
}

/** The token that a lexer has just given. */
export function writtenToken({ start, end, line }: Lexer, code: number): Token {
  return { code, start, end, line, from: undefined, origin: undefined };
}

/** The text of a token, with one character for each byte. `bytes` is the source that was read. */
export function textOf({ origin, start, end }: Token, bytes: Buffer): string {
  return origin?.text ?? bytes.toString("latin1", start, end);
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
