// The reader of C and C++: gives the tokens of a function as the compiler saw them, and says where it is not sure.
//
//   lexer ─► directives ─► scope (the macros and the arms of `#if` that a source sees) ─► function-tokens ─► expand
import { cached, countBelow } from "../../base/lists.js";
import type { SourceStore, SourceText } from "../store.js";
import type { Arm } from "./directives.js";
import { expand, type MacroSource } from "./expand.js";
import { type FunctionPlace, functionTokens, type Lines } from "./function-tokens.js";
import { Headers } from "./headers.js";
import type { Truth } from "./if-value.js";
import { MAX_NESTING } from "./limits.js";
import { isSameMacro, type Macro } from "./macro.js";
import { Scope, type ScopeKind } from "./scope.js";
import { type Token, unlessUnreadable } from "./token.js";
import type { Unit } from "./unit.js";
import * as code from "./vocabulary.js";
import { WORD } from "./vocabulary.js";

export interface ReadOptions {
  /** True to expand the macros of libraries too. Their headers are read only then, or to settle a doubt. */
  libraries?: boolean;
  /** Whether a library's macro is to stay as it is written. */
  keeps?: (name: number) => boolean;
  /**
   * True where the place is exactly one function, with no code before its body. A macro that makes only its heading
   * then stays.
   */
  keepsHeading?: boolean;
  /** Which definition to take where several may have been compiled. The first is the likeliest. */
  choice?: number;
}

export interface Reading {
  /** The tokens before macros are expanded. */
  written: readonly Token[];
  tokens: readonly Token[];
  /** The lines whose tests may not be those that were compiled. They are in no order, and may overlap. */
  doubts: Lines[];
  /** How many values of `choice` give different readings. */
  choices: number;
}

/** What is kept of the source that is being worked on. */
interface Current {
  path: string;
  unit: Unit;
  scopes: Map<ScopeKind, Scope>;
  /** The answers of `tokensReachedBy`. */
  reached: Map<number, ReadonlySet<number> | undefined>;
}

/** Beyond so many bytes, the headers are forgotten before the next source. No answer depends on which are kept. */
const KEPT_HEADER_BYTES = 16 * 2 ** 20;

/**
 * Only the latest source is kept, with the headers of those before it. So read the functions of one source together.
 */
export class Reader {
  private headers: Headers;
  private current: Current | undefined = undefined;

  /** `unitOf` tells how the source at a path was compiled. */
  constructor(
    private readonly store: SourceStore,
    private readonly unitOf: (path: string) => Unit,
  ) {
    this.headers = new Headers(store);
  }

  /** Undefined where the place is not in the source, and past one of the limits. */
  read(source: SourceText, place: FunctionPlace, options: ReadOptions = {}): Reading | undefined {
    if (options.libraries) return this.readIn("thorough", source, place, options);
    const reading = this.readIn("quick", source, place, options);
    return reading && reading.choices > 1 && this.workOn(source).unit.knowsFlags
      ? this.readIn("thorough", source, place, options)
      : reading;
  }

  private readIn(
    kind: ScopeKind,
    source: SourceText,
    place: FunctionPlace,
    options: ReadOptions,
  ): Reading | undefined {
    return unlessUnreadable(() => {
      const { vocabulary } = this.store;
      const scope = this.scopeOf(source, kind);
      const { tokens: written, doubts } = functionTokens(source, place, scope, vocabulary);
      // Where the flags are known, only a library's header can decide between definitions, so no guess is made before
      // those are read.
      const mayGuess = kind === "thorough" || !this.workOn(source).unit.knowsFlags;
      const likely = mayGuess ? () => this.scopeOf(source, "likely") : undefined;
      const macros = new MacroChooser(source, scope, likely, options, doubts);
      if (
        options.keepsHeading &&
        written.length > 0 &&
        scope.mayBeMacro(written[0].code) &&
        isCallAndBlock(written)
      )
        macros.kept = written[0];
      const tokens = expand(written, source.bytes, macros, vocabulary);
      return { written, tokens, doubts, choices: macros.choices };
    });
  }

