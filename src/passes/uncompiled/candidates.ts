// Chooses the sources in which to look for code that was never compiled.
import { counted } from "../../base/words.js";
import { relativeTo } from "../../build/filter.js";
import { recordsFor } from "../../build/records/records.js";
import { dirname, isSharedFolder, isWithin, resolve, stemOf } from "../../io/paths.js";
import { realPath } from "../../io/resolved.js";
import { walk } from "../../io/walk.js";
import { isAdaBody, isCFamilyHeader, isCOrCxx, languageOf } from "../../source/languages.js";
import { familyOf } from "./outlines.js";
import type { Platforms } from "./platforms.js";
import { projectSources, type UncompiledSearch } from "./project-sources.js";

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

/**
 * Where the user named only a part of a build, the rest of it may use any inline function. Then the only candidates are
 * the main sources that have notes nowhere in the build.
 */
function withinInputs(paths: readonly string[], search: UncompiledSearch): readonly string[] {
  const { files, compiled } = search;
  const mains = new Set(compiled);
  const units = paths.filter((path) => !files.has(path) && !mains.has(path) && !isCFamilyHeader(path));
  if (units.length === 0) return paths;
  const hasOtherNotes = otherNotes(search);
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

/**
 * A user may name only a part of a build, and what the rest of it holds was compiled all the same. This tells whether
 * a source may have notes that lie in the build, but outside the user's paths. It goes by their names:
 * `a.gcno`, CMake's `a.c.gcno`, Meson's `src_a.c.gcno`, and `program-a.gcno` from GCC 11 or automake.
 */
function otherNotes({ inputs, buildFolders, listings }: UncompiledSearch): (source: string) => boolean {
  const named = inputs.map((path) => realPath(resolve(path)));
  const isNamed = (path: string): boolean => named.some((input) => isWithin(path, input));
  const builds = recordsFor(listings).sourceFolders;
  const tops = [...new Set(buildFolders.map((folder) => builds.buildOf(folder) ?? folder))].filter(
    (top) => !isSharedFolder(top) && !isNamed(top),
  );
  const stems = new Set<string>();
  for (const top of tops.filter((top) => !tops.some((other) => other !== top && isWithin(top, other)))) {
    const wanted = (name: string): boolean => name.endsWith(".gcno");
    for (const notes of walk(top, { wanted, followLinks: false, skips: isNamed, onError: () => {} })) {
      const stem = stemOf(notes);
      for (const { index } of stem.matchAll(/^|(?<=[-_])/g)) stems.add(stem.slice(index));
    }
  }
  return (source) => stems.has(stemOf(source));
}
