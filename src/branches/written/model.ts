// What the parser of this folder finds in a function's text. A *step* is a place at which the compiler may emit blocks with
// branches: a written `Test`, or a construct to which tests are `Added`. `match.ts` pairs the steps with the blocks.
import type { Lines } from "../../source/c/function-tokens.js";
import type { Extent, Token } from "../../source/c/token.js";
import type { Witness } from "../witness.js";

/** What the text of a function, or of some statements, says about its branches. */
export interface FunctionText {
  /** The lines that were read. */
  lines: Lines;
  /** Whether they are some statements, and not a whole function. */
  isFragment: boolean;
  /** Sorted by line, and with no line in common. */
  groups: Group[];
  /** In the order of the text. */
  handlers: Handler[];
  /** Tests that the compiler adds on some lines, in no order that the text shows. */
  scattered: Added[];
  doubts: Doubt[];
}

/** Statements that share lines. The notes give lines and no columns, so they are matched as one. */
export interface Group extends Lines {
  /** In the order that the compiler lays them out. */
  steps: Step[];
  /** The same with each call's arguments from right to left, as they may be evaluated. Undefined if no different. */
  mirrored: Step[] | undefined;
}

export type Step = Test | Added;

/** What one block is in one account. */
export interface Role {
  step: Step;
  /** For a test: whether its decision has its written shape. For what is added: whether its shape alone proves that. */
  isSure: boolean;
}

interface Placed {
  /** The lines of its statement, or of the head of an `if`, a loop or a switch. */
  lines: Lines;
  /** Whether only an exception leads there. The compiler lays such code out apart from the rest. */
  isInHandler: boolean;
}

/** One term of a condition, or the head of a switch: what compiles to one block with branches. */
export interface Test extends Placed, Extent {
  decision: Decision;
  /** Where the term leads when it is true, and when it is false: a later test's position in the decision, or an end. */
  onTrue: number;
  onFalse: number;
  /** The keyword or the operator that makes it a test. That may come from a macro, though the term does not. */
  operator: Token;
  /** Its first and last token, without parentheses around it. */
  first: Token;
  last: Token;
  /** For `std::is_constant_evaluated()`, with or without a `!`: what the term always is at run time. */
  atRunTime: boolean | undefined;
}

/** The two ends of a decision, for `onTrue` and `onFalse`: its whole condition holds, or fails. */
export const HOLDS = -1;
export const FAILS = -2;

export interface Decision {
  /** `choice` is `?:`, and `value` is `&&` or `||` anywhere but in the condition of another kind. */
  kind: "if" | "loop" | "choice" | "value" | "switch";
  /** In the order that they are evaluated. */
  tests: Test[];
  /** Its own lines, which may be fewer than its statement's. */
  lines: Lines;
  /** Whether it would be no surprise if the compiler had worked it out, or done without a branch. */
  mayFold: boolean;
  /** For a `loop`: whether its test is laid out after its body. */
  followsBody: boolean;
  /** For a `choice`. */
  arms: Arms | undefined;
  /** For a `switch`, in the order of the source. */
  labels: Labels[] | undefined;
  /** Set where a library's macro makes the decision, and no code of the caller's could be missed without it. */
  witness: Witness | undefined;
}

/** GCC may turn a choice round, so that the simpler arm comes last. This is what the text shows of whether it does. */
export interface Arms {
  order: "kept" | "swapped" | "unknown";
  /** Whether the condition may have a `!` that GCC drops by swapping the arms, whatever they are. */
  mayAlwaysSwap: boolean;
  /** From GCC 16, a string stays first if the other arm is a pointer of another type. */
  startsWithString: boolean;
  /** If just one arm is `true` or `false`: the value of the condition for which the other arm is worked out. */
  evaluated?: boolean;
  /** By arm, the true one first: whether it holds a call for certain, or for certain holds none. */
  calls: [boolean | undefined, boolean | undefined];
}

/** Labels with no statement between them, which share one branch. */
export interface Labels extends Extent {
  hasDefault: boolean;
  /** The first keyword, and the last token before the last colon. */
  first: Token;
  last: Token;
}

/** The tests that a construct compiles to, beside those that are written in it. */
export interface Added extends Placed {
  decision: undefined;
  witness: Witness;
  /** How many there may be. */
  most: number;
  /** What each looks like in the graph. `added.ts` recognizes the shapes. */
  shape: Shape;
}

export type Shape =
  /** Nothing is known of it. */
  | "any"
  /** A test of `assert`, which leads to a call that never returns. */
  | "aborts"
  /** A test framework's test of whether an assertion passed. It may look like anything, but their number is known. */
  | "verdict"
  /** Its arms meet again at once, as in `dynamic_cast`. */
  | "rejoins"
  /** The same, for a test that is always there: that of `delete` for null, or of whether a `static` is made yet. */
  | "guard"
  /** A cast's test for null, whose arms hold no call. */
  | "null"
  /** Whether a temporary was made, and must be destroyed. */
  | "flag"
  /** A `flag`, or the `loop` over a temporary array. */
  | "temporaries"
  /** A `flag` or a `loop` for the members of a class, in its constructor or destructor. */
  | "members"
  /** GCC's second test of the value of `a || b`. */
  | "retest"
  /** Joined to the test before it as by `&&` or `||`. */
  | "chained"
  /** Where to go on after the destructors at the end of a scope. */
  | "scope"
  /** The same on a line of nothing but punctuation, where no test can be written. */
  | "brace"
  /** The loop that makes or destroys the elements of an array. */
  | "loop"
  /** clang's test of whether an exception has a handler's type. */
  | "dispatch"
  /** A sanitizer's check. */
  | "check";

/** A `catch`, or an assertion that holds some. */
export interface Handler {
  /** From the keyword to the closing parenthesis. */
  head: Extent;
  keyword: Token;
  /** From the end of the `try` block, or of the handler before, to the end of this one. */
  lines: Lines;
  /** The lines of the `try` block. */
  tried: Lines;
  /** The line of its first statement, or if it has none, of its opening brace. */
  bodyLine: number;
  /** Those of its lines that hold no other code. It is empty where `first` is past `last`. */
  ownLines: Lines;
  /** Whether it is `catch (...)`. */
  takesAll: boolean;
  /** With clang, the test of whether the exception has its type. */
  dispatch: Added | undefined;
  /** Set for a library's handler, as for a decision. */
  witness: Witness | undefined;
}

/** Lines that may hold tests which were not read. */
export interface Doubt {
  lines: Lines;
  cause: CauseOfDoubt;
}

type CauseOfDoubt =
  /** The reader is not sure of the tokens. */
  | "text"
  /** The tokens come from one of several definitions of a macro. */
  | "choice"
  /** A name that looks like a macro's is called, and no definition of it was found. */
  | "macro"
  /** The name of a library's assertion is called, and no sign of that library was found. */
  | "assertion"
  /** A whole statement is the call of some other name, which is most likely a function. */
  | "call";
