// A source that is included only under an `#if` that the build did not take is not missing from it.
import { HASH, LOWER_D, LOWER_E } from "../../base/ascii.js";
import { append } from "../../base/lists.js";
import { basename } from "../../io/paths.js";
import { readDirectives } from "../../source/c/directives.js";
import type { SourceStore } from "../../source/store.js";
import type { ActiveArms } from "./active-arms.js";
import { type OutlinedSource, testsOf } from "./outlines.js";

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
  const outlines = new Map(outlined.map((source) => [source.path, source]));
  const conditional = new Set<string>();
  for (const includer of includers) {
    if (byName.size === 0) break;
    const known = outlines.get(includer);
    const bytes = known ? undefined : store.get(includer)?.bytes;
    if (bytes && !mayInclude(bytes, byName)) continue;
    const file = known?.outline ?? (bytes && readDirectives(includer, bytes, store.vocabulary));
    if (!file?.includes.some(({ name }) => byName.has(basename(name)))) continue;
    const isActive = arms.activeAmong(known?.tests ?? testsOf(file.arms, bytes!, store.vocabulary));
    for (const { name, arm } of file.includes) {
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

/** How far after its `#` a directive is searched for the name of a file. */
const LONGEST_INCLUDE = 1024;

/** Whether a `#` is followed by one of these base names, in quotes or angle brackets. This quick test spares most sources from being read as tokens. */
function mayInclude(bytes: Buffer, names: ReadonlyMap<string, unknown>): boolean {
  for (let hash = bytes.indexOf(HASH), next; hash >= 0; hash = next) {
    next = bytes.indexOf(HASH, hash + 1);
    // `#define`, `#else` and `#endif` are half of all.
    if (bytes[hash + 1] === LOWER_D || bytes[hash + 1] === LOWER_E) continue;
    const text = bytes.toString("utf8", hash, Math.min(next < 0 ? Infinity : next, hash + LONGEST_INCLUDE));
    const name = /["<]([^">\n]*)/.exec(text)?.[1];
    if (name && names.has(basename(name))) return true;
  }
  return false;
}
