// Reads what each source defines, where it may hold code that was never compiled.
import { append } from "../../base/lists.js";
import type { FileCoverage } from "../../coverage/model.js";
import { basename } from "../../io/paths.js";
import { type Arm, testOf } from "../../source/c/directives.js";
import { outlineOfC } from "../../source/c/outline.js";
import type { Vocabulary } from "../../source/c/vocabulary.js";
import { isAda, isCFamilyHeader, languageOf } from "../../source/languages.js";
import { outlineByLine } from "../../source/outline-by-line.js";
import type { Outline } from "../../source/outline.js";
import type { SourceText } from "../../source/store.js";
import type { UncompiledSearch } from "./project-sources.js";

export type Tests = ReadonlyMap<Arm, ReturnType<typeof testOf>>;

export function testsOf(arms: readonly Arm[], bytes: Buffer, vocabulary: Vocabulary): Tests {
  return new Map(arms.map((arm) => [arm, testOf(arm, bytes, vocabulary)]));
}

export interface OutlinedSource {
  path: string;
  outline: Outline;
  /** What each of its arms tests. */
  tests: Tests;
  /** What the inputs hold of it. */
  file: FileCoverage | undefined;
}

export function familyOf(path: string): "c" | "fortran" | "ada" {
  if (isAda(path)) return "ada";
  return languageOf(path) === "c" ? "c" : "fortran";
}

/** Passes over the sources that cannot hold uncompiled code, and those that were edited since the build. */
export function readOutlines(
  paths: readonly string[],
  search: UncompiledSearch,
  isCxx: boolean,
): OutlinedSource[] {
  const { files, store } = search;
  const byName = new Map<string, string[]>();
  for (const path of files.keys()) append(byName, basename(path), path);
  const isCopy = ({ path, bytes }: SourceText): boolean =>
    byName.get(basename(path))?.some((other) => store.get(other)?.bytes.equals(bytes)) ?? false;
  return paths.flatMap((path) => {
    const file = files.get(path);
    const isC = familyOf(path) === "c";
    const source = !file || (isC && search.isAsCompiled(path)) ? store.get(path) : undefined;
    if (!source || (!file && isCopy(source))) return [];
    const holdsOnlyInline = isC && !isCxx && (file !== undefined || isCFamilyHeader(path));
    if (holdsOnlyInline && !mayHoldUnusedInline(source.bytes, file)) return [];
    const outline = isC ? outlineOfC(source.bytes, store.vocabulary) : outlineByLine(path, source.text);
    return outline
      ? [{ path, outline, tests: testsOf(outline.arms, source.bytes, store.vocabulary), file }]
      : [];
  });
}

/**
 * Whether the word `inline` stands before the name of a function that the build has no code for. This quick test
 * spares most C sources from being read as tokens.
 */
function mayHoldUnusedInline(bytes: Buffer, file: FileCoverage | undefined): boolean {
  let known: Set<string> | undefined;
  // Without its first letter, the search finds `Inline` in a macro's name too.
  for (const word of ["nline", "NLINE"]) {
    for (let at = bytes.indexOf(word, 0, "latin1"); at >= 0; at = bytes.indexOf(word, at + 1, "latin1")) {
      const [, name] = /^\w*\s[\w\s*]*?\b(\w+)\s*\(/.exec(bytes.toString("latin1", at, at + 200)) ?? [];
      known ??= new Set(file?.functions.map((fn) => fn.name));
      if (name !== undefined && !known.has(name)) return true;
    }
  }
  return false;
}
