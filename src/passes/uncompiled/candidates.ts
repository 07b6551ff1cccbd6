// Chooses the sources in which to look for code that was never compiled.
import { counted } from "../../base/words.js";
import { relativeTo } from "../../build/filter.js";
import { dirname } from "../../io/paths.js";
import { isAdaBody, isCFamilyHeader, isCOrCxx, languageOf } from "../../source/languages.js";
import type { UncompiledSearch } from "./find.js";
import { otherNotes } from "./other-notes.js";
import { familyOf } from "./outlines.js";
import type { Platforms } from "./platforms.js";
import { projectSources } from "./project-sources.js";

/** `withCode` are the sources under the root that the build has code from. */
export function candidatesOf(
  search: UncompiledSearch,
  withCode: readonly string[],
  platforms: Platforms,
): readonly string[] {
  return withinLimit(withinInputs(inBuiltLanguages(search, platforms), search), withCode, search);
}

/** The project's sources in the languages of the build, without those that are filtered out or for another platform. */
function inBuiltLanguages(search: UncompiledSearch, platforms: Platforms): string[] {
  const languages = new Set(search.compiled.map(familyOf));
  const isWanted = (name: string): boolean =>
    (languages.has("c") && isCOrCxx(name)) ||
    (languages.has("ada") && isAdaBody(name)) ||
    (languages.has("fortran") && languageOf(name) !== "c");
  return projectSources(search, isWanted).filter(
    (path) =>
      search.isReported(path) &&
      (search.files.has(path) || !platforms.explainsPath(relativeTo(search.root, path))),
  );
}

/** Where the inputs are only a part of their build, the rest may use any inline function, so only whole sources stay. */
function withinInputs(
  paths: readonly string[],
  { inputs, buildFolders, files, compiled }: UncompiledSearch,
): readonly string[] {
  const mains = new Set(compiled);
  const units = paths.filter((path) => !files.has(path) && !mains.has(path) && !isCFamilyHeader(path));
  if (units.length === 0) return paths;
  const hasOtherNotes = otherNotes(inputs, buildFolders);
  return units.some(hasOtherNotes) ? units.filter((path) => !hasOtherNotes(path)) : paths;
}

/** Without --count-uncompiled, this many sources with no code are read, and two more for each that has code. */
const UNASKED_SOURCES = 1000;

/** A small build in a very large repository must not pay for reading all of it. */
function withinLimit(
  paths: readonly string[],
  withCode: readonly string[],
  { root, readsAll, problems }: UncompiledSearch,
): readonly string[] {
  if (readsAll || paths.length <= UNASKED_SOURCES + 3 * withCode.length) return paths;
  const folders = new Set(withCode.map(dirname));
  const near = paths.filter((path) => folders.has(dirname(path)));
  const detail = `${counted(paths.length - near.length, "source")} in folders that the build has no code from`;
  if (near.length < paths.length) problems.push({ kind: "unsearched", file: root, detail });
  return near;
}
