// An edit within a function can reach beyond it through a few words, such as `constexpr`. A macro may hide them.
import { append, cached } from "../../base/lists.js";
import { isFile, readBytes } from "../../io/read.js";
import { readDirectives } from "../../source/c/directives.js";
import { readMacro } from "../../source/c/macro.js";
import * as code from "../../source/c/vocabulary.js";

/** A call of what looks like a macro, in the form that `Stretch.words` has. */
const MACRO_CALL = /^([A-Z][A-Z\d_]+|assert)\($/;
/** A default argument with one of these gives the line of each call, with no word there to show it. */
const CALLERS_LINE = /\b(__builtin_LINE|__builtin_source_location|source_location::current)\b/;
/** A pragma or an attribute by which GCC inlines calls whatever its flags say. */
const OPTIMIZES = /\b_*optimize_*\s*\(?\s*(\\?"[^"\n]{0,200}\b(O[1-3sgz]?|Ofast|inline)\b|[1-3])/;

/** Every definition that some files hold, whichever arm of an `#if` it is in. */
export class MacroDefinitions {
  readonly mayPassCallersLine: boolean;
  readonly mayOptimize: boolean;
  private readonly vocabulary = new code.Vocabulary();
  private readonly definitions = new Map<string, (() => string[])[]>();
  private readonly bodies = new Map<string, string[] | undefined>();

  /** `paths` are absolute. `defined` holds the macros of command lines, each as it would follow `#define`. */
  constructor(paths: Iterable<string>, defined: Iterable<string>) {
    const texts = [...paths].filter(isFile).map(readBytes);
    texts.push(Buffer.from(Array.from(defined, (macro) => `#define ${macro}\n`).join("")));
    const isInAny = (pattern: RegExp): boolean =>
      texts.some((bytes) => pattern.test(bytes.toString("latin1")));
    this.mayPassCallersLine = isInAny(CALLERS_LINE);
    this.mayOptimize = isInAny(OPTIMIZES);
    for (const bytes of texts) this.add(bytes);
  }

  /** Whether some words, once expanded, may hold one that fits `wanted`. A macro whose definition is not known may. */
  mayExpandTo(words: Iterable<string>, wanted: RegExp): boolean {
    const reached = new Set(words);
    for (const word of reached) {
      if (MACRO_CALL.test(word) ? !this.definitions.has(word.slice(0, -1)) : wanted.test(word)) return true;
      const body = cached(this.bodies, word, () => this.definitions.get(word)?.flatMap((read) => read()));
      for (const inner of body ?? []) reached.add(inner);
    }
    return false;
  }

  private add(bytes: Buffer): void {
    const { vocabulary } = this;
    const file = readDirectives("", bytes, vocabulary);
    for (const define of file.defines.filter(({ kind }) => kind === "define"))
      append(this.definitions, vocabulary.textOf(define.name), () =>
        readMacro(define, file, false, vocabulary).body.flatMap((token, i, body) => {
          if (!code.isWord(token.code) || token.parameter >= 0) return [];
          return body[i + 1]?.code === code.OPEN_PAREN ? [token.text, `${token.text}(`] : [token.text];
        }),
      );
  }
}
