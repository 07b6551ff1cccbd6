import { countBelow } from "../../base/lists.js";
import type { Expander } from "../macros/expand.js";
import type { Token } from "../macros/token.js";
import * as code from "../vocabulary.js";

/**
 * Expands macros only in the statements that reach one of the ascending `lines`, so only there are all decisions
 * seen. A function full of a test framework's macros takes a hundred times as long to expand whole.
 */
export function expandAround(
  tokens: readonly Token[],
  lines: readonly number[],
  expander: Expander,
): Token[] {
  const output: Token[] = [];
  let start = 0;
  for (let at = 0, open = 0; at < tokens.length; at++) {
    const { code: token, line } = tokens[at];
    if (token === code.OPEN_PAREN) open++;
    else if (token === code.CLOSE_PAREN && open > 0) open--;
    const isEnd =
      at === tokens.length - 1 || (token === code.SEMICOLON && open === 0 && tokens[at + 1].line > line);
    if (!isEnd) continue;
    if (countBelow(lines, line + 1) > countBelow(lines, tokens[start].line))
      expander.expand(tokens.slice(start, at + 1), output);
    else for (let i = start; i <= at; i++) output.push(tokens[i]);
    start = at + 1;
  }
  return output;
}
