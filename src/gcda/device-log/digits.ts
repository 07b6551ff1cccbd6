// Tells the lines that carry a dump's digits from the other output among them.

export const HEX = /^[0-9a-f \t]*/i;
/** So many digits in a row are no word or number that a program would print. */
const SURELY_DATA = 16;
/** Each line is compared with the text before its dump, so that is cut here. No time stamp or label is longer. */
const LONGEST_PREFIX = 400;

export interface Digits {
  digits: string;
  /** What follows them on the line. */
  rest: string;
}

/** The digits that a text starts with: in one run, or in groups of one width of which the last may be shorter. */
export function leadingDigits(text: string, alphabet = HEX): Digits {
  const run = alphabet.exec(text)![0];
  const groups = run.trim().split(/[ \t]+/);
  const odd = groups.findIndex((group) => group.length !== groups[0].length);
  const count = odd < 0 ? groups.length : odd + Number(groups[odd].length < groups[0].length);
  return {
    digits: groups.slice(0, count).join(""),
    rest: (groups.slice(count).join(" ") + text.slice(run.length)).trim(),
  };
}

/**
 * The digits of a line within a dump; undefined for other output. `prefix` is what came before the dump on its
 * first line, such as a time stamp, and this line may start with the like.
 */
export function digitsOfLine(text: string, prefix: string, alphabet = HEX): string | undefined {
  const { length, isComplete } = sharedPrefix(text, prefix.slice(0, LONGEST_PREFIX));
  for (const start of new Set(isComplete ? [length, 0] : [0, length])) {
    const { digits, rest } = leadingDigits(text.slice(start), alphabet);
    if (digits && (!rest || digits.length >= SURELY_DATA)) return digits;
    // A time stamp on an otherwise empty line is not data.
    if (isComplete && !digits && !rest) break;
  }
  return undefined;
}

/** How much of `text` is like `prefix`: the same words and signs, where any number stands for any other. */
function sharedPrefix(text: string, prefix: string): { length: number; isComplete: boolean } {
  const token = /\s*(\w+|\S)/y;
  let length = 0;
  for (const [expected] of prefix.matchAll(/\w+|\S/g)) {
    const found = token.exec(text)?.[1] ?? "";
    const areNumbers = /\d/.test(found) && /\d/.test(expected) && found.length < expected.length + 8;
    if (found !== expected && !areNumbers) return { length, isComplete: false };
    length = token.lastIndex;
  }
  return { length, isComplete: true };
}
