// A user may name only a part of a build. What the rest of it holds was compiled all the same.
import { SourceFolders } from "../../build/build-system.js";
import { isSharedFolder, isWithin, resolve, stemOf } from "../../io/paths.js";
import { realPath } from "../../io/resolved.js";
import { walk } from "../../io/walk.js";

/**
 * Tells whether a source may have notes that lie in the build, but outside the user's paths. It goes by their
 * names: `a.gcno`, CMake's `a.c.gcno`, Meson's `src_a.c.gcno`, and `program-a.gcno` from GCC 11 or automake.
 */
export function otherNotes(
  inputs: readonly string[],
  buildFolders: readonly string[],
): (source: string) => boolean {
  const named = inputs.map((path) => realPath(resolve(path)));
  const isNamed = (path: string): boolean => named.some((input) => isWithin(path, input));
  const builds = new SourceFolders();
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
