// An optimizing GCC puts small functions into their callers before it counts, and may leave no trace of them.
import { append } from "../../base/lists.js";
import { codeFinder } from "../../coverage/uncompiled.js";
import { Lexer } from "../../source/c/lexer.js";
import { END } from "../../source/c/vocabulary.js";
import type { Definition } from "../../source/outline.js";
import type { SourceStore } from "../../source/store.js";
import type { OutlinedSource } from "./outlines.js";

/** An optimized build keeps a copy of a tiny function whose address is taken, so a few such copies prove nothing. */
const COPIES_THAT_PROVE = 5;

/**
 * Of the functions that left no code, by the path of their source, those that may have been inlined.
 * `callers` are the paths of the sources that have code.
 */
export function mayBeInlined(
  absent: ReadonlyMap<string, readonly Definition[]>,
  sources: readonly OutlinedSource[],
  callers: readonly string[],
  store: SourceStore,
): Set<Definition> {
  const surplus = surplusOfCopies(sources);
  if (surplus >= COPIES_THAT_PROVE || [...absent.values()].every(({ length }) => length === 0))
    return new Set();
  const named = namedByOtherCode(absent, callers, store);
  const tinyAbsent = [...named].filter(({ isTiny }) => isTiny).length;
  return surplus > tinyAbsent ? new Set() : named;
}

/**
 * How strongly the build shows that it does not inline: the number of tiny functions that have a copy of their own,
 * less that of the functions whose lines lie only in their callers.
 */
function surplusOfCopies(sources: readonly OutlinedSource[]): number {
  let surplus = 0;
  for (const { outline, file } of sources) {
    if (!file) continue;
    const hasCode = codeFinder(file);
    const hasCopy = codeFinder({ ...file, lines: { numbers: [], counts: [] }, excludedLines: [] });
    for (const { firstLine, endLine, isTiny } of outline.definitions) {
      if (hasCopy(firstLine, endLine)) surplus += Number(isTiny === true);
      else if (hasCode(firstLine, endLine)) surplus--;
    }
  }
  return surplus;
}

/**
 * The absent functions that other code names, directly or through one another. An operator is used without its name.
 */
function namedByOtherCode(
  absent: ReadonlyMap<string, readonly Definition[]>,
  callers: readonly string[],
  store: SourceStore,
): Set<Definition> {
  const byWord = new Map<number, Definition[]>();
  const named = new Set<Definition>();
  for (const definition of [...absent.values()].flat()) {
    if (/\boperator\b/.test(definition.name)) named.add(definition);
    else append(byWord, store.vocabulary.codeOf(definition.name.split(/::|~/).at(-1)!), definition);
  }
  const use = (word: number): void => {
    for (const definition of byWord.get(word) ?? []) named.add(definition);
    byWord.delete(word);
  };
  const wordsWithin = new Map<Definition, number[]>();
  for (const path of new Set([...absent.keys(), ...callers])) {
    const bytes = byWord.size > 0 && store.get(path)?.bytes;
    if (!bytes) continue;
    const own = absent.get(path) ?? [];
    const lexer = new Lexer(bytes, store.vocabulary);
    for (let word = lexer.next(), next = 0; word !== END; word = lexer.next()) {
      if (!byWord.has(word)) continue;
      while (own[next]?.endLine < lexer.line) next++;
      if (own[next]?.firstLine <= lexer.line) append(wordsWithin, own[next], word);
      else use(word);
    }
  }
  // A set's iterator also reaches what is added on the way.
  for (const definition of named) for (const word of wordsWithin.get(definition) ?? []) use(word);
  return named;
}
