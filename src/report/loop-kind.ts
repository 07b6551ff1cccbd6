// Tells from the text around a condition whether it is a loop's.
import { CLOSE_PAREN, COLON, LOWER_E, OPEN_PAREN, SEMICOLON, SPACE } from "../base/ascii.js";
import type { Extent, ShownSource } from "./shown-source.js";

/** How many bytes before a condition are read, to see whether it is a loop's. */
const CONTEXT = 120;

/**
 * The kind of loop whose whole condition this is, if any. A `while` with no body is taken for the end of a `do`,
 * as what is said of the one holds for the other too.
 */
export function loopOf({ bytes }: ShownSource, { start, end }: Extent): "while" | "do" | "range" | undefined {
  if (bytes[start] === COLON && bytes[start + 1] !== COLON) return "range";
  const before = passParentheses(bytes, start - 1, -1);
  const opener = bytes[before.at];
  // A quick test before any text is decoded: a loop's condition follows a `;`, or the last letter of `while (`.
  if (opener !== SEMICOLON && (before.depth === 0 || opener !== LOWER_E)) return undefined;
  const after = passParentheses(bytes, end, 1);
  if (after.depth !== before.depth) return undefined;
  const isLast = bytes[after.at] === SEMICOLON;
  const lead = bytes.toString("latin1", Math.max(0, before.at - CONTEXT), before.at + 1);
  // Only the condition of a `for` stands between two semicolons, as another term has an operator beside it.
  if (opener === SEMICOLON) return isLast && !/\/\/.*$/.test(lead) ? "while" : undefined;
  return /\bwhile$/.test(lead) ? (isLast ? "do" : "while") : undefined;
}

/** Goes outward from a condition, over white space and the parentheses around it, which it counts. */
function passParentheses(bytes: Buffer, at: number, step: 1 | -1): { at: number; depth: number } {
  let depth = 0;
  for (; ; at += step) {
    if (bytes[at] === (step > 0 ? CLOSE_PAREN : OPEN_PAREN)) depth++;
    else if (!(bytes[at] <= SPACE)) return { at, depth };
  }
}
