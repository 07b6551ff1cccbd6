import { countBelow } from "../../base/lists.js";
import type { Expander } from "../macros/expand.js";
import type { Token } from "../macros/token.js";
import * as code from "../vocabulary.js";

/**
 * A function's tokens, cut down to what decides about the ascending `lines`. The statements that reach those lines have
 * their macros expanded. The heading stays, and so does the statement after each of them, since a block may end there
 * without a line. Of the rest only the braces are kept.
 */
export function expandAround(
  tokens: readonly Token[],
  lines: readonly number[],
  expander: Expander,
): Token[] {
  const output: Token[] = [];
  let start = 0;
  let keepsNext = true;
  for (let at = 0, open = 0; at < tokens.length; at++) {
    const { code: token, line } = tokens[at];
    if (token === code.OPEN_PAREN) open++;
    else if (token === code.CLOSE_PAREN && open > 0) open--;
    const isLast = at === tokens.length - 1;
    if (!isLast && !(token === code.SEMICOLON && open === 0 && tokens[at + 1].line > line)) continue;
    const isWanted = countBelow(lines, line + 1) > countBelow(lines, tokens[start].line);
    if (isWanted) expander.expand(tokens.slice(start, at + 1), output);
    else
      for (let i = start; i <= at; i++)
        if (keepsNext || isLast || isBrace(tokens[i].code)) output.push(tokens[i]);
    keepsNext = isWanted;
    start = at + 1;
  }
  return output;
}

function isBrace(token: number): boolean {
  return token === code.OPEN_BRACE || token === code.CLOSE_BRACE;
}
