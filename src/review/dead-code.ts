// Finds the statements that a compiler dropped as unreachable: an arm whose condition is a constant, and what follows a
// jump, an endless loop or a call that does not return. They have no counts at all, so no report shows them as missed.
//
// Having no counts is not enough to tell, since a declaration, an empty macro and much optimized code have none either.
// So the text must show the cause too.
import { countBelow } from "../base/lists.js";
import { covers } from "../coverage/exclude.js";
import { ascending } from "../coverage/merge.js";
import type { FileCoverage } from "../coverage/model.js";
import { codeFinder } from "../coverage/uncompiled.js";
import { isCFamily } from "../source/languages.js";
import type { LineRange } from "../source/markers.js";
import type { Definition } from "../source/outline.js";
import { LONGEST_LINE, withoutLiterals } from "./code-lines.js";

/** Lines that the text shows may be unreachable. */
interface Suspect {
  range: LineRange;
  /** The condition that leads to them. Without one, they follow a statement that may never end. */
  guard?: Guard;
}

interface Guard {
  range: LineRange;
  text: string;
}

/**
 * A line whose statement, perhaps after a condition, often compiles to nothing though it is reached, as an empty macro
 * does.
 */
const MAY_BE_EMPTY =
  /(?:^|\))\s*(?:(?:assert|static|const|constexpr|__builtin_unreachable)\b|\(\s*void\s*\)|[A-Z][A-Z\d_]*\s*\(.*\)\s*;\s*$)/;
/** A jump after another, as in `abort(); return 0;`, is there to quiet a warning. */
const JUMP = /^\s*(?:break|continue|goto|return|abort|exit|stop)\b/i;
/** A term of a condition that may be a constant: one name alone, or no name but those in capitals. */
const CONSTANT_TERM = /^[\s(!]*(?:(?:not |\.not\.)?[\w:. ]+[\s)]*|(?:[^a-z]|\bsizeof \([^()]*\))*)$/;

/**
 * Gives a search for the dead lines of a function that was compiled. `lines` are those of its source, as `codeLines`
 * gives them.
 */
export function deadCodeFinder(file: FileCoverage, lines: readonly string[]): (fn: Definition) => number[] {
  const hasCode = codeFinder(file);
  const tests = ascending(file.branches.map(({ line }) => line));
  /** Whether the compiler knew the condition's value, and so made no test of it. */
  const isSettled = ({ range: [first, last], text }: Guard): boolean =>
    !hasCode(first, last) ||
    (!(tests[countBelow(tests, first)] <= last) &&
      text.split(/&&|\|\||\.and\.|\.or\./i).some((term) => CONSTANT_TERM.test(term.slice(0, LONGEST_LINE))));
  return (fn) => {
    const absent = fn.statements.flatMap(({ line }) =>
      hasCode(line, line) || MAY_BE_EMPTY.test(lines[line - 1].slice(0, LONGEST_LINE)) ? [] : line,
    );
    if (absent.length === 0) return [];
    const suspects = (isCFamily(file.path) ? suspectsInC : suspectsByLine)(lines, fn);
    const dropped = suspects.filter(
      ({ range }) => absent[countBelow(absent, range[0])] <= range[1] && !hasCode(...range),
    );
    const inDeadArm = covers(
      dropped.flatMap(({ range, guard }) => (guard && isSettled(guard) ? [guard.range, range] : [])),
    );
    const followsJump = covers(dropped.flatMap(({ range, guard }) => (guard ? [] : [range])));
    return absent.filter((line) => inDeadArm(line) || (followsJump(line) && !JUMP.test(lines[line - 1])));
  };
}

const C_TOKEN = /\w+|::|&&|\|\||\S/g;
const HAS_CONDITION = new Set(["if", "while", "for", "switch"]);
const JUMPS = new Set(["return", "goto", "break", "continue", "throw", "co_return"]);
/** The names that functions which do not return usually have. */
const MAY_NOT_RETURN = /abort|exit|longjmp|die|fatal|panic|fail|throw|unreachable|^v?errx?$/i;
const ENDLESS_LOOP = /^(?:while \( (?:1|true) \)|for \( ; ; \))/;