  /**
   * The codes of the tokens in each definition that a source sees of a project's macro, and in those of the macros that
   * they name, up to a limit. Undefined for a name that is no such macro. No `#if` is asked, so it is quicker than
   * reading.
   */
  tokensReachedBy(source: SourceText, name: number): ReadonlySet<number> | undefined {
    const scope = this.scopeOf(source, "quick");
    if (!scope.mayBeMacro(name)) return undefined;
    return cached(this.workOn(source).reached, name, () => {
      if (scope.definitionsOf(name).length === 0) return undefined;
      const reached = new Set<number>();
      const names = new Set([name]);
      // A set's iterator also reaches what is added on the way.
      for (const each of names)
        for (const { body } of scope.definitionsOf(each))
          for (const { code: token } of body) {
            reached.add(token);
            if (names.size < MAX_NESTING && scope.definitionsOf(token).length > 0) names.add(token);
          }
      return reached;
    });
  }

  /** Whether an arm is the one of its `#if` that was taken. It is unknown unless the build's flags are known. */
  isTaken(source: SourceText, arm: Arm): Truth {
    return this.workOn(source).unit.knowsFlags ? this.scopeOf(source, "thorough").isTaken(arm) : undefined;
  }

  private scopeOf(source: SourceText, kind: ScopeKind): Scope {
    const { unit, scopes } = this.workOn(source);
    let scope = scopes.get(kind);
    if (!scope) scopes.set(kind, (scope = new Scope(source, unit, this.headers, kind)));
    return scope;
  }

  private workOn({ path }: SourceText): Current {
    if (this.current?.path === path) return this.current;
    if (this.headers.size > KEPT_HEADER_BYTES) this.headers = new Headers(this.store);
    return (this.current = { path, unit: this.unitOf(path), scopes: new Map(), reached: new Map() });
  }
}

/** The tokens that make a test, or may make the name of a macro that holds one. */
const TESTS = new Set([
  ...[WORD.if, WORD.for, WORD.while, WORD.switch, WORD.catch, WORD.and, WORD.or],
  ...[code.QUESTION, code.AND_AND, code.OR_OR, code.PASTE],
]);

/** Decides how to read each macro of one function, and notes the doubts that are left. */
class MacroChooser implements MacroSource {
  choices = 1;
  /** A name that is to stay as it is written. */
  kept: Token | undefined = undefined;
  private tests: Map<Macro, number> | undefined = undefined;

  /** Without a `likely` scope it gives up at the first doubt: it expands nothing more, and `choices` is above 1. */
  constructor(
    private readonly source: SourceText,
    private readonly scope: Scope,
    private readonly likely: (() => Scope) | undefined,
    private readonly options: ReadOptions,
    private readonly doubts: Lines[],
  ) {}

  mayBeMacro(name: number): boolean {
    return this.scope.mayBeMacro(name) && (this.likely !== undefined || this.choices === 1);
  }

  macroFor(name: Token, ahead: (distance: number) => Token | undefined): Macro | undefined {
    const { macros, isSure } = this.scope.meaningAt(name.code, name.start);
    if (macros.length === 0 || name === this.kept) return undefined;
    const { libraries, keeps } = this.options;
    const isOnly = macros.length === 1 && (isSure || isAlwaysMacro(macros[0]));
    // Libraries define keywords such as `static_assert` for the sake of old compilers.
    const staysIfLibrarys = !libraries || code.isKnownWord(name.code) || keeps?.(name.code) === true;
    if (staysIfLibrarys && macros.every(({ isLibrary }) => isLibrary)) return undefined;
    const macro = isOnly ? macros[0] : this.chooseAmong(macros, name, ahead);
    return macro?.isLibrary && staysIfLibrarys ? undefined : macro;
  }

