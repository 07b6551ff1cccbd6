import type { Extent } from "../../source/macros/token.js";

/** What a function's text says about its branches. */
export interface FunctionText {
  /** The lines that were read. */
  lines: Lines;
  /** Sorted by line, and with no line in common. A line in no group holds no decision. */
  groups: Group[];
  /** Set for a function that lies wholly within a macro's call, so that its text is not known apart from the rest. */
  madeByMacro: { call: Extent | undefined } | undefined;
}

export interface Lines {
  first: number;
  last: number;
}

/** Statements that share lines, with at least one test. The notes give lines and no columns, so they are matched as one. */
export interface Group extends Lines {
  /** In the order that the compiler lays them out. */
  steps: Step[];
  /** The same with each call's arguments from right to left, as they may be evaluated. Undefined if no different. */
  mirrored: Step[] | undefined;
}

export type Step = Test | Gap;

/** One term of a condition, or the head of a switch: what compiles to one block with branches. */
export interface Test extends Extent {
  decision: Decision;
  /** The lines of its statement, or of the head of an `if`, a loop or a switch. */
  lines: Lines;
  /** Where the term leads when it is true, and when it is false: a later test's position in the decision, or an end. */
  onTrue: number;
  onFalse: number;
  /** Whether an odd number of `!` stand before parentheses around it. The compiler then tests its opposite. */
  isNegated: boolean;
  /** The call of the project's macro that makes it a test. Undefined when the `if` or the operator is written out. */
  call: Extent | undefined;
}

/** The ends of a decision. */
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
}

/** GCC may turn a choice round, so that the simpler arm comes last. This is what the text shows of whether it does. */
export interface Arms {
  order: "kept" | "swapped" | "unknown";
  /** Whether the condition may have a `!` that GCC drops by swapping the arms, whatever they are. */
  mayAlwaysSwap: boolean;
  /** From GCC 16, a string stays first if the other arm is a pointer of another type. */
  startsWithString: boolean;
  /** Whether they are 0 and 1, in either order, so that the condition itself serves as the value. */
  areTruthValues: boolean;
  /** By arm, the true one first: whether it holds a call for certain, or for certain holds none. */
  calls: [boolean | undefined, boolean | undefined];
}

/** Labels with no statement between them, which share one branch. */
export interface Labels extends Extent {
  line: number;
  hasDefault: boolean;
  call: Extent | undefined;
}

/** A place where there may be tests that the text does not show: the compiler's, or those of a macro from elsewhere. */
export interface Gap {
  decision: undefined;
  lines: Lines;
  /** Whether the text gives a reason to expect some, as `delete` and `assert` do. */
  expects: "no" | "perhaps" | "yes";
}