/** The arms of each `if`, loop, `switch` and `try`, and the rest of a block after each statement that may never end. */
function suspectsInC(lines: readonly string[], fn: Definition): Suspect[] {
  const { words, lineOf } = tokensOf(lines, fn);
  const { closers, statementEnds, blockEnds, nextJumps } = endsIn(words);
  const isCall = (i: number): boolean => words[i + 1] === "(" && words[closers[i + 1] + 1] === ";";
  /** Where the two arms of an `if` start. The second is undefined without an `else`. */
  const armsOf = (i: number): [number, number | undefined] => {
    const end = statementEnds[closers[i + 1] + 1];
    return [closers[i + 1] + 1, words[i] === "if" && words[end + 1] === "else" ? end + 2 : undefined];
  };
  const mayNeverEnd = (i: number): boolean =>
    words[i] === "if"
      ? armsOf(i).every((arm) => arm !== undefined && nextJumps[arm] <= statementEnds[arm])
      : JUMPS.has(words[i]) ||
        (isCall(i) ? MAY_NOT_RETURN.test(words[i]) : ENDLESS_LOOP.test(words.slice(i, i + 5).join(" ")));

  const suspects: Suspect[] = [];
  const add = (first: number, last: number, guard?: Guard): void => {
    // The braces of an arm share their lines with the code around it.
    if (words[first] === "{" && closers[first] === last) [first, last] = [first + 1, last - 1];
    if (first <= last) suspects.push({ range: [lineOf[first], lineOf[last]], guard });
  };
  /** The `switch` statements around a token, innermost last. */
  const switches: { guard: Guard; end: number }[] = [];
  words.forEach((word, i) => {
    while (switches.length > 0 && switches.at(-1)!.end < i) switches.pop();
    if (/^[;{}:]$/.test(words[i - 1]) && mayNeverEnd(i))
      add(statementEnds[i] + 1, blockEnds[statementEnds[i] + 1]);
    if (word === ":" && switches.length > 0) add(i + 1, blockEnds[i + 1], switches.at(-1)!.guard);
    // The `while` that ends a `do` looks like a call, and has no arm.
    if (!(HAS_CONDITION.has(word) || word === "catch") || words[i + 1] !== "(" || isCall(i)) return;
    const text = words.slice(i + 2, Math.min(closers[i + 1], i + LONGEST_LINE)).join(" ");
    const guard: Guard = { range: [lineOf[i], lineOf[closers[i + 1]]], text };
    for (const arm of armsOf(i)) if (arm !== undefined) add(arm, statementEnds[arm], guard);
    if (word === "switch") switches.push({ guard, end: statementEnds[i] });
  });
  return suspects;
}

/** The tokens of a function, without its literals and directives, and the line of each. */
function tokensOf(
  lines: readonly string[],
  { firstLine, endLine }: Definition,
): { words: string[]; lineOf: number[] } {
  const [words, lineOf]: [string[], number[]] = [[], []];
  for (let line = firstLine; line <= endLine; line++) {
    if (/^\s*#/.test(lines[line - 1])) continue;
    // `if constexpr (…)` and `std::abort()` then read as their plain forms do.
    for (const word of withoutLiterals(lines[line - 1])
      .replace(/\bconstexpr\b|\bstd::/g, "")
      .match(C_TOKEN) ?? []) {
      words.push(word);
      lineOf.push(line);
    }
  }
  return { words, lineOf };
}

/**
 * By the position of a token: the bracket that closes it; the last token of the statement that starts with it; the last
 * token before its block ends or a label comes; and the next jump. One pass from the end finds them all, at any depth
 * of nesting.
 */
function endsIn(
  words: readonly string[],
): Record<"closers" | "statementEnds" | "blockEnds" | "nextJumps", number[]> {
  const last = words.length - 1;
  const [closers, semicolons, statementEnds, blockEnds, nextJumps] = [0, 1, 2, 3, 4].map(() =>
    new Array<number>(words.length + 2).fill(last),
  );
  const open: number[] = [];
  for (let i = last; i >= 0; i--) {
    const word = words[i];
    if (/^[)\]}]$/.test(word)) open.push(i);
    closers[i] = /^[([{]$/.test(word) ? (open.pop() ?? last) : i;
    const next = closers[i] + 1;
    const isLabel = word === "case" || (words[i + 1] === ":" && /^[;{}]$/.test(words[i - 1]));
    nextJumps[i] = JUMPS.has(word) ? i : nextJumps[i + 1];
    semicolons[i] = word === ";" ? i : word === "}" ? i - 1 : semicolons[next];
    blockEnds[i] = word === "}" || isLabel ? i - 1 : blockEnds[next];
    if (HAS_CONDITION.has(word) && words[next] === "(") {
      const armEnd = statementEnds[closers[next] + 1];
      statementEnds[i] = word === "if" && words[armEnd + 1] === "else" ? statementEnds[armEnd + 2] : armEnd;
    } else statementEnds[i] = word === "{" ? closers[i] : semicolons[i];
  }
  return { closers, statementEnds, blockEnds, nextJumps };
}

const OPENS_ARM = /^\s*(?:\w+\s*:\s*)?(?:els(?:e\s*)?)?if\b(.*)\bthen\s*$/i;
const ONE_LINE_IF = /^\s*if\s*(\(.*?\))\s*[a-z]/i;
const LEAVES = /^\s*(?:return|(?:error\s+)?stop|cycle|go\s*to\s+\w+\s*;?\s*$)\b/i;
const ENDS_ARM = /^\s*(?:end|els|case|when|exception|contains|entry|\d|<<)/i;

/** `suspectsInC` for Fortran and Ada. An arm is taken only as far as its first line that ends or parts a block. */
function suspectsByLine(lines: readonly string[], { firstLine, endLine }: Definition): Suspect[] {
  const suspects: Suspect[] = [];
  let armEnd = endLine;
  for (let line = endLine; line >= firstLine; line--) {
    const code = lines[line - 1].slice(0, LONGEST_LINE).replace(/\s+/g, " ");
    const guardOf = (text: string): Guard => ({ range: [line, line], text });
    const [opened, single] = [OPENS_ARM.exec(code), ONE_LINE_IF.exec(code)];
    if (opened) suspects.push({ range: [line + 1, armEnd], guard: guardOf(opened[1]) });
    else if (single) suspects.push({ range: [line, line], guard: guardOf(single[1]) });
    else if (LEAVES.test(code)) suspects.push({ range: [line + 1, armEnd] });
    if (ENDS_ARM.test(code)) armEnd = line - 1;
  }
  return suspects;
}