  /**
   * Chooses where it is not known which of several definitions was compiled, or whether any was. If none holds a test,
   * the choice cannot matter for branches. Otherwise the lines are in doubt, and `options.choice` picks one, the
   * likeliest first.
   */
  private chooseAmong(
    all: readonly Macro[],
    name: Token,
    ahead: (distance: number) => Token | undefined,
  ): Macro | undefined {
    const isCalled = ahead(0)?.code === code.OPEN_PAREN;
    const macros = all.filter(({ arity }) => isCalled || arity === undefined);
    if (macros.length === 0) return undefined;
    const given = macros.some(({ arity }) => arity !== undefined) ? argumentsAhead(ahead) : [];
    const testsOf = (macro: Macro): number => this.testsOf(macro, name.start, 0);
    if (macros.every((macro) => testsOf(macro) === 0) && this.testsIn(given, name.start, 0) === 0)
      return macros.find(({ body }) => body.some(({ code: token }) => shapesStatements(token)));
    if (!this.likely) return void (this.choices = 2);
    const end = Math.max(name.end, given.at(-1)?.end ?? 0);
    this.doubts.push({ first: name.line, last: countBelow(this.source.lineStarts, end) });
    const likely = this.likely().meaningAt(name.code, name.start).macros;
    const rank = (macro: Macro | null): number => {
      const isLikely = macro ? likely.some((each) => isSameMacro(each, macro)) : likely.length === 0;
      return isLikely ? Number.MAX_SAFE_INTEGER : macro ? testsOf(macro) : -1;
    };
    const mayBeNone = macros.length === 1 || (likely.length === 0 && !macros.some(isAlwaysMacro));
    const options = (mayBeNone ? [...macros, null] : macros).toSorted((a, b) => rank(b) - rank(a));
    this.choices = Math.max(this.choices, options.length);
    return options[Math.min(this.options.choice ?? 0, options.length - 1)] ?? undefined;
  }

  /** Roughly how many tests a macro holds. One that is met again within itself adds none. */
  private testsOf(macro: Macro, offset: number, depth: number): number {
    const tests = (this.tests ??= new Map<Macro, number>());
    if (depth > MAX_NESTING) return 1;
    return cached(tests, macro, () => {
      tests.set(macro, 0);
      return this.testsIn(macro.body, offset, depth + 1);
    });
  }

  /** Roughly how many tests some tokens hold, with the macros that they call. */
  private testsIn(tokens: readonly { code: number }[], offset: number, depth: number): number {
    let count = 0;
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at].code;
      const endsBlock = token === WORD.while && tokens[at + 2]?.code === WORD.false;
      count += Number(TESTS.has(token) && !endsBlock);
      if (!this.scope.mayBeMacro(token)) continue;
      let most = 0;
      for (const macro of this.scope.meaningAt(token, offset).macros)
        most = Math.max(most, this.testsOf(macro, offset, depth));
      count += most;
    }
    return count;
  }
}

/** Whether a name is a macro in every configuration of its library. One in small letters may be a function in some. */
function isAlwaysMacro({ isLibrary, name }: Macro): boolean {
  return isLibrary && !/[a-z]/.test(name);
}

/** Whether some tokens are a word, its arguments, and one block, as those of `TEST(a, b) { … }` are. */
function isCallAndBlock(tokens: readonly Token[]): boolean {
  const after = (start: number, opening: number, closing: number): number => {
    if (tokens.at(start)?.code !== opening) return -1;
    for (let at = start, open = 0; at < tokens.length; at++) {
      open += Number(tokens[at].code === opening) - Number(tokens[at].code === closing);
      if (open === 0) return at + 1;
    }
    return -1;
  };
  const body = after(1, code.OPEN_PAREN, code.CLOSE_PAREN);
  return body > 0 && after(body, code.OPEN_BRACE, code.CLOSE_BRACE) === tokens.length;
}

function shapesStatements(token: number): boolean {
  return token === code.OPEN_BRACE || token === code.CLOSE_BRACE || token === code.SEMICOLON;
}

/** A call with more tokens is judged by its first ones, so that calls within calls take no quadratic time. */
const LONGEST_LOOK_AHEAD = 500;

/** The parentheses that come next, with what they hold. */
function argumentsAhead(ahead: (distance: number) => Token | undefined): Token[] {
  const tokens: Token[] = [];
  for (let open = 0, token; tokens.length < LONGEST_LOOK_AHEAD && (token = ahead(tokens.length));) {
    tokens.push(token);
    open += Number(token.code === code.OPEN_PAREN) - Number(token.code === code.CLOSE_PAREN);
    if (open === 0) break;
  }
  return tokens;
}
