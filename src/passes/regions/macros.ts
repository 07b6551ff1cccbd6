// The branches that come from a macro. They lie in its definition, and all of an argument lies at the place of its
// parameter. Those of a system header's macro lie at the call, with no width. The map says where each macro is defined,
// so no header is searched and nothing is expanded.
import { append, cached } from "../../base/lists.js";
import { ASSERTIONS } from "../../branches/assertions.js";
import type { Witness } from "../../branches/witness.js";
import { CONTROL_WORDS } from "../../branches/written/words.js";
import { repositoryOf } from "../../build/build-system.js";
import { firstMatch } from "../../build/filter.js";
import { isSystemSource } from "../../build/recorded.js";
import { isSharedFolder, isWithin } from "../../io/paths.js";
import { CODE, isEmpty, type Region } from "../../llvm/regions.js";
import { withoutSplices } from "../../source/c/lexer.js";
import type { Extent } from "../../source/c/token.js";
import * as code from "../../source/c/vocabulary.js";
import type { FunctionPassContext } from "../context.js";
import { haveSameSpan } from "./lines.js";
import { type Places, startOf } from "./places.js";
import type { CodeText } from "./text.js";

/** Whether the macros of a file are a library's. The map has no file for a system header, so that is `undefined`. */
export type LibraryTest = (path: string | undefined) => boolean;

export function libraryTest({ root, foreign = [] }: FunctionPassContext): LibraryTest {
  const project = repositoryOf(root) ?? root;
  const known = new Map<string, boolean>();
  const isOutside = (path: string): boolean =>
    isSharedFolder(project) ? isSystemSource(path) : !isWithin(path, project);
  return (path) =>
    path === undefined || cached(known, path, () => Boolean(firstMatch(foreign, path)) || isOutside(path));
}

/** A longer condition within a macro is cut, as it is under GCC. */
const LONGEST_CONDITION = 200;

/** The macros of one function. */
export class FunctionMacros {
  private expansionsByStart: Map<string, Region> | undefined;

  constructor(
    private readonly places: Places,
    private readonly isLibrary: LibraryTest,
  ) {}

  /** Whether a branch is all that the macro called at `call` expands to. */
  isAllOf(call: Region, branch: Region): boolean {
    const { places } = this;
    for (let inner = branch; inner !== call; inner = places.expansions[inner.file]!) {
      const whole = places.wholes[inner.file];
      if (whole && haveSameSpan(inner, whole)) continue;
      const text = places.textOf(inner.file);
      if (!whole || !text) return false;
      const [part, all] = [text.term(text.rangeOf(inner)), text.term(text.rangeOf(whole))];
      if (part.start > all.start || part.end < all.end) return false;
    }
    return true;
  }

  /** The text of a branch in a macro. One that is only a parameter has the text of its argument. */
  spell(branch: Region, definition: CodeText): string {
    const { places } = this;
    let text = definition;
    let range = text.term(text.rangeOf(branch));
    for (let { file } = branch; !places.isOwn(file);) {
      const [call, whole] = [places.expansions[file]!, places.wholes[file]];
      const position = whole ? text.parameterAt(range, text.rangeOf(whole).start) : -1;
      const caller = position < 0 ? undefined : places.textOf(call.file);
      const argument = caller?.argumentsOf(caller.rangeOf(call).end)[position];
      if (!caller || !argument?.length) break;
      range = caller.term({ start: argument[0].start, end: argument.at(-1)!.end });
      [text, file] = [caller, call.file];
    }
    return withoutSplices(text.textOf(range)).replace(/\s+/g, " ").slice(0, LONGEST_CONDITION).toWellFormed();
  }

  /** Why a run of branches at one place is not the project's: the outermost library's macro that holds it. */
  witnessOf(run: readonly Region[]): Witness | undefined {
    const { places } = this;
    const [first] = run;
    const calls: Region[] = [];
    if (isEmpty(first)) {
      this.expansionsByStart ??= new Map(
        places.expansions.flatMap((each) => (each ? [[startOf(each), each]] : [])),
      );
      calls.push(this.expansionsByStart.get(startOf(first)) ?? first);
    }
    for (let outer = places.expansions[first.file]; outer; outer = places.expansions[outer.file])
      calls.unshift(outer);
    const definedIn = (call: Region): string | undefined =>
      call === first ? undefined : places.fn.paths[call.expands];
    const call = calls.find((each) => this.isLibrary(definedIn(each)));
    if (!call) return isEmpty(first) ? this.assertionWithin(calls.at(-1)!, run.length) : undefined;
    const text = places.textOf(call.file);
    return text && witnessOfCall(text, text.wordAt(text.offsetOf(call.line, call.column)), definedIn(call));
  }

