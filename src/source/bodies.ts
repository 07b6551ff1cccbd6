// Whether a text has its functions where LLVM's coverage map says. The map gives no place for a function's name, but
// the exact start and end of its body.
import { CLOSE_BRACE, OPEN_BRACE, SPACE } from "../base/ascii.js";
import { isCFamily } from "./languages.js";
import type { SourceText } from "./store.js";

/** Columns count bytes from 1, and the end is exclusive. */
interface Body {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

/** The byte at a place, or -1 where the line is shorter. */
function byteAt({ bytes, lineStarts }: SourceText, line: number, column: number): number {
  // clang counts a byte-order mark among the columns of the first line.
  const at = (line === 1 ? 0 : lineStarts[line - 1]) + column - 1;
  return column > 0 && at < (lineStarts[line] ?? bytes.length) ? bytes[at] : -1;
}

/** How many of the bodies have their braces in the text: evidence for choosing among files of one name. */
export function bodiesInPlace(source: SourceText, bodies: readonly Body[]): number {
  // In Rust a function's region starts at its heading, so there is no brace to look for.
  const isInPlace = isCFamily(source.path)
    ? (body: Body): boolean =>
        byteAt(source, body.line, body.column) === OPEN_BRACE &&
        byteAt(source, body.endLine, body.endColumn - 1) === CLOSE_BRACE
    : (body: Body): boolean => mayBeInPlace(source, body);
  return bodies.filter(isInPlace).length;
}

/**
 * A weaker test than that of the braces, since a body may also be an initializer, or start or end with a macro. But it
 * never starts or ends with white space.
 */
export function mayBeInPlace(source: SourceText, { line, column, endLine, endColumn }: Body): boolean {
  const isEmpty = line === endLine && column === endColumn;
  return byteAt(source, line, column) > SPACE && (isEmpty || byteAt(source, endLine, endColumn - 1) > SPACE);
}
