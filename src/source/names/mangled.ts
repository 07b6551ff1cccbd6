// The one scanner of mangled C++ names: just enough of the Itanium ABI's grammar to pass over their parts.
import { LOWER_A, LOWER_Z, NINE, ZERO } from "../../base/ascii.js";

function isDigitAt(name: string, at: number): boolean {
  const code = name.charCodeAt(at);
  return code >= ZERO && code <= NINE;
}

function isLowerAt(name: string, at: number): boolean {
  const code = name.charCodeAt(at);
  return code >= LOWER_A && code <= LOWER_Z;
}

/**
 * Whether the code of an operator starts here. Those have two letters, the first in lower case. But "r" before "V", "K"
 * or a digit is the `restrict` qualifier.
 */
export function isOperatorAt(name: string, at: number): boolean {
  return isLowerAt(name, at) && (name[at] !== "r" || !"VK0123456789".includes(name[at + 1]));
}

/** The position after the next `character`, or past the end. */
function after(name: string, character: string, from: number): number {
  return name.indexOf(character, from) + 1 || name.length + 1;
}

/**
 * The position after one token: an identifier with its length, as in `3foo`, or a code with its number, as in `S1_`.
 */
export function skipToken(name: string, at: number): number {
  if (isDigitAt(name, at)) {
    let length = 0;
    while (isDigitAt(name, at) && length < name.length) length = 10 * length + name.charCodeAt(at++) - ZERO;
    return at + length;
  }
  switch (name[at]) {
    case "S":
    case "T":
      return isLowerAt(name, at + 1) ? at + 2 : after(name, "_", at);
    case "A":
      return isDigitAt(name, at + 1) ? after(name, "_", at) : at + 1;
    case "U":
      return name[at + 1] === "t" ? after(name, "_", at) : at + 1;
    case "D":
      return name[at + 1] === "v" ? after(name, "_", at) : at + 2;
    // A constructor's variant; and after a local name, its number among others of that name.
    case "C":
    case "_":
      return isDigitAt(name, at + 1) ? at + 2 : at + 1;
    default:
      return at + 1;
  }
}

/** Hears where a lambda's name starts, and where it ends. */
type LambdaListener = (at: number, edge: "start" | "end") => void;

/** Tells of each lambda in a name, in the order of the positions. */
export function findLambdas(name: string, onLambda: LambdaListener): void {
  for (let at = 2; at < name.length;) at = skipGroup(name, at, onLambda);
}

/** Passes over a group that `E` closes, with all nested in it; or over one token, where no group opens. */
export function skipGroup(name: string, start: number, onLambda?: LambdaListener): number {
  // The groups that are open, by their first letter: I and J are template arguments, N a nested name, F a function
  // type, Z a local name, X an expression, L a literal, U a lambda, and _ a whole mangled name within this one.
  const outer: string[] = [];
  let within = "";
  let at = start;
  do {
    const first = name[at];
    const opened = groupOpenedAt(name, at, within);
    if (opened !== "") {
      if (opened === "U") onLambda?.(at, "start");
      outer.push(within);
      within = opened;
      at += opened === "_" ? 3 : opened === first && first !== "U" ? 1 : 2;
    } else if (first === "E") {
      at = within === "U" ? after(name, "_", at) : at + 1;
      if (within === "U") onLambda?.(at, "end");
      within = outer.pop() ?? "";
      if (within === "L") at = endOfLiteral(name, at);
    } else if (within === "X" && isLowerAt(name, at)) {
      const isParameter = first === "f" && (name[at + 1] === "p" || name[at + 1] === "L");
      at = isParameter ? after(name, "_", at) : at + 2;
    } else if (within === "N" && isOperatorAt(name, at)) {
      // The capital in an operator such as "aS" starts nothing.
      at += 2;
    } else if (within === "L" && first !== "P" && first !== "K" && !name.startsWith("St", at)) {
      at = endOfLiteral(name, skipToken(name, at));
    } else at = skipToken(name, at);
  } while (within !== "" && at < name.length);
  return at;
}

/**
 * The kind of group that opens at a position, by the letters of `skipGroup`, or "" for none. `within` is the kind
 * around it.
 */
function groupOpenedAt(name: string, at: number, within: string): string {
  const first = name[at];
  switch (first) {
    case "I":
    case "J":
    case "N":
    case "F":
    case "Z":
    case "X":
      return first;
    case "L":
      // Within a name, it only marks internal linkage. Before "_Z" it holds a whole mangled name, which is no literal.
      if (name[at + 1] === "_") return "_";
      return within === "N" || within === "Z" || within === "_" ? "" : first;
    case "U":
      return name[at + 1] === "l" ? first : "";
    case "D":
      return "tTO".includes(name[at + 1]) ? "X" : "";
    default:
      return within === "X" && ["cl", "il", "tl", "sP"].includes(name.slice(at, at + 2)) ? "X" : "";
  }
}

/** After a literal's type comes its value, whose digits are no length. Gives the position of the closing `E`. */
function endOfLiteral(name: string, at: number): number {
  return name[at] === "I" ? at : after(name, "E", at) - 1;
}
