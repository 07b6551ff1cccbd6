import { closest, distance } from "fastest-levenshtein";

/** As "1,234,567" in any locale. `toLocaleString` is too slow for a count on every line. */
export function withCommas(count: number): string {
  return count < 1000 ? `${count}` : `${count}`.replace(/\B(?=(\d{3})+$)/g, ",");
}

/** As "1 file" or "2 files". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${withCommas(count)} ${count === 1 ? noun : plural}`;
}

/** The first few of a list, for a message. */
export function someOf(names: readonly string[], shown = 3): string {
  return names.slice(0, shown).join(", ") + (names.length > shown ? ` and ${names.length - shown} more` : "");
}

/** One line that is safe for a terminal: without control characters, and without bytes that are not UTF-8. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}]/gu, "?");
}

/** At most `length` characters, of which the last is "…" where some were left off. */
export function cutTo(text: string, length: number): string {
  if (text.length <= length) return text;
  // The cut may fall within a surrogate pair, whose first half then goes too.
  return `${text
    .slice(0, length - 1)
    .replace(/[\ud800-\udbff]$/, "")
    .toWellFormed()}…`;
}

/** As one word of a POSIX shell, whatever it holds. */
export function shellQuoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** A message for a name that is not among those known: with the nearest if it looks like a slip, else with all. */
export function unknownName(what: string, name: string, known: readonly string[]): string {
  const nearest = closest(name, known);
  const isSlip = distance(name, nearest) <= Math.max(2, name.length / 3);
  return `unknown ${what} "${name}". ${isSlip ? `Did you mean "${nearest}"?` : `Choose from: ${known.join(", ")}.`}`;
}
