import { closest } from "fastest-levenshtein";
import { TsgcovError } from "../../base/error.js";
import { bareName } from "../../source/names/demangled.js";
import { readableNames } from "../../source/names/readable.js";
import type { BuiltFunction } from "./functions.js";
import type { LinkedCall } from "./link.js";

/**
 * The functions that the names stand for. A name is a symbol, a readable name, or that name without its
 * parameters, template arguments or leading scopes. `FILE:NAME` picks among static functions of one name.
 */
export async function selectFunctions(
  functions: readonly BuiltFunction[],
  names: readonly string[],
): Promise<BuiltFunction[]> {
  const demangle = await readableNames(functions);
  const bare = functions.map(({ symbol }) => bareName(demangle(symbol)));
  const chosen = new Set<BuiltFunction>();
  for (const name of names) {
    const [, file, wanted = name] = /^([^:]*[^:\s]):([^:].*)$/.exec(name) ?? [];
    const matches = functions.filter(
      (fn, i) =>
        (file === undefined || `/${fn.file}`.endsWith(`/${file}`)) &&
        (fn.symbol === wanted || demangle(fn.symbol) === wanted || `::${bare[i]}`.endsWith(`::${wanted}`)),
    );
    if (matches.length === 0) {
      const hint = bare.length > 0 && !file ? ` The nearest is "${closest(wanted, bare)}".` : "";
      throw new TsgcovError(`no function under the root is named "${name}".${hint}`);
    }
    for (const fn of matches) chosen.add(fn);
  }
  return functions.filter((fn) => chosen.has(fn));
}

/** The roots and what they reach in at most `depth` calls. */
export function withCallees(
  roots: readonly BuiltFunction[],
  depth: number,
  callsOf: (fn: BuiltFunction) => LinkedCall[],
): Set<BuiltFunction> {
  const distances = new Map(roots.map((fn) => [fn, 0]));
  // A map's iterator also visits what is added on the way, which makes this a breadth-first search.
  for (const [caller, distance] of distances) {
    if (distance === depth) break;
    for (const callee of callsOf(caller).flatMap(({ targets }) => targets))
      if (!distances.has(callee)) distances.set(callee, distance + 1);
  }
  return new Set(distances.keys());
}
