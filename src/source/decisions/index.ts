// The decisions that a C or C++ function is written with: `if`, loops, `switch`, `?:`, `&&` and `||`, and those in
// the project's macros. It takes a source and a function's place in it, and knows nothing of graphs.
import { Expander } from "../macros/expand.js";
import { MacroTable, type OwnFiles } from "../macros/table.js";
import { Budget, unlessUnreadable } from "../macros/token.js";
import type { SourceStore, SourceText } from "../store.js";
import { type Estimate, estimateLines } from "./estimate.js";
import { expandAround } from "./focus.js";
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
