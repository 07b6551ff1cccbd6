/** The brackets of a C++ name, and before them those uses of the same characters that open or close nothing. */
const BRACKETS = /\(anonymous namespace\)|\boperator(?:\(\)|<=>|<<=?|>>=?|->\*?|[<>]=?)|->|[<>()]/g;

/** What the instances of a template have in common: "max<…>(…)" for "int max<int>(int, int)". */
export function templateName(instance: string): string {
  let outline = "";
  let depth = 0;
  let position = 0;
  for (const { 0: token, index } of instance.matchAll(BRACKETS)) {
    if (token === "<" || token === "(") {
      if (depth++ === 0)
        outline += `${instance.slice(position, index + 1)}${instance[index + 1] === ")" ? "" : "…"}`;
    } else if ((token === ">" || token === ")") && --depth === 0) position = index;
  }
  // An expression among the arguments can hold a lone `<` or `>`.
  if (depth !== 0) return instance;
  outline += instance.slice(position);
  // A function template's name starts with its return type, which differs between instances.
  const name = /(?:\(anonymous namespace\)|\S)*?(?:\boperator\b.*?)?<\u2026>\(/.exec(outline);
  return name ? outline.slice(name.index) : outline;
}