  /**
   * Of the branches of an assertion, those that are a `?:` in its arguments, which stays. It is evaluated before the
   * assertion's own tests, and has its test and both of its arms at the place of the parameter.
   */
  choicesAmong(runs: readonly Region[][], text: CodeText, call: Extent): Set<Region> {
    const codes = text.tokensIn(call).map((token) => token.code);
    const choices = codes.filter((each) => each === code.QUESTION).length;
    if (choices === 0) return new Set();
    const tests = 1 + choices + codes.filter(isLogical).length;
    const isAt =
      (branch: Region) =>
      (region: Region): boolean =>
        region.kind === CODE && region.file === branch.file && haveSameSpan(region, branch);
    const candidates = runs
      .filter(([first]) => this.places.fn.regions.filter(isAt(first)).length >= 3)
      // In C, glibc's `assert` first has its argument within `sizeof`, where clang lists branches that never run.
      .flatMap((run) => (run.length === 2 * tests ? secondHalfOf(run) : run));
    return new Set(candidates.slice(0, choices));
  }

  /**
   * The tests of a system header's macro lie at the call of the outermost macro around it. They are those of `assert`
   * if the bodies of those macros name it often enough, with enough terms in them and in the call, to account for all.
   */
  private assertionWithin(call: Region, tests: number): Witness | undefined {
    const { places } = this;
    const regions = [call];
    const files = new Set([call.expands]);
    for (const file of files) {
      regions.push(places.wholes[file] ?? call);
      for (const inner of places.expansions) if (inner?.file === file) files.add(inner.expands);
    }
    const codes = regions.flatMap((region) => {
      const text = places.textOf(region.file);
      if (!text) return [];
      const { start, end } = text.rangeOf(region);
      return text.tokensIn({ start, end: text.endOfCall(end) }).map((token) => token.code);
    });
    const assertions = codes.filter((each) => each === code.WORD.assert).length;
    // glibc's `assert` has its argument twice.
    const accountsForAll = 2 * (assertions + codes.filter(isLogical).length) >= tests;
    return assertions > 0 && accountsForAll ? { kind: "assertion", name: "assert" } : undefined;
  }
}

function isLogical(token: number): boolean {
  return token === code.AND_AND || token === code.OR_OR;
}

/** The map lists the branches at one place kind by kind, so this takes the second half of each kind. */
function secondHalfOf(run: readonly Region[]): Region[] {
  const byKind = new Map<number, Region[]>();
  for (const branch of run) append(byKind, branch.kind, branch);
  return [...byKind.values()].flatMap((peers) => peers.slice(peers.length / 2));
}

/** What shows an argument to be more than a value: it does something, or decides something. */
const ACTS = new Set([
  ...[
    code.ASSIGN,
    code.STEP,
    code.SHIFT_LEFT,
    code.SEMICOLON,
    code.OPEN_BRACE,
    code.AND_AND,
    code.OR_OR,
    code.QUESTION,
  ],
  ...(["return", "break", "continue", "goto", "throw", "new", "delete", "and", "or"] as const).map(
    (word) => code.WORD[word],
  ),
]);

/** For the call of a library's macro. It has none where its tests or its arms may hold code of the caller's. */
function witnessOfCall(
  text: CodeText,
  nameRange: Extent,
  definedIn: string | undefined,
): Witness | undefined {
  const name = text.textOf(nameRange);
  const end = text.endOfCall(nameRange.end);
  const codes = text.tokensIn({ start: nameRange.end, end }).map((token) => token.code);
  const assertion = ASSERTIONS.get(name);
  // Another library may have a macro of the same name.
  if (
    assertion &&
    (definedIn === undefined || assertion.header?.test(`#include <${definedIn.slice(-200)}>`) !== false)
  ) {
    // The map does not tell the decisions of a statement from those of the assertion that runs it.
    const decides = assertion.runs === "statement" && codes.some((token) => CONTROL_WORDS.includes(token));
    return decides ? undefined : { kind: "assertion", name };
  }
  const acts = codes.some(
    (token, i) => ACTS.has(token) || (token === code.OPEN_PAREN && code.isWord(codes[i - 1])),
  );
  const after = text.tokenAt(end).code;
  const governs = code.isWord(after) || after === code.OPEN_BRACE || after === code.SHIFT_LEFT;
  return name === "" || acts || governs ? undefined : { kind: "library-macro", name };
}
