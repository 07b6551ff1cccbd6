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
import type { Glance, Glances } from "./glances.js";
import type { UncompiledSearch } from "./project-sources.js";

/** What each arm of a source tests. */
export type ArmConditions = ReadonlyMap<Arm, ReturnType<typeof testOf>>;

export function testsOf(arms: readonly Arm[], bytes: Buffer, vocabulary: Vocabulary): ArmConditions {
  return new Map(arms.map((arm) => [arm, testOf(arm, bytes, vocabulary)]));
}

export interface OutlinedSource {
  path: string;
  outline: Outline;
  tests: ArmConditions;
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
  glances: Glances,
): OutlinedSource[] {
  const { files, store } = search;
  const byName = new Map<string, string[]>();
  for (const path of files.keys()) append(byName, basename(path), path);
  const isCopy = ({ path, bytes }: SourceText): boolean =>
    byName.get(basename(path))?.some((other) => store.get(other)?.bytes.equals(bytes)) ?? false;
  return paths.flatMap((path) => {
    const file = files.get(path);
    const isC = familyOf(path) === "c";
    if (file && !(isC && search.isAsCompiled(path))) return [];
    // C emits every function that is not inline, so in a header or a compiled source only those can be missing.
    const lacksOnlyInline = isC && !isCxx && (file !== undefined || isCFamilyHeader(path));
    if (lacksOnlyInline && !mayHoldUnusedInline(glances.at(path), file)) return [];
    const source = store.get(path);
    if (!source || (!file && isCopy(source))) return [];
    const outline = isC ? outlineOfC(source.bytes, store.vocabulary) : outlineByLine(path, source.text);
    return outline
      ? [{ path, outline, tests: testsOf(outline.arms, source.bytes, store.vocabulary), file }]
      : [];
  });
}

/** Whether the word `inline` stands before the name of a function that the build has no code for. */
function mayHoldUnusedInline(glance: Glance | undefined, file: FileCoverage | undefined): boolean {
  if (!glance || glance.inlineNames.length === 0) return false;
  const compiled = new Set(file?.functions.map(({ name }) => name));
  return glance.inlineNames.some((name) => !compiled.has(name));
}
