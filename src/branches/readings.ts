// Reads a function until its tests are accounted for: first with the project's macros, then with those of its
// libraries too, and last with the checks of a sanitizer.
import { countBelow } from "../base/lists.js";
import { isDefinedByMacro } from "../measure/function-plans.js";
import type { FunctionPlace, Lines } from "../source/c/function-tokens.js";
import type { Reader, Reading } from "../source/c/reader.js";
import { Budget, unlessUnreadable } from "../source/c/token.js";
import type { Vocabulary } from "../source/c/vocabulary.js";
import type { SourceText } from "../source/store.js";
import { GCC_11 } from "../wire/version.js";
import { AddedTests } from "./added.js";
import { compare, type Comparison, holds } from "./compare.js";
import { isCxx, type JudgedFunction, type TestBlock } from "./judged.js";
import type { OwnMacros } from "./own-macros.js";
import { statementAround } from "./plain-lines.js";
import { Routes } from "./routes.js";
import { type FunctionKind, isOneCall, readFunction, readStatements } from "./written/function.js";
import type { FunctionText } from "./written/model.js";
import { meaningOf } from "./written/words.js";

/** Where a macro has more definitions than this that may have been compiled, nothing is left out of its lines. */
const MOST_CHOICES = 4;
/** The work that a look at the shape of one block may take. */
const WORK_PER_BLOCK = 1000;

/** What the readings of all functions share. */
export interface ReadingTools {
  reader: Reader;
  vocabulary: Vocabulary;
  ownMacros: OwnMacros;
  sanitizers: {
    /** Whether the source at a path was compiled with one. It may be slow to find out. */
    areIn(path: string): boolean;
    /** Whether the build seems to use one, which is quick to find out. */
    areLikely(): boolean;
    /** Whether the source's object has a symbol of that name. */
    isFunction(path: string, name: string): boolean;
  };
}

type Parse = (reading: Reading, kind: FunctionKind) => FunctionText[];

