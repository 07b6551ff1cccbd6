import { closest, distance } from "fastest-levenshtein";

/** A message for a name that is not among those known: with the nearest if it looks like a slip, else with all. */
export function unknownName(what: string, name: string, known: readonly string[]): string {
  const nearest = closest(name, known);
  const isSlip = distance(name, nearest) <= Math.max(2, name.length / 3);
  return `unknown ${what} "${name}". ${isSlip ? `Did you mean "${nearest}"?` : `Choose from: ${known.join(", ")}.`}`;
}
