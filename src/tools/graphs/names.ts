const LONG_NAME = 70;

export function shortened(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${[...text].slice(0, length - 1).join("")}…`;
}

/** `int ns::max<int>(int, int) const` gives `ns::max`. */
export function bareName(readable: string): string {
  const [, scope, operator = ""] = /^(.*?)(\boperator\b.*)?$/s.exec(readable)!;
  let name = scope;
  for (let before = ""; name !== before;)
    [before, name] = [name, name.replace(/<[^<>]*>|\([^()]*\)|\[[^[\]]*\]/g, "")];
  const words = name.replace(/( (const|volatile|&&?))+$/, "").split(" ");
  return words[words.length - 1] + (/^operator(\(\))?[^(]*/.exec(operator)?.[0] ?? "");
}

/** A function's name for a heading. Of a long one, the parameters and template arguments are the first to go. */
export function shortName(readable: string): string {
  const name = readable.length > LONG_NAME && readable.includes("(") ? `${bareName(readable)}(…)` : readable;
  return shortened(name, 2 * LONG_NAME);
}
