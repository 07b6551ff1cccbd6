// A source that is included only under an `#if` that the build did not take is not missing from it.
import { append } from "../../base/lists.js";
import { basename } from "../../io/paths.js";
import { outlineOfC } from "../../source/definitions/c.js";
import type { SourceStore } from "../../source/store.js";
import { HASH } from "../../source/vocabulary.js";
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
    const bytes = outline ? undefined : store.get(includer)?.bytes;
    if (bytes && mayInclude(bytes, byName)) outline = outlineOfC(bytes, store.vocabulary);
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

/** A quick test that spares most sources from being read as tokens. */
function mayInclude(bytes: Buffer, names: ReadonlyMap<string, unknown>): boolean {
  for (let at = bytes.indexOf(HASH); at >= 0; at = bytes.indexOf(HASH, at + 1)) {
    const name = INCLUDED_NAME.exec(bytes.toString("latin1", at, at + LONGEST_INCLUDE))?.[1];
    if (name !== undefined && names.has(name)) return true;
  }
  return false;
}

const INCLUDED_NAME = /^#[ \t]*include[ \t]*["<](?:[^"<>\n]*\/)?([^"<>\n/]*)/;
const LONGEST_INCLUDE = 160;
