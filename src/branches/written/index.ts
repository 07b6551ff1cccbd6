// The decisions that a C or C++ function is written with: `if`, loops, `switch`, `?:`, `&&` and `||`, and those in
// the project's macros. It takes a source and a function's place in it, and knows nothing of graphs.
import { countBelow } from "../../base/lists.js";
import { Expander } from "../../source/macros/expand.js";
import { MacroTable, type OwnFiles } from "../../source/macros/table.js";
import { Budget, type Token, unlessUnreadable } from "../../source/macros/token.js";
import type { SourceStore, SourceText } from "../../source/store.js";
import * as code from "../../source/vocabulary.js";
import { type Estimate, estimateLines } from "./estimate.js";
import { type FunctionPlace, functionTokens } from "./function-tokens.js";
import { type FunctionKind, readFunction } from "./function.js";
import type { FunctionText } from "./model.js";

/** The steps that reading one function may take: so many for each of its tokens, and these more. */
const STEPS_PER_TOKEN = 2000;
const FREE_STEPS = 200_000;

export class DecisionReader {
  private table: MacroTable | undefined;

  /** `ownFiles` is called once, when the first macro is needed. */
  constructor(
    private readonly store: SourceStore,
    private readonly ownFiles: () => OwnFiles,
  ) {}

  private get macros(): MacroTable {
    return (this.table ??= new MacroTable(this.store, this.ownFiles()));
  }

  /** Looks at the ascending lines of a function's tests. It is much quicker than `read`. */
  estimate(source: SourceText, testLines: readonly number[]): Estimate {
    return estimateLines(source, testLines, () => this.macros, this.store.vocabulary);
  }

  /**
   * Undefined where the text is not that of one whole function, or would take too long to read. With `only`, the
   * result is complete on those ascending lines alone.
   */
  read(
    source: SourceText,
    place: FunctionPlace,
    kind: FunctionKind,
    only?: readonly number[],
  ): FunctionText | undefined {
    const { vocabulary } = this.store;
    const attempt = (keepsArmsWithoutCode: boolean): FunctionText => {
      const written = functionTokens(source, place, vocabulary, keepsArmsWithoutCode);
      const budget = new Budget(FREE_STEPS + STEPS_PER_TOKEN * written.length);
      const expander = new Expander(this.macros, vocabulary, source, budget);
      const tokens = only ? expandAround(written, only, expander) : expander.expand(written, []);
      return readFunction(tokens, written, vocabulary, kind);
    };
    return unlessUnreadable(() => attempt(false)) ?? unlessUnreadable(() => attempt(true));
  }
}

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
