/** The regular expressions of Perl and Python, as JavaScript's. The three agree on nearly all that scripts use. */
import { type Entry, invalid } from "./settings.js";

/** What `[:alpha:]` and the like stand for in the C locale, as members of a JavaScript character class. */
export const POSIX_CLASSES: Partial<Record<string, string>> = {
  alnum: "0-9A-Za-z",
  alpha: "A-Za-z",
  blank: " \\t",
  cntrl: "\\x00-\\x1f\\x7f",
  digit: "0-9",
  graph: "!-~",
  lower: "a-z",
  print: " -~",
  punct: "!-/:-@\\[-`{-~",
  space: " \\t-\\r",
  upper: "A-Z",
  xdigit: "0-9A-Fa-f",
};

const RESPELLED: Partial<Record<string, string>> = { "\\A": "^", "\\Z": "$", "\\z": "$", "(?P<": "(?<" };

/** Quoted text, an escape, a POSIX class, or the start of a named group. */
const TOKEN = /\\Q(.*?)(?:\\E|$)|\\.|\[:(\w+):\]|\(\?P</gs;

/** JavaScript would take any other escaped letter for the letter itself, and so match something else in silence. */
const UNKNOWN_ESCAPE = /^\\(?![bBdDfnrsStuwWx])[A-Za-z]/;

export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

export interface RegexOptions {
  /** The pattern, where that is only a part of the entry's value. */
  pattern?: string;
  /** What must come before and after it, such as `^` and `$`. */
  between?: [string, string];
  flags?: string;
}

/** Throws a `TsgcovError` that names the entry. */
export function compileRegex(
  entry: Entry,
  { pattern = entry.value, between: [before, after] = ["", ""], flags = "" }: RegexOptions = {},
): RegExp {
  const [, ownFlags = "", body] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(pattern)!;
  const source = body.replace(TOKEN, (token, quoted?: string, className?: string) => {
    if (quoted !== undefined) return escapeRegex(quoted);
    const known = className === undefined ? RESPELLED[token] : POSIX_CLASSES[className];
    if (known === undefined && (className !== undefined || UNKNOWN_ESCAPE.test(token)))
      throw invalid(entry, `tsgcov does not know ${token}.`);
    return known ?? token;
  });
  try {
    // Alone first, so that a stray parenthesis cannot pair with one that is added here.
    const checked = new RegExp(source).source;
    return new RegExp(`${before}(?:${checked})${after}`, [...new Set(flags + ownFlags)].join(""));
  } catch (error) {
    throw invalid(entry, `${(error as Error).message.split(": ").at(-1)}.`);
  }
}
