// A source that is included only under an `#if` that the build did not take is not missing from it.
import { append } from "../../base/lists.js";
import { basename } from "../../io/paths.js";
import { readDirectives } from "../../source/c/directives.js";
import type { SourceStore } from "../../source/store.js";
import type { ActiveArms } from "./active-arms.js";
import type { Glances } from "./glances.js";
import { type OutlinedSource, testsOf } from "./outlines.js";

/** The `unused` sources that `includers` include, but only in arms of `#if` that the build may not have taken. */
export function includedOnlyUnderIf(
  unused: readonly string[],
  includers: readonly string[],
  outlined: readonly OutlinedSource[],
  arms: ActiveArms,
  store: SourceStore,
  glances: Glances,
): Set<string> {
  /** The unused sources that are not yet known to be included for certain, by their base names. */
  const byName = new Map<string, string[]>();
  for (const path of unused) append(byName, basename(path), path);
  const outlines = new Map(outlined.map((source) => [source.path, source]));
  const conditional = new Set<string>();
  for (const includer of includers) {
    if (byName.size === 0) break;
    const known = outlines.get(includer);
    if (!known && !glances.at(includer)?.includedNames.some((name) => byName.has(name))) continue;
    const bytes = known ? undefined : store.get(includer)?.bytes;
    const file = known?.outline ?? (bytes && readDirectives(includer, bytes, store.vocabulary));
    if (!file?.includes.some(({ name }) => byName.has(basename(name)))) continue;
    const isActive = arms.activeAmong(known?.tests ?? testsOf(file.arms, bytes!, store.vocabulary));
    for (const { name, arm } of file.includes) {
      const namesakes = byName.get(basename(name)) ?? [];
      const named = namesakes.filter(
        (path) => path !== includer && path.endsWith(`/${name.replace(/^(?:\.\.?\/)+/, "")}`),
      );
      if (named.length === 0) continue;
      if (!isActive(arm)) {
        for (const path of named) conditional.add(path);
        continue;
      }
      for (const path of named) conditional.delete(path);
      const rest = namesakes.filter((path) => !named.includes(path));
      if (rest.length > 0) byName.set(basename(name), rest);
      else byName.delete(basename(name));
    }
  }
  return conditional;
}
