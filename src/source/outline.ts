// The outline of a source: which functions it defines, and where. `c/outline.ts` makes it for C and C++, and
// `outline-by-line.ts` for Fortran and Ada.
import type { Arm, Include } from "./c/directives.js";

/** A function as its source defines it. */
export interface Definition {
  /** With its classes, but no namespace or parameters: `Box::get`. */
  name: string;
  /** Where its declaration starts, where its name is, and where its body ends. */
  firstLine: number;
  line: number;
  endLine: number;
  /** For C and C++: the position of the brace that opens its body, and that after the one that closes it. */
  body?: { start: number; end: number };
  /** The lines on which a statement that does something starts, ascending. */
  statements: { line: number; arm?: Arm }[];
  /** The innermost arm of an `#if` that holds it. */
  arm?: Arm;
  /** Whether a compiler emits it only where it is used: it is inline, a template, or defined in its class. */
  isOnDemand?: boolean;
  /** Whether it is `static`, so that a compiler may drop it. */
  isLocal?: boolean;
  /** Whether it is so small that any optimizing compiler would put it in its callers and keep no copy. */
  isTiny?: boolean;
}

/** What one source defines. */
export interface Outline {
  definitions: Definition[];
  arms: Arm[];
  includes: Include[];
}