export class FunctionReadings {
  /** The call of the macro that defines the whole function, once that is known. */
  definingCall: Reading["written"] | undefined;
  private readonly kind: FunctionKind;
  /** The assertions for which a library's definition has been found. */
  private readonly defined = new Set<number>();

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
      isFunction: (word) => tools.sanitizers.isFunction(source.path, tools.vocabulary.textOf(word)),
      isFromLibrary: (word, { header }) => !header || this.defined.has(word) || source.holds(header),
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
    const lines = blocks.map(({ line }) => line).sort((a, b) => a - b);
    return this.statementsAt(lines, blocks).flatMap(({ place, read, own }) =>
      this.copiesOf(own, (copy) => this.settle(place, copy, read)),
    );
  }

  /**
   * Most statements account for their tests by themselves, which spares reading all of a long function. Undefined unless
   * all those at the ascending `lines` do, with no surprise.
   */
  ofStatementsAlone(lines: readonly number[], blocks: readonly TestBlock[]): Comparison[][] | undefined {
    const found: Comparison[][] = [];
    for (const { place, read, own } of this.statementsAt(lines, blocks)) {
      if (this.holdsOnlyOwnTests({ first: place.startLine, last: place.endLine }, own)) continue;
      // The statement would be the call of the macro, and hold all the functions that that defines.
      if (isDefinedByMacro(this.fn.host.plan)) return undefined;
      const alternatives = this.attempt(place, own, read, false, this.expectsChecks());
      // A surprising match may mean that the lines are only part of a statement. That does no harm if they start an `if`
      // and nothing is left out of them.
      const isStart = opensIf(this.source, place.startLine);
      const accounts = ({ unsettled, groups, verdicts }: Comparison): boolean =>
        unsettled === 0 &&
        (!groups.some(({ match }) => match?.isSurprising) ||
          (isStart && ![...verdicts.values()].some(Boolean)));
      if (!alternatives.some(accounts)) return undefined;
      found.push(alternatives);
    }
    return found;
  }

  /** Whether the handlers on some ascending lines are all in the project's own macros, so that GCC's graph alone shows them. */
  areOwnMacros(lines: readonly number[]): boolean {
    const explains = ({ place }: { place: FunctionPlace }): boolean =>
      this.tools.ownMacros.explainHandlers(this.source, { first: place.startLine, last: place.endLine });
    return !this.kind.isClang && this.statementsAt(lines, []).every(explains);
  }

  /** Whether the project's own macros explain the tests of some lines, and no block there looks like an added one. */
  private holdsOnlyOwnTests(lines: Lines, blocks: readonly TestBlock[]): boolean {
    const { fn, source, tools } = this;
    if (!tools.ownMacros.explainTests(source, lines, this.kind.isCxx)) return false;
    const routes = new Routes(fn.graph, fn.exceptions?.reached, new Budget(WORK_PER_BLOCK * blocks.length));
    const added = new AddedTests(fn, { isFragment: true, scattered: [], handlers: [], doubts: [] }, routes);
    const looksAdded = (_: TestBlock, at: number): boolean => added.looksAdded(blocks, at);
    if (unlessUnreadable(() => blocks.some(looksAdded)) !== false) return false;
    return !(blocks.some(({ block }) => added.isCheck(block)) && tools.sanitizers.areLikely());
  }

  /** The statements at some ascending lines, each with the way to read it and the blocks that lie on it. */
  private statementsAt(
    lines: readonly number[],
    blocks: readonly TestBlock[],
  ): { place: FunctionPlace; read: Parse; own: TestBlock[] }[] {
    const ranges: Lines[] = [];
    for (const line of lines)
      if (line > (ranges.at(-1)?.last ?? 0))
        ranges.push(statementAround(this.source, line, ranges.at(-1)?.last ?? 0));
    const statements = ranges.map((range) => ({
      place: {
        startLine: range.first,
        startColumn: 0,
        endLine: range.last,
        endColumn: 0,
        codeLines: this.codeLines,
      },
      read: (reading: Reading, kind: FunctionKind): FunctionText[] => {
        const handlesMembers = kind.handlesMembers && holds(range, this.fn.plan.startLine);
        return [readStatements(reading, range, this.tools.vocabulary, { ...kind, handlesMembers })];
      },
      own: [] as TestBlock[],
    }));
    const starts = ranges.map(({ first }) => first);
    for (const block of blocks) {
      const position = countBelow(starts, block.line + 1) - 1;
      if (position >= 0 && holds(ranges[position], block.line)) statements[position].own.push(block);
    }
    return statements;
  }

  /**
   * A statement may have been compiled into a function several times, as a default argument is. If its blocks do not match
   * as one copy, this tries them as equal copies of up to four blocks each.
   */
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

  /** A reading without a sanitizer's checks could fit by chance, above all with clang, where they look like any other test. */
  private expectsChecks(): boolean {
    const { sanitizers } = this.tools;
    return (this.kind.isClang || sanitizers.areLikely()) && sanitizers.areIn(this.source.path);
  }

  /** Reads some text again with more knowledge, for as long as blocks are left in doubt, and gives the best result. */
  private settle(place: FunctionPlace, blocks: readonly TestBlock[], read: Parse): Comparison[] {
    const isSanitized = (): boolean => this.tools.sanitizers.areIn(this.source.path);
    const better = (known: Comparison[], other: Comparison[]): Comparison[] =>
      other.length > 0 && unsettledIn(other) <= unsettledIn(known) ? other : known;
    const hasChecks = this.expectsChecks();
    let found = this.attempt(place, blocks, read, false, hasChecks);
    if (unsettledIn(found) > 0) found = better(found, this.attempt(place, blocks, read, true, hasChecks));
    if (unsettledIn(found) > 0 && !hasChecks && isSanitized())
      found = better(found, this.attempt(place, blocks, read, true, true));
    return found;
  }

  /** One reading, with or without the libraries' macros and a sanitizer's checks. */
  private attempt(
    place: FunctionPlace,
    blocks: readonly TestBlock[],
    read: Parse,
    libraries: boolean,
    isSanitized: boolean,
  ): Comparison[] {
    const { reader, vocabulary } = this.tools;
    // An assertion is kept as a call and not expanded. The reader asks this only about the macros that a library defines.
    const keeps = (name: number): boolean => {
      if (meaningOf(vocabulary, name)) this.defined.add(name);
      return this.defined.has(name);
    };
    const keepsHeading = place.endColumn > 0 && !this.kind.handlesMembers && !this.kind.isLambda;
    const found: Comparison[] = [];
    for (let choice = 0, choices = 1; choice < choices; choice++) {
      const reading = reader.read(this.source, place, { libraries, keeps, keepsHeading, choice });
      const texts = reading && unlessUnreadable(() => read(reading, { ...this.kind, isSanitized }));
      if (!texts) continue;
      // Each definition of a macro is tried in turn, which settles the doubts that they raise.
      if (reading.choices <= MOST_CHOICES) choices = reading.choices;
      for (const text of texts) {
        for (const lines of reading.doubts)
          text.doubts.push({ lines, cause: choices > 1 ? "choice" : "text" });
        found.push(compare(this.fn, text, blocks, this.codeLines));
      }
    }
    return found;
  }
}

function opensIf({ bytes, lineStarts }: SourceText, line: number): boolean {
  return /^[\s}]*(else\s+)?if\s*\(/.test(
    bytes.toString("latin1", lineStarts[line - 1], lineStarts[line - 1] + 100),
  );
}

function unsettledIn(comparisons: readonly Comparison[]): number {
  return Math.min(...comparisons.map(({ unsettled }) => unsettled));
}

/** Whether an assembler name is that of a lambda's body, or of the function that stands for it as a pointer. */
export function isLambda(name: string): boolean {
  return /^_Z.*(Ul.*_|\$_\d+)(cl[EI]|4_FUN|8__invoke)/.test(name);
}
