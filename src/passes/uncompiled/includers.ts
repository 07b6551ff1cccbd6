// A source that is included only under an `#if` that the build did not take is not missing from it.
import { append } from "../../base/lists.js";
import { basename } from "../../io/paths.js";
import { outlineOfC } from "../../source/definitions/c.js";
import { findDirectives } from "../../source/macros/directives.js";
import type { SourceStore, SourceText } from "../../source/store.js";
import type { ActiveArms } from "./active-arms.js";
import type { OutlinedSource } from "./outlines.js";

/** The `unused` sources that `includers` include, but only in arms of `#if` that the build may not have taken. */
export function includedOnlyUnderIf(
  unused: readonly string[],
  includers: readonly string[],
  outlined: readonly OutlinedSource[],
  arms: ActiveArms,
  store: SourceStore,
): Set<string> {
  /** The unused sources that are not yet known to be included for certain, by their base names. */
  const byName = new Map<string, string[]>();
  for (const path of unused) append(byName, basename(path), path);
  const outlines = new Map(outlined.map(({ path, outline }) => [path, outline]));
  const conditional = new Set<string>();
  for (const includer of includers) {
    if (byName.size === 0) break;
    let outline = outlines.get(includer);
    const source = outline ? undefined : store.get(includer);
    if (source && mayInclude(source, byName, store)) outline = outlineOfC(source.bytes, store.vocabulary);
    if (!outline) continue;
    const isActive = arms.activeAmong(outline.arms);
    for (const { name, arm } of outline.includes) {
      const namesakes = byName.get(basename(name)) ?? [];
      const named = namesakes.filter(
        (path) => path !== includer && path.endsWith(`/${name.replace(/^(?:\.\.?\/)+/, "")}`),
      );
      for (const path of named) conditional[isActive(arm) ? "delete" : "add"](path);
      if (named.length === 0 || !isActive(arm)) continue;
      const rest = namesakes.filter((path) => !named.includes(path));
      if (rest.length > 0) byName.set(basename(name), rest);
      else byName.delete(basename(name));
    }
  }
  return conditional;
}

/** A quick test that spares most sources from being read as tokens. `names` are base names. */
function mayInclude(
  source: SourceText,
  names: ReadonlyMap<string, unknown>,
  { vocabulary }: SourceStore,
): boolean {
  let isFound = false;
  findDirectives(source, vocabulary, {
    onDefinition: () => {},
    onInclude: (name) => (isFound ||= names.has(basename(name))),
  });
  return isFound;
}
