import { bareName } from "../../source/names/demangled.js";

const LONG_NAME = 70;

export function shortened(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${[...text].slice(0, length - 1).join("")}…`;
}

/** A function's name for a heading. Of a long one, the parameters and template arguments are the first to go. */
export function shortName(readable: string): string {
  const name = readable.length > LONG_NAME && readable.includes("(") ? `${bareName(readable)}(…)` : readable;
  return shortened(name, 2 * LONG_NAME);
}
