// Reads a function until its tests are accounted for: first with the project's macros, then with those of its
// libraries too, and last with the checks of a sanitizer.
import type { FunctionPlace, Lines } from "../source/c/function-tokens.js";
import type { Reader, Reading } from "../source/c/reader.js";
import { unlessUnreadable } from "../source/c/token.js";
import type { Vocabulary } from "../source/c/vocabulary.js";
import type { SourceText } from "../source/store.js";
import { GCC_11 } from "../wire/version.js";
import { compare, type Comparison, holds } from "./compare.js";
import { isCxx, type JudgedFunction, type TestBlock } from "./judged.js";
import { statementAround } from "./plain-lines.js";
import { type FunctionKind, isOneCall, readFunction, readStatements } from "./written/function.js";
import type { FunctionText } from "./written/model.js";
import { meaningOf } from "./written/words.js";

/** Where a macro has more definitions than this that may have been compiled, nothing is left out of its lines. */
const MOST_CHOICES = 4;

/** What reading takes beside the function. */
export interface ReadingTools {
  reader: Reader;
  vocabulary: Vocabulary;
  /** Whether the source at a path was compiled with a sanitizer. It may be slow to find out. */
  isSanitized: (path: string) => boolean;
}

export class FunctionReadings {
  /** The call of the macro that defines the whole function, once that is known. */
  definingCall: Reading["written"] | undefined;
  private readonly kind: FunctionKind;

  /** `codeLines` are the ascending lines of `source` that hold the function's code. */
  constructor(
    private readonly fn: JudgedFunction,
    private readonly source: SourceText,
    private readonly codeLines: readonly number[],
    private readonly tools: ReadingTools,
  ) {
    const { plan, instances } = fn.host;
    const { name } = instances[0];
    this.kind = {
      isCxx: isCxx(fn),
      isClang: plan.clang,
      testsLoopsLast: !plan.clang && (!isCxx(fn) || plan.header.version.level >= GCC_11),
      isSanitized: false,
      isExact: plan.endColumn > 0,
      isLambda: isLambda(name),
      handlesMembers: /^_Z.*(CI?[1-5]|D[012]|aS)[BEI]/.test(name),
    };
  }

  /** One comparison for each text that may be the function's. None if it cannot be read. */
  ofFunction(blocks: readonly TestBlock[]): Comparison[] {
    const { startLine, startColumn, endLine, endColumn } = this.fn.host.plan;
    const place = { startLine, startColumn, endLine, endColumn, codeLines: this.codeLines };
    return this.settle(place, blocks, (reading, kind) => {
      if (isOneCall(reading.written, kind)) this.definingCall = reading.written;
      return readFunction(reading, this.tools.vocabulary, kind);
    });
  }

  /**
   * For blocks whose lines lie in no text that was read: those of a default argument, a member's or a global's
   * initializer, or inlined code. Gives the comparisons of each statement that has some.
   */
  ofStatements(blocks: readonly TestBlock[]): Comparison[][] {
    const statements: { lines: Lines; blocks: TestBlock[] }[] = [];
    for (const block of blocks.toSorted((a, b) => a.line - b.line)) {
      const latest = statements.at(-1);
      if (latest && holds(latest.lines, block.line)) latest.blocks.push(block);
      else
        statements.push({
          lines: statementAround(this.source, block.line, latest?.lines.last ?? 0),
          blocks: [block],
        });
    }
    return statements.flatMap(({ lines, blocks: own }) => {
      const place = {
        startLine: lines.first,
        startColumn: 0,
        endLine: lines.last,
        endColumn: 0,
        codeLines: this.codeLines,
      };
      const read = (reading: Reading, kind: FunctionKind): FunctionText[] => [
        readStatements(reading, lines, this.tools.vocabulary, {
          ...kind,
          handlesMembers: kind.handlesMembers && holds(lines, this.fn.plan.startLine),
        }),
      ];
      return this.copiesOf(
        own.sort((a, b) => a.block - b.block),
        (copy) => this.settle(place, copy, read),
      );
    });
  }

  /** A statement may have been compiled into a function several times, each time with as many tests. */
  private copiesOf(
    blocks: readonly TestBlock[],
    settle: (copy: readonly TestBlock[]) => Comparison[],
  ): Comparison[][] {
    const whole = settle(blocks);
    for (let size = 1; unsettledIn(whole) > 0 && size <= Math.min(4, blocks.length / 2); size++) {
      if (blocks.length % size !== 0) continue;
      const copies = [settle(blocks.slice(0, size))];
      if (unsettledIn(copies[0]) > 0) continue;
      for (let at = size; at < blocks.length; at += size) copies.push(settle(blocks.slice(at, at + size)));
      if (copies.every((copy) => unsettledIn(copy) === 0)) return copies;
    }
    return [whole];
  }

  private settle(
    place: FunctionPlace,
    blocks: readonly TestBlock[],
    read: (reading: Reading, kind: FunctionKind) => FunctionText[],
  ): Comparison[] {
    const { fn, source, tools } = this;
    const keeps = (name: number): boolean => meaningOf(tools.vocabulary, name) !== undefined;
    const attempt = (libraries: boolean, isSanitized: boolean): Comparison[] => {
      const found: Comparison[] = [];
      for (let choice = 0, choices = 1; choice < choices; choice++) {
        const reading = tools.reader.read(source, place, { libraries, keeps, choice });
        const texts = reading && unlessUnreadable(() => read(reading, { ...this.kind, isSanitized }));
        if (!texts) continue;
        // Each definition of a macro is tried in turn, which settles the doubts that they raise.
        if (reading.choices <= MOST_CHOICES) choices = reading.choices;
        for (const text of texts) {
          for (const lines of reading.doubts)
            text.doubts.push({ lines, cause: choices > 1 ? "macro" : "text" });
          found.push(compare(fn, text, blocks, this.codeLines));
        }
      }
      return found;
    };
    const better = (known: Comparison[], other: Comparison[]): Comparison[] =>
      other.length > 0 && unsettledIn(other) <= unsettledIn(known) ? other : known;
    // With clang a sanitizer's check looks like any other test that skips a call, so a reading without them could fit by chance.
    const isSanitized = this.kind.isClang && tools.isSanitized(source.path);
    let found = attempt(false, isSanitized);
    if (unsettledIn(found) > 0) found = better(found, attempt(true, isSanitized));
    if (unsettledIn(found) > 0 && !isSanitized && tools.isSanitized(source.path))
      found = better(found, attempt(true, true));
    return found;
  }
}

function unsettledIn(comparisons: readonly Comparison[]): number {
  return Math.min(...comparisons.map(({ unsettled }) => unsettled));
}

/** Whether an assembler name is that of a lambda's body, or of the function that stands for it as a pointer. */
export function isLambda(name: string): boolean {
  return /^_Z.*(Ul.*_|\$_\d+)(cl[EI]|4_FUN|8__invoke)/.test(name);
}
