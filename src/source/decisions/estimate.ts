// A quick look at only the lines that have tests, to see whether they hold just as many as are written.
import { LONGEST_LINE } from "./function-tokens.js";
import type { MacroTable } from "../macros/table.js";
import { TestCount } from "../macros/test-count.js";
import { type Budget, nextCode } from "../macros/token.js";
import type { SourceText } from "../store.js";
import { Lexer } from "../tokens.js";
import * as code from "../vocabulary.js";

const SPACE = 32;
/** How many lines before a test's own may belong to its statement. */
const LONGEST_LEAD = 4;

/** `lines` has the line of each test, ascending. A wrong answer costs time or keeps a branch, and never loses one. */
export function areAllWritten(
  source: SourceText,
  lines: readonly number[],
  macros: MacroTable,
  vocabulary: code.Vocabulary,
  budget: Budget,
): boolean {
  const { bytes, lineStarts } = source;
  const lexer = new Lexer(bytes, vocabulary);
  const unspent = new TestCount();
  for (let at = 0, previous = 0; at < lines.length;) {
    const line = lines[at];
    if (line < 1 || line > lineStarts.length) return false;
    const end = line < lineStarts.length ? lineStarts[line] : bytes.length;
    let first = line;
    while (first > previous + 1 && first > line - LONGEST_LEAD && !endsStatement(source, first - 1)) first--;
    if ((first > previous + 1 && unspent.count !== 0) || end - lineStarts[first - 1] > LONGEST_LINE)
      return false;
    lexer.seek(lineStarts[first - 1], first, lineStarts[first - 1]);
    for (let token = nextCode(lexer); token !== code.END && lexer.start < end; token = nextCode(lexer)) {
      unspent.add(token);
      const macro = code.isWord(token) ? macros.find(token, source, lexer.start) : undefined;
      if (macro?.isSure === false) return false;
      unspent.count += macro?.tests ?? 0;
    }
    budget.spend(lexer.end - lineStarts[first - 1]);
    for (; lines[at] === line; at++) unspent.count--;
    if (unspent.count !== 0 && endsStatement(source, line)) return false;
    previous = line;
  }
  return unspent.count === 0;
}

/** Whether a line is empty, or its last character is one that ends a statement, a label or a comment. */
function endsStatement({ bytes, lineStarts }: SourceText, line: number): boolean {
  let last = (line < lineStarts.length ? lineStarts[line] : bytes.length) - 1;
  while (last >= lineStarts[line - 1] && bytes[last] <= SPACE) last--;
  return last < lineStarts[line - 1] || ";{}/".includes(String.fromCharCode(bytes[last]));
}
