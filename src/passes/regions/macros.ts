// Which macros hold tests that are not the project's. The map says in which file a macro is defined, so only its call is read.
import { cached } from "../../base/lists.js";
import { isAssertion } from "../../branches/assertions.js";
import type { Witness } from "../../branches/witness.js";
import { repositoryOf } from "../../build/build-system.js";
import { firstMatch } from "../../build/filter.js";
import { isSystemSource } from "../../build/recorded.js";
import { isSharedFolder, isWithin } from "../../io/paths.js";
import * as code from "../../source/c/vocabulary.js";
import type { FunctionPassContext } from "../context.js";
import type { CodeText, Range } from "./text.js";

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

export class MacroWitnesses {
  private readonly project: string;
  private readonly verdicts = new Map<string, boolean>();

  constructor(private readonly context: FunctionPassContext) {
    this.project = repositoryOf(context.root) ?? context.root;
  }

  /** The map has no file for a system header, so that is `undefined`. */
  isLibrary(path: string | undefined): boolean {
    const { project, context } = this;
    return (
      path === undefined ||
      cached(this.verdicts, path, () => {
        if (firstMatch(context.foreign ?? [], path)) return true;
        return isSharedFolder(project) ? isSystemSource(path) : !isWithin(path, project);
      })
    );
  }

  /** For the call of a library's macro. It has none where its arms may hold code of the caller's. */
  of(text: CodeText, name: Range): Witness | undefined {
    const word = text.textOf(name);
    if (isAssertion(word)) return { kind: "assertion", name: word };
    const end = text.endOfCall(name.end);
    const codes = text.tokensIn({ start: name.end, end }).map((token) => token.code);
    const acts = codes.some(
      (token, i) => ACTS.has(token) || (token === code.OPEN_PAREN && code.isWord(codes[i - 1])),
    );
    const after = text.tokenAt(end).code;
    const governs = code.isWord(after) || after === code.OPEN_BRACE || after === code.SHIFT_LEFT;
    return word === "" || acts || governs ? undefined : { kind: "library-macro", name: word };
  }
}

/**
 * From version 19, clang puts the tests of a system header's macro at the call of the outermost macro around it. They are an assertion's if
 * the bodies of those macros name enough assertions, with enough terms in them and in the call, to account for all.
 */
export function assertionWithin(
  texts: readonly { text: CodeText; range: Range }[],
  tests: number,
): Witness | undefined {
  let isAsserted = false;
  for (const { text, range } of texts) {
    for (const token of text.tokensIn(range)) {
      isAsserted ||= token.code === code.WORD.assert;
      // glibc's `assert` has its argument twice.
      if (token.code === code.AND_AND || token.code === code.OR_OR || token.code === code.WORD.assert)
        tests -= 2;
    }
  }
  return isAsserted && tests <= 0 ? { kind: "assertion", name: "assert" } : undefined;
}
